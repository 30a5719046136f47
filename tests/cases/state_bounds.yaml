# A floor from 07:00 holds at 07:00: 12 kWh at 2 and 8 at 3.
# expect: {"cost": 48, "state>car.energy": [28, 40, 40, 40], "period_end>1": "2026-03-02T07:00:00"}
# given: simulate
# expect: {"cost": 48, "warnings": []}
# One that no edge meets holds at the next.
# given: --set 'devices.car.energy_min={daily: {"06:15": 40, "06:30": 0}}'
# expect: {"cost": 48}
# One that meets the edge at 06:00 holds there: 10 kWh at 3.
# given: --set 'devices.car.energy_min={daily: {"06:00": 30, "06:30": 0}}'
# expect: {"cost": 30}
# given: --set 'devices.car.energy_min={scenarios: {early: {daily: {"07:00": 40, "08:00": 0}}}}' --set 'scenarios={probabilities: {early: 1}}'
# expect: {"cost": 48}
# A table's floor for the quarter of an hour up to 07:00 is not averaged either, or else that is said.
# given: --set 'data={floor: floor.csv}' --set devices.car.energy_min=floor.level
# expect: {"cost": 48, "warnings": []}
# given: --set 'data={floor: floor.csv}' --set devices.car.energy_min=floor.level --set devices.car.discharge_cost=floor.level
# exit 0: 'floor.level' is a bound that changes within | used in another way
# A list bounds the end of its period: 12 kWh at 1 and 8 at 2.
# given: --set 'devices.car.energy_min=[0, 0, 40, 0]'
# expect: {"cost": 28}
# A floor that ends as the run starts asks for nothing.
# given: --set 'time.start=2026-03-02 08:00'
# expect: {"cost": 0, "warnings": []}
# The car does not start below a floor that begins later, so that floor is not excused.
# given: --set 'time.start=2026-03-02 06:00'
# exit 3: 8 kWh short of energy_min
time: {start: 2026-03-02 05:00, step: 1h, periods: 4}
devices:
  car: {type: storage, net: home, energy_max: 48, energy_init: 20, charge_max: 12, discharge_max: 0, energy_min: {daily: {"07:00": 40, "08:00": 0}}}
  grid: {type: grid_tie, net: home, buy_price: [3, 2, 1, 1]}
---
# A reservoir's ceiling holds at both its ends, 01:00 and 02:00, so 8 go at 1 and only 2 at 5.
# expect: {"cost": -18, "state>lake.volume": [2, 2, 0]}
time: {start: 2026-03-02 00:00, periods: 3}
devices:
  lake: {type: reservoir, net: bus, volume_init: 10, volume_max: {daily: {"01:00": 2, "02:00": 10}}}
  market: {type: grid_tie, net: bus, buy_max: 0, sell_price: [1, 2, 5]}
---
# The room halves its lead over 0 °C each hour, and p kW add p / 2 degrees. It needs 20 °C at
# 07:00: from 16 it falls to 8, and 32 kW take it from 4 to 20. Holding that until 08:00 takes 20.
# expect: {"cost": 52.0, "state>room.temperature": [8.0, 20.0, 20.0]}
# Bands that do not overlap cannot both hold at 07:00, so the earlier does: 36 kW take 2 °C to 20.
# given: --set 'devices.room.temperature_max={daily: {"00:00": 17, "07:00": 22}}'
# expect: {"cost": 36.0}
# exit 0: do not overlap
# A target is as hard with a comfort_cost as without.
# given: --set 'devices.room.targets=[{at: "07:00", temperature_min: 20}]' --set devices.room.comfort_cost=0
# expect: {"cost": 32.0}
# Heating before 06:00 is cheapest for 06:30, when (8 + p / 2) / √2 = 10.
# given: --set 'devices.room.targets=[{at: "06:30", temperature_min: 10}]' --set devices.room.temperature_min=null
# expect: {"cost": 12.284271}
time: {start: 2026-03-02 05:00, periods: 3}
devices:
  room: {type: thermal_load, net: home, conductance: 1, heat_capacity: 1.4426950408889634, ambient: 0, temperature_init: 16, temperature_min: {daily: {"07:00": 20, "08:00": -50}}}
  grid: {type: grid_tie, net: home, buy_price: 1}
---
# 30 kWh by 07:00: 12 at 1 and 8 at 2. The hour at 0.5 comes too late.
# expect: {"cost": 28, "power>car": [8, 12, 0, 0]}
# given: policy --method sddp
# expect: {"cost": 28}
# A controller that looks one hour ahead waits as long as it can: 8 at 1 and 12 at 3.
# given: simulate --set control.horizon=1h
# expect: {"cost": 44, "power>car": [0, 8, 12, 0], "warnings": []}
# By 07:30, half of the cheap hour has passed: 6 kWh from it, with 6 more after, 12 at 1 and 2 at 2.
# given: --set devices.car.targets.0.at=07:30
# expect: {"cost": 22, "power>car": [2, 12, 0, 12]}
# given: --set 'devices.car.targets.0.at=2026-03-02 06:00'
# expect: {"cost": 28}
# given: --set devices.car.targets.0.at=1
# exit 3: 8 kWh short of targets.energy_min (30)
# given: --set devices.car.targets.0.at=12:00
# exit 0: targets has no effect at '12:00'
# given: --set devices.car.targets.0.energy_min=80
# exit 2: above the device's energy_max of 48
# given: --set devices.car.targets.0.energy_min=null
# exit 2: without a level
time: {start: 2026-03-02 04:00, step: 1h, periods: 4}
devices:
  car: {type: storage, net: home, energy_max: 48, energy_init: 10, charge_max: 12, discharge_max: 0, targets: [{at: "07:00", energy_min: 30}]}
  grid: {type: grid_tie, net: home, buy_price: [2, 1, 3, 0.5]}
---
# Clock times repeat daily, and the last one is the run's end: full at noon and empty at midnight.
# expect: {"state>tank.energy": [6, 0, 6, 0]}
time: {start: 2026-03-02 00:00, step: 12h, periods: 4}
devices:
  tank: {type: storage, net: home, energy_max: 6, targets: [{at: "12:00", energy_min: 6}, {at: "00:00", energy_max: 0}]}
  grid: {type: grid_tie, net: home, buy_price: 1}
