# A ring of three towns that must withstand the loss of any one line.
#   netwatt solve model.yaml
#   netwatt solve model.yaml --set security=null
#   netwatt solve model.yaml --set devices.gas.power_max=20 --set security.overload_cost=200
format: 1
name: A secure grid
units: {power: MW, currency: EUR}
time: {start: 2026-01-15 06:00, step: 4h, periods: 4}
devices:
  hydro: {type: generator, net: north, power_max: 400, cost_linear: 10}
  gas: {type: generator, net: south, power_max: 200, cost_linear: 60}
  city: {type: fixed_load, net: south, power: [60, 130, 170, 90]}
  town: {type: fixed_load, net: east, power: [20, 30, 30, 20]}
  battery: {type: storage, net: south, energy_max: 80, energy_init: 0, discharge_max: 20}
  north_south: {type: line, from: north, to: south, reactance: 0.001, power_max: 140}
  north_east: {type: line, from: north, to: east, reactance: 0.001, power_max: 100}
  east_south: {type: line, from: east, to: south, reactance: 0.001, power_max: 100}
security: {outages: all, limit_factor: 1.2}
