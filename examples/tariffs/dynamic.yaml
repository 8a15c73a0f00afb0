# The home is held to its subscribed level only while the DSO has declared an activation.
# Prices from Bjarghov, Farahmand and Doorman (2022), who chose them for 84 Norwegian homes.
name: Dynamic subscription
currency: EUR
fixedPerYear: 135
energyPerKwh: 0.005
subscription:
  kind: dynamic
  perKwYear: 54
  # stepKw: 0.5
  # minimumKw: 1
