# The normal quantile at 0.975 is 1.959964.
# expect: {"power>town": [13.919928]}
# given: --set devices.town.distribution=uniform
# expect: {"power>town": [13.290897]}
# The median of a lognormal is its mean over the root of 1 + sd² / mean².
# given: --set devices.town.distribution=lognormal --set devices.town.service_level=0.5
# expect: {"power>town": [9.805807]}
# given: --set devices.town.service_level=1
# exit 2: service_level is 1, but must be above 0 and below 1
# given: --set devices.town.service_level=null
# exit 2: power_sd has no effect without service_level
devices:
  town: {type: fixed_load, net: bus, power: 10, power_sd: 2, service_level: 0.975}
  plant: {type: generator, net: bus, cost_linear: 1}
---
# It buys until its marginal worth, 10 - 2 p, falls to the price.
# expect: {"power>shop": [3, 1, 4], "device_cost>shop": -54}
devices:
  shop: {type: elastic_load, net: bus, value_linear: 10, value_quadratic: 1, power_min: 1, power_max: 4}
  plant: {type: generator, net: bus, cost_linear: [4, 20, 1]}
---
# Each tier is shed once the price passes its cost; the last 3 kW never are.
# expect: {"state>town.shed": [0, 2, 7], "device_cost>town": 70}
# given: --set devices.town.power_min=5
# expect: {"state>town.shed": [0, 2, 5]}
# given: --set devices.town.shed_levels=null --set devices.town.shed_cost=7 --set devices.town.power_min=4
# expect: {"state>town.shed": [0, 6, 6]}
# given: --set devices.town.shed_levels.1.share=0.9
# exit 2: shares that sum to 1.1
# given: --set devices.town.shed_levels.1.cost=1
# exit 2: has cost 1 after 5
devices:
  town: {type: curtailable_load, net: bus, power: 10, shed_levels: [{share: 0.2, cost: 5}, {share: 0.5, cost: 10}]}
  plant: {type: generator, net: bus, cost_linear: [1, 8, 50]}
---
# The window open at the start owes 8 - 5. The next is cut, and can get 6 of its 8 afterwards.
# expect: {"power>car": [0.5, 0, 0, 0.33333333333]}
# given: --set devices.car.energy_done=0
# exit 3: 'car' | 2 kWh short of energy | power_max
time: {start: 2026-01-05 00:00, step: 6h}
devices:
  car: {type: deferrable_load, net: home, energy: 8, energy_done: 5, power_max: 1, start: "18:00", end: "06:00"}
  grid: {type: grid_tie, net: home, buy_price: [4, 1, 1, 5]}
---
# A window that opens within a period has only that part of it.
# expect: {"power>pump": [1, 2, 0]}
# given: --set devices.pump.end=0
# exit 2: end is 0, not after start
# given: --set devices.pump.start=noon
# exit 2: 'noon', which is no instant
time: {start: 2026-01-05 00:00}
devices:
  pump: {type: deferrable_load, net: home, energy: 3, power_max: 2, start: 2026-01-05 00:30, end: 3}
  grid: {type: grid_tie, net: home, buy_price: [1, 2, 3]}
---
# The clock goes forward in the window, which leaves it two hours.
# expect: {"power>pump": [0, 1, 1, 0]}
time: {start: 2026-03-29 00:00, periods: 4, zone: Europe/Berlin}
devices:
  pump: {type: deferrable_load, net: home, energy: 2, power_max: 1, start: "01:00", end: "04:00"}
  grid: {type: grid_tie, net: home, buy_price: [1, 2, 3, 1]}
---
# expect: {"power>pool": [0, 0, 2, 0, 0], "cost": 10}
# given: --set devices.pool.advance=1h
# expect: {"power>pool": [0, 2, 0, 0, 0], "state>pool.ahead": [0, 2, 0, 0, 0]}
# given: --set devices.pool.delay=3h --set devices.pool.power_max=1.5
# expect: {"power>pool": [0, 0, 0, 0.5, 1.5]}
# given: --set devices.pool.delay=30min
# expect: {"power>pool": [0, 0, 1, 1, 0]}
# given: --set devices.pool.delay=2
# exit 2: delay is 2, but must be a duration
devices:
  pool: {type: shiftable_load, net: home, power: [0, 0, 2, 0, 0]}
  grid: {type: grid_tie, net: home, buy_price: [1, 3, 5, 4, 2]}
---
# The heat capacity is 1 / ln 2, so a = 1/2: θ' = θ/2 + (30 - 2 p)/2. Cooling ahead pays at a
# fifth of the price, down to 20.
# expect: {"power>room": [7.0, 1.0], "state>room.temperature": [20, 24]}
# Left alone it reaches 27 and 28.5, which is 7.5 degree hours too warm.
# given: --set devices.room.comfort_cost=0.1
# expect: {"power>room": [0, 0], "cost": 0.75}
# given: --set devices.room.power_max=2
# exit 3: 'room' | temperature | beyond temperature_max | power_max
devices:
  room:
    {type: thermal_load, net: home, mode: cooling, cop: 2, conductance: 1, heat_capacity: 1.4426950408889634,
     ambient: 30, temperature_init: 24, temperature_min: 20, temperature_max: 24}
  grid: {type: grid_tie, net: home, buy_price: [1, 5]}
