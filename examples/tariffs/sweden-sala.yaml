# Effekttariff: the mean of the month's three highest weekday hours, dearer in winter.
# Sala's power charge, with VAT, undated. Add the energy price and fixed fee from your bill.
name: Sweden, effekttariff (Sala)
currency: SEK
timeZone: Europe/Stockholm
peakCharges:
  - count: 3
    when: { months: [11, 12, 1, 2, 3], days: working, hours: "07:00-19:00" }
    perKwMonth: 135
  - count: 3
    when: { months: [4, 5, 6, 7, 8, 9, 10], days: working, hours: "07:00-19:00" }
    perKwMonth: 56
