# A fixed fee and one price for all energy: what the subscriptions are compared with.
# Prices from Bjarghov, Farahmand and Doorman (2022), who chose them for 84 Norwegian homes.
name: Energy tariff
currency: EUR
fixedPerYear: 204.6
energyPerKwh: 0.01859
