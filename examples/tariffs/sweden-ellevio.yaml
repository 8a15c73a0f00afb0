# Effekttariff: the mean of the month's three highest daily peaks, with night hours counted at half.
# Ellevio's power charge of 2025. Add the energy price and fixed fee from your bill.
name: Sweden, effekttariff (Ellevio)
currency: SEK
timeZone: Europe/Stockholm
peakCharges:
  - count: 3
    onePerDay: true
    perKwMonth: 81.25
    weights:
      - { hours: "22:00-06:00", weight: 0.5 }
