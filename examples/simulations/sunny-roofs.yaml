# A summer with a large PV roof on every home. The trouble is now export, and high voltage.
season: summer
pv: { share: 1, peakKw: 12 }
batteries: { share: 0.3 }
limits: { maxVoltagePu: 1.06 }
