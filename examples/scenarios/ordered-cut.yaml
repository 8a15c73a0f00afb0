# Two homes under an ordered cut from the second hour to the fifth, with the fields that live use adds.
# Not everything fits, so the plan shares the shortfall and names the limit to blame.
intervalHours: [0.25, 0.25, 0.5, 1, 1, 1, 1, 1, 2]

network:
  minVoltagePu: 0.94
  maxVoltagePu: 1.10
  nodes:
    - { id: transformer, voltagePu: 1.02 }
    - id: cable
      parent: transformer
      dropPuPerKw: 0.002
      baseLoadKw: 2 # includes the homes' own
      importLimitKw: [14, 14, 14, 6, 6, 6, 6, 14, 14]

homes:
  - id: north
    baseLoadKw: 1
    importLimitKw: 9.2 # its fuse
    pricePerKwh: [0.4, 0.4, 0.4, 0.3, 0.3, 0.2, 0.1, 0.1, 0.1]
  - id: south
    baseLoadKw: 1
    importLimitKw: 9.2
    pastShortfallKwh: 2 # it went short last night, so it is spared more tonight

devices:
  - { id: north/car, home: north, node: cable, type: ev, maxKw: 7.4, minKw: 1.4, neededKwh: 20, capacityKwh: 60, deadlineHours: 6 }
  - id: north/washer
    home: north
    node: cable
    type: appliance
    running: true
    profile: [{ hours: 0.25, kw: 2 }, { hours: 0.75, kw: 0.2 }]
    deadlineHours: 4
  - id: north/battery
    home: north
    node: cable
    type: battery
    maxKw: 3
    dischargeKw: 3
    neededKwh: 4
    capacityKwh: 10
    reserveKwh: 2
    chargeEfficiency: 0.95
    dischargeEfficiency: 0.95
  - id: south/car
    home: south
    node: cable
    type: ev
    maxKw: 7.4
    minKw: 1.4
    neededKwh: 20
    capacityKwh: 60
    availableHours: 0.5
    deadlineHours: 6
  - id: south/room
    home: south
    node: cable
    type: thermostat
    maxKw: 2.5
    neededKwh: 1
    capacityKwh: 2
    floorKwh: 5
    lossKw: 1.2
    stayOnHours: 0.2
