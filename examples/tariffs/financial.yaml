# As the dynamic subscription, but energy above the level in an activation is charged for instead of being cut.
# The excess price is an example. The others are those of the dynamic subscription.
name: Financial subscription
currency: EUR
fixedPerYear: 135
energyPerKwh: 0.005
subscription:
  kind: financial
  perKwYear: 54
  excessPerKwh: 2
