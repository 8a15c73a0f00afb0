# The example village from 17:00 on a frosty evening: every home heats its rooms, and most have a car to charge by morning.
#   der schedule examples/scenarios/village-evening.yaml
intervalHours: [0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]

network:
  feeder: ../feeders/village/Master.dss
  startHours: 17 # where in the feeder's daily load shapes the plan starts
  minVoltagePu: 0.94
  maxVoltagePu: 1.10
  maxLoading: 0.75 # a quarter of every rating stays in reserve
  loads: # forecasts that replace the feeder's own loads
    - { id: Smithy, kw: [6, 6, 6, 6, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 4, 6] }

devices:
  # A load's name means all of its phases, and a number after it picks one.
  - { id: farm/van, node: Farm, type: ev, maxKw: 11, minKw: 4.2, neededKwh: 45, capacityKwh: 70, deadlineHours: 12 }
  - { id: farm/tank, node: Farm.2, type: waterHeater, maxKw: 3, neededKwh: 9, capacityKwh: 12, lossKw: 0.1, deadlineHours: 12 }
  - { id: smithy/battery, node: Smithy, type: battery, maxKw: 9, dischargeKw: 9, neededKwh: 4, capacityKwh: 20 }

  - &room { id: home1/room, node: Home1, type: thermostat, maxKw: 2.5, neededKwh: 1, capacityKwh: 2, lossKw: 1.1 }
  - { <<: *room, id: home2/room, node: Home2, lossKw: 0.9 }
  - { <<: *room, id: home3/room, node: Home3, lossKw: 0.9 }
  - { <<: *room, id: home4/room, node: Home4, lossKw: 1.0 }
  - { <<: *room, id: home5/room, node: Home5, lossKw: 0.9 }
  - { <<: *room, id: home6/room, node: Home6, lossKw: 0.8 }
  - { <<: *room, id: home7/room, node: Home7, lossKw: 1.0 }
  - { <<: *room, id: home8/room, node: Home8, lossKw: 1.4 }
  - { <<: *room, id: home9/room, node: Home9, lossKw: 1.3 }
  - { <<: *room, id: home10/room, node: Home10, lossKw: 1.3 }
  - { <<: *room, id: home11/room, node: Home11, lossKw: 0.9 }
  - { <<: *room, id: home12/room, node: Home12, lossKw: 1.1 }
  - { <<: *room, id: home13/room, node: Home13, lossKw: 1.0 }
  - { <<: *room, id: home14/room, node: Home14, lossKw: 0.9 }
  - { <<: *room, id: home15/room, node: Home15, lossKw: 0.9 }
  - { <<: *room, id: home16/room, node: Home16, lossKw: 0.9 }
  - { <<: *room, id: home17/room, node: Home17, lossKw: 1.4 }
  - { <<: *room, id: home18/room, node: Home18, lossKw: 1.3 }
  - { <<: *room, id: home19/room, node: Home19, lossKw: 1.3 }
  - { <<: *room, id: home20/room, node: Home20, lossKw: 1.3 }
  - { <<: *room, id: home21/room, node: Home21, lossKw: 0.9 }
  - { <<: *room, id: home22/room, node: Home22, lossKw: 1.0 }
  - { <<: *room, id: home23/room, node: Home23, lossKw: 1.2 }
  - { <<: *room, id: home24/room, node: Home24, lossKw: 1.2 }

  - &car { id: home1/car, node: Home1, type: ev, maxKw: 7.4, minKw: 1.4, neededKwh: 18, capacityKwh: 60, deadlineHours: 14 }
  - { <<: *car, id: home2/car, node: Home2, neededKwh: 33 }
  - { <<: *car, id: home3/car, node: Home3, neededKwh: 41 }
  - { <<: *car, id: home4/car, node: Home4, neededKwh: 43 }
  - { <<: *car, id: home6/car, node: Home6, neededKwh: 38 }
  - { <<: *car, id: home7/car, node: Home7, neededKwh: 27 }
  - { <<: *car, id: home8/car, node: Home8, neededKwh: 37 }
  - { <<: *car, id: home9/car, node: Home9, neededKwh: 24 }
  - { <<: *car, id: home11/car, node: Home11, neededKwh: 31 }
  - { <<: *car, id: home12/car, node: Home12, neededKwh: 31 }
  - { <<: *car, id: home13/car, node: Home13, neededKwh: 44 }
  - { <<: *car, id: home14/car, node: Home14, neededKwh: 38 }
  - { <<: *car, id: home16/car, node: Home16, neededKwh: 35 }
  - { <<: *car, id: home17/car, node: Home17, neededKwh: 41 }
  - { <<: *car, id: home18/car, node: Home18, neededKwh: 35 }
  - { <<: *car, id: home19/car, node: Home19, neededKwh: 27 }
  - { <<: *car, id: home21/car, node: Home21, neededKwh: 31 }
  - { <<: *car, id: home22/car, node: Home22, neededKwh: 23 }
  - { <<: *car, id: home23/car, node: Home23, neededKwh: 23 }
  - { <<: *car, id: home24/car, node: Home24, neededKwh: 42 }
