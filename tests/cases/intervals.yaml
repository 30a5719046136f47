# Without the option, the nominal values count.
# expect: {"cost": 14}
# The worst case has high demand and little wind.
# given: --uncertainty robust
# expect: {"status": "optimal", "cost": 33, "power>wind": [-1], "uncertainty>high_is_exact": true}
# given: --uncertainty interval
# expect: {"cost": 14, "uncertainty>cost_low": 3, "uncertainty>cost_high": 33, "uncertainty>low_is_exact": true}
# given: --uncertainty robust --set devices.gas.power_max=10
# exit 3: within the intervals | 'bus' is short of 1 kW
# given: --uncertainty interval --set devices.gas.power_max=10
# expect: {"uncertainty>cost_high": null, "uncertainty>high_is_exact": true}
# exit 0: no feasible plan
# given: --set devices.town.power.low=11
# exit 2: low 11, nominal 10 and high 12
devices:
  town: {type: fixed_load, net: bus, power: {nominal: 10, low: 8, high: 12}}
  wind: {type: renewable, net: bus, available: {nominal: 3, low: 1, high: 5}}
  gas: {type: generator, net: bus, cost_linear: {nominal: 2, low: 1, high: 3}}
---
# Changes cost, so the worst demand zigzags, 3 + 4 + 4, and the best is inside the box.
# given: --uncertainty interval
# expect: {"uncertainty>cost_high": 11, "uncertainty>worst_case>0>values": [8, 4, 8], "uncertainty>cost_low": 0, "uncertainty>best_case>0>values": [5, 5, 5], "uncertainty>high_is_exact": true}
# With too many corners to try, it says so.
# given: --uncertainty robust --set time.periods=30
# expect: {"status": "feasible", "uncertainty>high_is_exact": false}
# exit 0: only an estimate
time: {periods: 3}
devices:
  town: {type: fixed_load, net: bus, power: {nominal: 6, low: 4, high: 8}}
  plant: {type: generator, net: bus, power_init: 5, change_cost: 1}
---
# The worst price, 3, is at no corner: it leaves nothing to earn. Any trade could lose, so the
# robust plan is idle.
# given: --uncertainty robust
# expect: {"cost": 0, "power>battery": [0], "uncertainty>worst_case>0>values": [3], "uncertainty>high_is_exact": true}
# given: --uncertainty interval
# expect: {"uncertainty>cost_low": -4}
devices:
  battery: {type: storage, net: bus, energy_max: 2, energy_init: 1, final_value: 3}
  rebate: {type: generator, net: bus, power_max: 0, cost_fixed: 3}
  market: {type: generator, net: bus, power_min: -5, power_max: 5, cost_linear: {nominal: 2, low: 1, high: 7}}
---
# With a meter that takes any surplus, more demand always costs more: exact for any length.
# given: --uncertainty interval
# expect: {"uncertainty>cost_high": 900, "uncertainty>cost_low": 100, "uncertainty>high_is_exact": true, "uncertainty>low_is_exact": true}
time: {periods: 100}
devices:
  house: {type: fixed_load, net: home, power: {nominal: 2, low: 1, high: 3}}
  battery: {type: storage, net: home, energy_max: 5}
  grid: {type: grid_tie, net: home, buy_price: {nominal: 2, low: 1, high: 3}}
---
# More wind can be worse, past the cut-out; such an input gives only an estimate.
# given: --uncertainty interval
# expect: {"uncertainty>cost_high": 10, "uncertainty>high_is_exact": false}
# exit 0: does not enter linearly
# given: --uncertainty robust --set devices.wind.wind.speed=9
# exit 2: no interval
devices:
  town: {type: fixed_load, net: bus, power: 10}
  wind: {type: renewable, net: bus, wind: {speed: {nominal: 12, low: 6, high: 30}, area: 100, efficiency: 0.4, cut_out: 25}}
  gas: {type: generator, net: bus, cost_linear: 1}
