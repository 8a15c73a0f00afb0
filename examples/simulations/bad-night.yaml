# One fault after another. Hours count from the first noon.
faults:
  - { kind: meterSilent, afterHours: 4, forHours: 3, share: 0.2 }
  - { kind: linkLost, afterHours: 5, forHours: 12, share: 0.3 }
  - { kind: agentDead, afterHours: 7, forHours: 6, share: 0.1 }
  - { kind: serverDown, afterHours: 9, forHours: 4 }
  - { kind: sensorsSilent, afterHours: 14, forHours: 2, share: 0.2 }
