# Demand, wind and the price of gas are known only within bounds.
#   netwatt solve model.yaml --uncertainty interval
#   netwatt solve model.yaml --uncertainty robust
format: 1
name: Dispatch within intervals
units: {power: MW, currency: USD}
devices:
  city:
    type: fixed_load
    net: bus
    power: {nominal: [14, 20, 26, 18], low: [12, 18, 23, 16], high: [16, 23, 29, 20]}
  wind: {type: renewable, net: bus, available: {nominal: [6, 4, 3, 5], low: 1, high: 8}}
  coal: {type: generator, net: bus, power_max: 15, cost_linear: 8, change_cost: 6}
  gas: {type: generator, net: bus, power_max: 20, cost_linear: {nominal: 15, low: 12, high: 21}}
  battery: {type: storage, net: bus, energy_max: 6, charge_max: 3, discharge_max: 3}
