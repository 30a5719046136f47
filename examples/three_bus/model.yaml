# Three buses whose full lines part their prices.
#   netwatt solve model.yaml
#   netwatt solve model.yaml --set devices.south_east.power_max=55
# The network of Moehle, Busseti, Boyd and Wytock, "Dynamic Energy Management".
format: 1
name: Three buses
units: {power: MW, currency: USD}
devices:
  west_city: {type: fixed_load, net: west, power: 50}
  east_city: {type: fixed_load, net: east, power: 100}
  large_plant: {type: generator, net: west, power_max: 1000, cost_linear: 30, cost_quadratic: 0.02}
  small_plant: {type: generator, net: south, power_max: 100, cost_quadratic: 0.2}
  west_east: {type: line, from: west, to: east, power_max: 50}
  west_south: {type: line, from: west, to: south, power_max: 10}
  south_east: {type: line, from: south, to: east, power_max: 50}
