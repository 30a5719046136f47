# Energy that was delivered is not owed again. Without control the pump runs at once, for 1 + 4.
# given: simulate
# expect: {"cost": 3, "power>pump": [1, 0, 1, 0], "status": "optimal"}
# expect: {"yardsticks>hindsight>cost": 3, "yardsticks>uncontrolled>cost": 5}
time: {periods: 4}
devices:
  pump: {type: deferrable_load, net: home, energy: 2, power_max: 1}
  grid: {type: grid_tie, net: home, buy_price: [1, 4, 2, 3]}
control: {horizon: 4h}
---
# A ramp holds from one plan to the next.
# given: simulate
# expect: {"cost": 11000, "power>cheap": [-10, -20, -30, -40], "control>plans": 2}
time: {periods: 4}
devices:
  cheap: {type: generator, net: bus, cost_linear: 10, ramp_up: 10, power_init: 0}
  dear: {type: generator, net: bus, cost_linear: 100}
  town: {type: fixed_load, net: bus, power: 50}
control: {horizon: 2h, execute: 2h}
---
# The 2 kWh that are left are worth 6 once, whether every plan ends within the run or none does.
# Discounted, the run costs 1 + 1.5 / 2 - 6 / 4.
# given: simulate
# expect: {"cost": -3.5, "power>battery": [1, 1, 0]}
# given: simulate --set control.horizon=4h
# expect: {"cost": -3.5, "power>battery": [1, 1, 0]}
# given: simulate --set "discount={factor: 0.5, per: 1h}"
# expect: {"cost": 0.25}
time: {periods: 3}
devices:
  battery: {type: storage, net: home, energy_max: 2, charge_max: 1, final_value: 3}
  grid: {type: grid_tie, net: home, buy_price: [1, 1.5, 2, 2.5, 2.6, 2.7]}
control: {horizon: 1h}
---
# A budget of 4 kWh of coal is shared out by time, and is not overspent by looking past the end.
# given: simulate
# expect: {"cost": 24, "power>coal": [-1, -1, -1, -1], "limit_price>co2": 4}
# given: simulate --set control.horizon=12h
# expect: {"cost": 24}
time: {periods: 4}
devices:
  coal: {type: generator, net: bus, cost_linear: 1}
  gas: {type: generator, net: bus, cost_linear: 5}
  town: {type: fixed_load, net: bus, power: 2}
limits: {co2: {produced: {coal: 1}, max: 4}}
control: {horizon: 1h}
---
# Each plan is flat about its own mean, but the run is 2 kW from its mean in four periods. The range
# of 4 kW is paid once.
# given: simulate
# expect: {"cost": 56}
devices:
  homes: {type: fixed_load, net: street, power: [1, 1, 5, 5]}
  feeder: {type: feeder, net: street, flatten: 1, peak_to_peak: 10}
control: {horizon: 2h, execute: 2h}
---
# The peak of 4 kW is paid once, beside 10 kWh.
# given: simulate
# expect: {"cost": 50}
devices:
  house: {type: fixed_load, net: home, power: [3, 1, 2, 4]}
  grid: {type: grid_tie, net: home, buy_price: 1, demand_charge: 10}
control: {horizon: 1h}
---
# Two plans see the shortage, which happens once. The run goes on.
# given: simulate
# expect: {"status": "feasible", "cost": 4, "power>grid": [-1, -2, -1]}
# expect: {"control>violations": 1, "control>relaxed_plans": 2}
# expect: {"conflicts>0>where": "home", "conflicts>0>period": 1, "conflicts>0>shortfall": 1}
# exit 0: 1 violation | net 'home' is short of 1 kW in period 1 | buy_max
devices:
  house: {type: fixed_load, net: home, power: [1, 3, 1]}
  grid: {type: grid_tie, net: home, buy_price: 1, buy_max: 2}
control: {horizon: 2h}
---
# A goal gives way before the balance does.
# given: simulate
# expect: {"power>car": [1, 1, 1], "conflicts>0>where": "car", "conflicts>0>shortfall": 2}
time: {periods: 3}
devices:
  car: {type: deferrable_load, net: home, energy: 5, power_max: 4}
  grid: {type: grid_tie, net: home, buy_price: 1, buy_max: 1}
---
# Among equal plans, the sun is stored before it is curtailed, and the store is emptied before
# anything is bought. The prices are exactly those of the model.
# given: simulate
# expect: {"power>battery": [1, 0, -1, 0], "cost": 3, "price>home": [0, 0, 3, 3]}
devices:
  solar: {type: renewable, net: home, available: [2, 2, 0, 0]}
  house: {type: fixed_load, net: home, power: [0.5, 0.5, 1, 1]}
  battery: {type: storage, net: home, energy_max: 1}
  grid: {type: grid_tie, net: home, buy_price: 3, sell_max: 0}
control: {horizon: 4h}
---
# At one flat price both ways, no battery has a reason to move.
# given: simulate
# expect: {"power>full": [0, 0, 0], "power>empty": [0, 0, 0]}
# given: simulate --set control.horizon=end
# expect: {"power>full": [0, 0, 0], "power>empty": [0, 0, 0]}
time: {periods: 3}
devices:
  house: {type: fixed_load, net: home, power: 1}
  full: {type: storage, net: home, energy_max: 4, energy_init: 4, energy_final: initial}
  empty: {type: storage, net: home, energy_max: 4, energy_final: initial}
  grid: {type: grid_tie, net: home, buy_price: 2, sell_price: 2}
control: {horizon: 3h}
---
# given: simulate --set devices.battery.cyclic=true
# exit 2: cyclic | energy_final: initial
# given: simulate --set control.horizon=24
# exit 2: horizon is 24 | 24h
# given: check --set "control={horizon: 1h, execute: 2h}"
# exit 2: longer than the horizon
# given: check --set "forecasts={meter.*: persistence}"
# exit 2: no table 'meter'
# given: simulate --runs 3
# exit 2: nothing is random
# given: simulate --set "devices.market={type: grid_tie, net: home, buy_price: 9, sell_price: 5}"
# exit 3: the cost falls without end
time: {periods: 2}
devices:
  battery: {type: storage, net: home, energy_max: 4}
  grid: {type: grid_tie, net: home, buy_price: 2}
---
# Free inflow is stored, though no plan yet sees a use for it. A full store passes it on to another.
# given: simulate
# expect: {"cost": 0, "state>store.energy": [10, 10, 10, 10, 0, 0]}
# given: simulate --set devices.store.energy_max=4 --set devices.other.energy_max=6
# expect: {"cost": 0}
time: {periods: 6}
devices:
  store: {type: storage, net: site, energy_max: 10, inflow: [10, 0, 0, 0, 0, 0]}
  other: {type: storage, net: site, energy_max: 0}
  load: {type: fixed_load, net: site, power: [0, 0, 0, 0, 10, 0]}
  grid: {type: grid_tie, net: site, buy_price: 1, sell_max: 0}
control: {horizon: 3h}
---
# Nor is water spilled while there is room for it and the turbines are at their limit.
# given: simulate
# expect: {"cost": 0, "state>lake.spill": [0, 0, 0, 0]}
time: {periods: 4}
devices:
  lake: {type: reservoir, net: site, volume_max: 10, turbine_max: 1, inflow: [4, 0, 0, 0]}
  load: {type: fixed_load, net: site, power: 1}
  grid: {type: grid_tie, net: site, buy_price: 1, sell_max: 0}
control: {horizon: 2h}
---
# Any start from 02:00 to 05:00 costs 0.3. The appliance takes the first, whatever the plans see.
# given: simulate
# expect: {"cost": 0.3, "power>washer": [0, 0, 2, 1, 0, 0, 0, 0]}
# given: simulate --set control.horizon=end
# expect: {"power>washer": [0, 0, 2, 1, 0, 0, 0, 0]}
# given: simulate --set control.execute=4h
# expect: {"power>washer": [0, 0, 2, 1, 0, 0, 0, 0]}
# given: simulate --set devices.washer.interruptible=true
# expect: {"power>washer": [0, 0, 2, 1, 0, 0, 0, 0]}
# given: solve
# expect: {"power>washer": [0, 0, 2, 1, 0, 0, 0, 0]}
time: {start: 2026-03-02 00:00, step: 1h, periods: 8}
devices:
  washer: {type: appliance, net: home, cycles: [2, 1], interruptible: false, start: "00:00", end: "08:00"}
  grid: {type: grid_tie, net: home, buy_price: {daily: {"00:00": 0.2, "02:00": 0.1, "07:00": 0.3}}}
control: {horizon: 8h}
---
# Spread thinly, the cycle would run on the sun alone. Whole, it buys 1 kWh in any sunny hour.
# given: simulate
# expect: {"cost": 1, "power>washer": [0, 2, 0, 0, 0]}
time: {periods: 5}
devices:
  washer: {type: appliance, net: home, cycles: [2]}
  sun: {type: renewable, net: home, available: [0, 1, 1, 1, 1]}
  grid: {type: grid_tie, net: home, buy_price: 1, sell_max: 0}
control: {horizon: 5h}
