# The shortfall is put where the demand is, and as late as the battery allows.
# expect: {"status": "infeasible", "conflicts>0>where": "town", "conflicts>0>period": 2, "conflicts>0>shortfall": 4, "conflicts>0>unit": "MW"}
# exit 3: 'link' at power_max
units: {power: MW}
devices:
  plant: {type: generator, net: hill}
  link: {type: line, from: hill, to: town, power_max: 5}
  battery: {type: storage, net: town, energy_max: 2}
  city: {type: fixed_load, net: town, power: [0, 6, 10]}
---
# exit 3: 'bus' has a surplus of 3 kW | 'plant' at power_min
devices:
  plant: {type: generator, net: bus, power_min: 4}
  town: {type: fixed_load, net: bus, power: 1}
---
# A device that cannot meet its own terms is named before its net.
# expect: {"conflicts>0>where": "plant", "conflicts>0>shortfall": 3}
# exit 3: beyond ramp_up | power_min
devices:
  plant: {type: generator, net: bus, power_init: 0, ramp_up: 2, power_min: 5}
  town: {type: fixed_load, net: bus, power: 1}
---
# A misspelt net leaves a load alone.
# exit 3: only one terminal joins | 'hmoe' is short of 1 kW
devices:
  house: {type: fixed_load, net: hmoe, power: 1}
  grid: {type: grid_tie, net: home, buy_price: 1}
---
# expect: {"status": "unbounded"}
# exit 3: 'cheap', 'link' and 'shop'
devices:
  cheap: {type: generator, net: a, cost_linear: 1}
  small: {type: generator, net: a, cost_linear: 0.5, power_max: 3}
  link: {type: line, from: a, to: b}
  shop: {type: elastic_load, net: b, value_linear: 2}
---
# A limit that binds is listed with what it is worth: 4 in each of two periods.
# expect: {"binding_limits>0>device": "cheap", "binding_limits>0>parameter": "power_max", "binding_limits>0>periods": 2, "binding_limits>0>worth": 8}
devices:
  cheap: {type: generator, net: bus, cost_linear: 1, power_max: 3}
  dear: {type: generator, net: bus, cost_linear: 5}
  town: {type: fixed_load, net: bus, power: [4, 2, 5]}
---
# The car is away, with limits of zero, in the first and last hours. One more kW of charge_max moves
# 1 kWh from 0.3 to 0.1. More energy_max saves nothing, and neither does discharge_max.
# expect: {"cost": 2.4, "binding_limits>0>parameter": "charge_max", "binding_limits>0>worth": 0.2, "binding_limits>-1>parameter": "charge_max"}
devices:
  house: {type: fixed_load, net: home, power: 1}
  car: {type: storage, net: home, energy_max: [0, 8, 8, 0, 0], charge_max: [0, 5, 5, 0, 0], discharge_max: 0, drain: [0, 0, 0, 8, 0]}
  grid: {type: grid_tie, net: home, buy_price: [0.3, 0.1, 0.3, 0.3, 0]}
