# A three-phase home with no DSO, which keeps to its fuse and a 5 kW subscription. docs/agent.md lists every field.
home: home8
timeZone: Europe/Oslo
fuse: { amperes: 25, phases: 3, marginAmperes: 1 }
tariff: static              # a built-in tariff, or a file
subscribedKw: 5
shedOrder: [car, tank]      # the heating is not listed, so it goes last

mqtt:
  broker: localhost:1884

meter:
  mqtt:
    powerW: { topic: home/meter, field: power }
    l1A: { topic: home/meter, field: amperes.0 }
    l2A: { topic: home/meter, field: amperes.1 }
    l3A: { topic: home/meter, field: amperes.2 }
    importKwh: { topic: home/meter, field: imported }    # tells what was used while the agent was not running

devices:
  - id: heating
    type: thermostat
    heatPump: true
    lowC: 20
    highC: 22
    mqtt:
      powerW: home/heating/power
      temperatureC: home/heating/temperature
      switch: home/heating/set
      state: home/heating/state       # a command that was lost is sent again

  - id: tank
    type: waterHeater
    phase: 2
    lowC: 45
    highC: 52
    hygiene: { temperatureC: 60, holdMinutes: 30, everyDays: 7 }
    mqtt:
      powerW: home/tank/power
      temperatureC: home/tank/temperature
      switch: { topic: home/tank/set, boost: BOOST }     # takes the tank past its own thermostat

  - id: car
    type: ev
    maxKw: 11.04
    onePhaseOn: 1           # it can switch to this phase alone
    mqtt:
      powerW: home/car/power
      neededKwh: home/car/needed
      limitA: home/car/current/set
      phases: home/car/phases/set
