# Effekttariff: one charge on the month's highest hour, and another on the highest weekday hour in winter.
# The rules are Karlskoga's. The prices are examples: replace them with those on your bill.
name: Sweden, effekttariff (Karlskoga, example prices)
currency: SEK
timeZone: Europe/Stockholm
peakCharges:
  - perKwMonth: 40
  - when: { months: [11, 12, 1, 2, 3], days: working, hours: "06:00-20:00" }
    perKwMonth: 60
