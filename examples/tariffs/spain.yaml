# Potencia contratada, tariff 2.0TD: one level for working days from 08:00 (punta), and one for other times (valle).
# The meter disconnects a home that exceeds its level. The prices are rounded examples: use those on your bill.
name: Spain, potencia contratada (2.0TD, example prices)
currency: EUR
timeZone: Europe/Madrid
windowMinutes: 15
holidays: [01-01, 01-06, 05-01, 08-15, 10-12, 11-01, 12-06, 12-08, 12-25]
subscription:
  kind: contracted
  perKwYear: 27
  stepKw: 0.1
  minimumKw: 0.1
  maximumKw: 15
  monthsBeforeRaising: 12
  monthsBeforeLowering: 12
  offPeak:
    perKwYear: 0.7
    when:
      - { hours: "00:00-08:00" }
      - { days: nonWorking }
