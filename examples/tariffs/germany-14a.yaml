# EnWG §14a: for a lower grid fee the DSO may dim chargers, heat pumps, cooling and batteries, but never below a floor.
# The floor follows the ruling BK6-22-300. The prices are examples: use your DSO's reduced ones.
name: Germany, EnWG §14a (example prices)
currency: EUR
timeZone: Europe/Berlin
windowMinutes: 15
energyPerKwh: 0.08
dimming:
  deviceKw: 4.2
  largeAboveKw: 11
  largeShare: 0.4
  simultaneity: [0.80, 0.75, 0.70, 0.65, 0.60, 0.55, 0.50, 0.45]
