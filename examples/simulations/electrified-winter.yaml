# The defaults, written out. A scenario needs only the lines that it changes.
season: winter
agentShare: 1

cars: { share: 1, powerKw: 7.4, minKwhPerNight: 5, maxKwhPerNight: 20 }
heatPumps: { share: 1, powerKw: 2.5, winterKwhPerDay: 25 }
tanks: { share: 1, powerKw: 3, kwhPerDay: 8 }
dishwashers: { share: 1 }
pv: { share: 0.333, peakKw: 4 }
batteries: { share: 0.2, powerKw: 3.6, capacityKwh: 10 }

limits: { minVoltagePu: 0.94, maxVoltagePu: 1.10, maxLoading: 1 }
