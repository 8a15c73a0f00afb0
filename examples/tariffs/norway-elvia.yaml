# Capacity steps: the mean of the month's three highest daily peaks selects a fee.
# Elvia's prices from April 2025 to June 2026, before taxes, from Fri nettleie
# (github.com/kraftsystemet/fri-nettleie, CC BY 4.0).
name: Norway, capacity steps (Elvia)
currency: NOK
timeZone: Europe/Oslo
energyPerKwh: 0.1299
energyRates:
  - { days: working, hours: "06:00-22:00", perKwh: 0.2099 }
holidays: [01-01, easter-3, easter-2, easter+1, 05-01, 05-17, easter+39, easter+50, 12-25, 12-26]
peakCharges:
  - count: 3
    onePerDay: true
    boundaryInUpperStep: true
    steps:
      - { fromKw: 0, perYear: 1200 }
      - { fromKw: 2, perYear: 1824 }
      - { fromKw: 5, perYear: 2880 }
      - { fromKw: 10, perYear: 3936 }
      - { fromKw: 15, perYear: 4992 }
      - { fromKw: 20, perYear: 6048 }
      - { fromKw: 25, perYear: 11280 }
      - { fromKw: 50, perYear: 16512 }
      - { fromKw: 75, perYear: 21792 }
      - { fromKw: 100, perYear: 43872 }
