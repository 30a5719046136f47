# Once started, the unit must run for 3 hours: 100 + 20 × 70 + 5 × 50.
# expect: {"cost": 1750, "state>unit.on": [1, 1, 1, 0], "metrics>unit.starts": 1}
# given: --gap 5% --time-limit 1min
# expect: {"cost": 1750}
# given: --gap 2
# exit 2: gap is 2 | 0.01 for 1%
# given: --gap small
# exit 2: --gap | share
# given: --set devices.unit.commitment.min_up=3
# exit 2: min_up | duration
# given: --set "reserves.spinning={min: 5}"
# exit 2: reserve 'spinning' | reserve: {}
time: {periods: 4}
devices:
  unit:
    {type: generator, net: bus, power_min: 10, power_max: 50, cost_linear: 20,
     commitment: {startup_cost: 100, min_up: 3h}}
  grid: {type: grid_tie, net: bus, buy_price: [100, 100, 5, 5]}
  town: {type: fixed_load, net: bus, power: 30}
---
# Three cycles of half an hour: two fill the cheapest hour, and the last waits for the next best.
# expect: {"cost": 4, "power>washer": [0, 3, 0, 0.5]}
# given: --set devices.washer.interruptible=false
# expect: {"cost": 5.5, "power>washer": [0, 3, 0.5, 0]}
# given: --set devices.washer.cycle_length=1801s
# exit 2: cycle_length | slots of 1 s
# given: --set devices.washer.cycles_done=4
# exit 2: cycles_done is 4 | 3 cycles
time: {periods: 4}
devices:
  washer: {type: appliance, net: home, cycles: [2, 4, 1], cycle_length: 30min}
  grid: {type: grid_tie, net: home, buy_price: [9, 1, 5, 2]}
---
# Starting now costs 600 in both futures. Waiting costs 400 + 300 or 400 + 50, less on average.
# expect: {"cost": 575, "state>unit.on": [0, 0.5]}
# given: --set scenarios.risk=worst_case
# expect: {"objective": 600, "state>unit.on": [1, 1]}
time: {periods: 2}
scenarios: {probabilities: {dear: 0.5, cheap: 0.5}}
devices:
  unit:
    {type: generator, net: bus, power_min: 10, power_max: 10, cost_linear: 30,
     commitment: {min_up: 2h}}
  grid: {type: grid_tie, net: bus, buy_price: {scenarios: {dear: [40, 50], cheap: [40, 5]}}}
  city: {type: fixed_load, net: bus, power: 10}
