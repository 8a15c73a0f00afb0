# Energy above the subscribed level always costs the excess price.
# Prices from Bjarghov, Farahmand and Doorman (2022), who chose them for 84 Norwegian homes.
name: Static subscription
currency: EUR
fixedPerYear: 135
energyPerKwh: 0.005
subscription:
  kind: static
  perKwYear: 67.5
  excessPerKwh: 0.10
  # stepKw: 0.5
  # minimumKw: 1
