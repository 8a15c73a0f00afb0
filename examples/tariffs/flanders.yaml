# Capaciteitstarief: the mean of the last twelve monthly quarter-hour peaks, each at least 2.5 kW.
# The price is about that of 2023. Add your network area's energy price and fixed fee.
name: Flanders, capaciteitstarief
currency: EUR
timeZone: Europe/Brussels
windowMinutes: 15
peakCharges:
  - { floorKw: 2.5, averageMonths: 12, perKwYear: 37 }
