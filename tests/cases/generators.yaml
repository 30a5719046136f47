# The two-device example's kind: marginal costs 2 g and 4 + g meet at 6, for 3 + 2 kW.
# expect: {"cost": 22, "price>bus": [6], "power>a": [-3], "payment>b": -12, "device_cost>b": 13}
devices:
  a: {type: generator, net: bus, cost_quadratic: 1}
  b: {type: generator, net: bus, cost_fixed: 3, cost_linear: 4, cost_quadratic: 0.5}
  town: {type: fixed_load, net: bus, power: 5}
---
# It can fall by only 1 kW in the half hour, so it holds back before.
# expect: {"power>slow": [-3, -2], "cost": 17.5, "price>bus": [10, -8]}
time: {step: 30min}
devices:
  slow: {type: generator, net: bus, cost_linear: 1, ramp_down: 2}
  fast: {type: generator, net: bus, cost_linear: 10}
  town: {type: fixed_load, net: bus, power: [6, 2]}
---
# Slopes 1 and 3, which run on at both ends: 2 - 1, 4 + 3, 10 + 6.
# expect: {"cost": 24, "price>bus": [1, 3, 3]}
# given: --set "devices.plant.cost_curve=[[0, 0], [2, 6], [4, 8]]"
# exit 2: cost_curve is not convex | from 3 to 1
# given: --set "devices.plant.cost_curve=[[2, 0], [1, 6]]"
# exit 2: cost_curve has a point at 1 after one at 2
devices:
  plant: {type: generator, net: bus, cost_curve: [[2, 2], [4, 4], [6, 10]]}
  town: {type: fixed_load, net: bus, power: [1, 5, 8]}
---
# Rates are 1 and -2 kW/h, for 2 h each: 0.5 (2 + 4) + 0.25 (2 + 8).
# expect: {"cost": 5.5}
time: {step: 2h}
devices:
  plant: {type: generator, net: bus, power_init: 3, change_cost: 0.5, change_cost_quadratic: 0.25}
  town: {type: fixed_load, net: bus, power: [5, 1]}
---
# By weight, the worst range at 1.2 beats the spare plant at 5.
# expect: {"cost": 9.6, "state>plant.range_0": [4], "state>plant.range_1": [2], "state>plant.range_2": [3]}
# By priority, the spare plant runs flat out first.
# given: --set devices.plant.ranges.1.priority=1
# expect: {"cost": 17.2, "state>plant.range_2": [1.0], "power>spare": [-2]}
# With room to spare, the higher priority is met in full and the lower as far as it can be.
# given: --set devices.plant.ranges.1.priority=2 --set devices.plant.ranges.0.priority=1 --set devices.spare.power_max=4
# expect: {"cost": 25.0, "state>plant.range_2": [0], "state>plant.range_1": [1.0]}
# given: --set devices.plant.ranges.0.priority=1
# exit 2: priority 0 above a range of priority 1
devices:
  plant: {type: generator, net: bus, cost_linear: 1, ranges: [{above: 4}, {above: 6, cost: 0.2}]}
  spare: {type: generator, net: bus, cost_linear: 5, power_max: 2}
  town: {type: fixed_load, net: bus, power: 9}
---
# Wind: 0.5 × 1.2 × 100 × 0.5 v³ W is 3.75 kW at 5 m/s. Sun: 2 kW, less 10% at 50 °C.
# expect: {"state>wind.curtailed": [0, 3.75, 20, 0], "state>sun.curtailed": [0, 2, 1.8, 2.1]}
# given: --set devices.wind.available=1
# exit 2: wind cannot be combined with available
# given: --set devices.sun.solar.temperature=null
# exit 2: only one of temperature and temperature_coefficient
devices:
  wind:
    type: renewable
    net: bus
    wind: {speed: [2, 5, 10, 26], area: 100, efficiency: 0.5, air_density: 1.2, rated: 20, cut_in: 3, cut_out: 25}
  sun:
    type: renewable
    net: bus
    solar: {irradiance: [0, 1000, 1000, 1000], area: 10, efficiency: 0.2, temperature: [0, 25, 50, 12.5], temperature_coefficient: -0.004}
---
# A subsidy keeps the wind running at a price of -1, and the surplus is dumped.
# expect: {"power>wind": [-3], "power>dump": [2], "price>bus": [-1], "cost": -3}
devices:
  wind: {type: renewable, net: bus, available: 5, cost_linear: -1}
  must_run: {type: fixed_generator, net: bus, power: 1}
  dump: {type: dissipator, net: bus, power_max: 2}
  town: {type: fixed_load, net: bus, power: 2}
