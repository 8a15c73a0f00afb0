# An activation is announced at 14:00. The broker fails before the next plan is out, and every agent restarts midway.
activation:
  period: 17:00-19:00
faults:
  - { kind: brokerDown, afterHours: 2.01, forHours: 8 }
  - { kind: agentRestarted, afterHours: 5.7 }
