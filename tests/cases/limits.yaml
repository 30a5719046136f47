# The battery may give 5 kWh, which go to the dearest hour: 5 × 0.1 + 5 × 0.4. A sixth saves 0.3.
# expect: {"cost": 2.5, "warnings": []}
# given: --set limits.warranty.max=4
# expect: {"cost": 2.9, "limit_price>warranty": 0.4}
# given: simulate
# expect: {"cost": 2.5}
# given: --method dp
# expect: {"cost": 2.5}
# Charging counts in the same way: 5 kWh taken give 4, so 0.5 + 5 × 0.4 + 0.5.
# given: --set 'limits.warranty={consumed: {battery: 1}, max: 5, gross: true}' --set devices.battery.charge_efficiency=0.8
# expect: {"cost": 3}
# A net limit is met by any cycle, which is worth a warning unless the model says so.
# given: --set limits.warranty.gross=null
# expect: {"cost": 1}
# exit 0: limit 'warranty' is net | gross sum is 10, above its max of 5 | gross: true
# given: --set limits.warranty.gross=false
# expect: {"cost": 1, "warnings": []}
# given: --set limits.warranty.gross=null --set 'scenarios={probabilities: {wet: 0.5, dry: 0.5}}'
# exit 0: in scenario 'wet', limit 'warranty' is net
time: {periods: 4}
devices:
  house: {type: fixed_load, net: home, power: [0, 5, 0, 5]}
  battery: {type: storage, net: home, energy_max: 5}
  grid: {type: grid_tie, net: home, buy_price: [0.1, 0.4, 0.1, 0.5]}
limits:
  warranty: {produced: {battery: 1}, max: 5, gross: true}
---
# A gross minimum is not met by giving and taking at once. The battery must buy 2 kWh at 3 to give
# them at 1; the house's 4 kWh then cost 2 × 3 + 2 × 1.
# expect: {"cost": 8, "power>battery": [2, -2]}
# given: policy --method sddp
# exit 2: method sddp needs a convex model, but the gross limit 'exercise' is not
time: {periods: 2}
devices:
  house: {type: fixed_load, net: home, power: [0, 4]}
  battery: {type: storage, net: home, energy_max: 5}
  grid: {type: grid_tie, net: home, buy_price: [3, 1]}
limits:
  exercise: {produced: {battery: 1}, min: 2, gross: true}
---
# Exports do not offset the emissions of imports: 3 kWh from the grid at 1, and one at 5.
# expect: {"cost": 8, "limit_price>co2": 8}
# given: --set limits.co2.gross=false
# expect: {"cost": 4}
time: {periods: 2}
devices:
  house: {type: fixed_load, net: home, power: [0, 4]}
  solar: {type: fixed_generator, net: home, power: [4, 0]}
  spare: {type: generator, net: home, cost_linear: 5}
  grid: {type: grid_tie, net: home, buy_price: 1}
limits:
  co2: {produced: {grid: 0.5}, max: 1.5, gross: true}
---
# The cheap unit gives 18 kWh a day, also on the two days that the run covers in part, where the
# house takes 12. So 6 kWh of the middle day cost 3: 42 + 18.
# expect: {"cost": 60, "limit_price>fuel": [0, 2, 2, 0], "warnings": []}
# given: simulate
# expect: {"cost": 60}
# given: simulate --set control.horizon=12h
# expect: {"cost": 60, "power>cheap": [-1, -0.75, -0.75, -1]}
# given: simulate --set control.horizon=24h
# expect: {"cost": 60, "warnings": []}
# given: --method dp
# expect: {"cost": 60}
# given: policy --method sddp
# expect: {"cost": 60}
# given: --set 'scenarios={probabilities: {a: 0.5, b: 0.5}, shared_periods: 2}'
# expect: {"cost": 60}
# The run starts on Saturday 31 January. February's 36 kWh get 18, as do the weekend's 36.
# given: --set limits.fuel.per=month
# expect: {"cost": 84, "limit_price>fuel": [0, 2, 2, 2]}
# given: --set limits.fuel.per=week
# expect: {"cost": 84, "limit_price>fuel": [2, 2, 2, 0]}
# given: --set limits.fuel.per=year
# expect: {"cost": 108}
# given: --set 'time.start=2026-01-31 13:00'
# exit 0: limit 'fuel': 2026-01-31T13:00:00 (period 0) straddles the end of a day
# given: --set time.start=null --set limits.fuel.per=week
# exit 2: per is week, but the model has no dates
# given: --set 'limits.fuel.max=[1, 2, 3, 4]'
# exit 2: holds for each day, so its bounds must be numbers
# given: --set devices.dear.power_max=0
# exit 3: limit 'fuel': the weighted energy is 6 beyond max (18)
time: {start: 2026-01-31 12:00, step: 12h, periods: 4}
devices:
  house: {type: fixed_load, net: home, power: 1}
  cheap: {type: generator, net: home, cost_linear: 1}
  dear: {type: generator, net: home, cost_linear: 3}
limits:
  fuel: {produced: {cheap: 1}, max: 18, per: day}
---
# A bound on power holds at any step: 4 kWh at 1 and 2 kWh at 3. One more kW for half an hour saves 1.
# expect: {"cost": 10, "limit_price>fuse": [1, 1, 0, 0], "warnings": []}
# given: --set time.step=1h --set time.periods=2
# expect: {"cost": 10}
# given: simulate
# expect: {"cost": 10}
# A lower bound for a quarter of an hour holds for its whole period: 3 kWh at 1 and 3 at 3.
# given: --set 'limits.fuse.power_max={daily: {"00:00": 4, "00:30": 2, "00:45": 4}}'
# expect: {"cost": 12}
# given: --set limits.fuse.power_min=2.5
# expect: {"cost": 11}
# given: --set limits.fuse.max=7
# expect: {"cost": 10, "limit_price>fuse": 0, "limit_price>fuse.power": [1, 1, 0, 0]}
# given: --set 'limits.fuse={consumed: {car: 1}, max: 4, per: period}'
# expect: {"cost": 6}
# exit 0: its max of 4 stands for 8 kW | write power_max
# given: --set 'limits={co2: {consumed: {car: 0.4}, max: 4, per: period}}'
# expect: {"warnings": []}
# given: --set 'limits.fuse={produced: {car: 1}, power_max: 4}'
# exit 0: limit 'fuse' counts only what loads give
# A device's own limit is averaged, which is said: (4 + 2) / 2 kW for half an hour, then 2 kW, at 1.
# given: --set 'devices.grid.buy_max={daily: {"00:00": 4, "00:15": 2, "01:00": .inf, "01:15": 9}}'
# expect: {"cost": 13}
# exit 0: buy_max changes within 2026-03-02T00:00:00 (period 0), which gets its mean
# given: --set limits.fuse.per=day
# exit 2: per has no effect without min or max
time: {start: 2026-03-02 00:00, step: 30min, periods: 4}
devices:
  car: {type: deferrable_load, net: home, energy: 6}
  grid: {type: grid_tie, net: home, buy_price: {daily: {"00:00": 1, "01:00": 3}}}
limits:
  fuse: {consumed: {car: 1}, power_max: 4}
---
# A reserve of 6 for half of the hour leaves the cheap unit 4 for all of it: 4 + 6 × 3.
# expect: {"cost": 22}
time: {start: 2026-03-02 00:00, periods: 1}
devices:
  town: {type: fixed_load, net: bus, power: 10}
  cheap: {type: generator, net: bus, power_max: 10, cost_linear: 1, reserve: {}}
  dear: {type: generator, net: bus, cost_linear: 3}
reserves:
  spinning: {min: {daily: {"00:00": 0, "00:30": 6}}}
