# A charger is off or takes 2 kW or more. Without the rule, 5 kWh go as 4 and 1.
# With it, 3 and 2 cost 3 + 4 = 7, and the third hour is dearer.
# expect: {"status": "optimal", "cost": 7, "power>car": [3, 2, 0]}
# given: simulate
# expect: {"cost": 7}
# given: --set devices.car.power_min=1
# expect: {"cost": 6, "power>car": [4, 1, 0], "price>home": [1, 2, 5]}
# With one phase it takes 0.5 to 0.8 kW, and with three 3 to 4. That leaves 4, 0.5, 0.5 for 7.5.
# given: --set devices.car.power_min=null --set "devices.car.power_ranges=[[3, 4], [0.5, 0.8]]"
# expect: {"cost": 7.5, "power>car": [4, 0.5, 0.5]}
# At 4 kW or nothing, 1 kWh is left over.
# given: --set devices.car.power_min=4
# exit 3: 'car' | 1 kWh short of energy
# given: --set devices.car.power_min=4 --set devices.car.unmet_cost=10
# expect: {"cost": 14, "metrics>car.unmet": 1, "state>car.unmet": [0, 0, 1]}
# given: --set devices.car.power_min=5
# exit 2: power_min is 5, above power_max at 4
# given: --set "devices.car.power_ranges=[[1, 2]]"
# exit 2: power_ranges cannot be combined with power_min
# given: --set devices.car.power_min=null --set "devices.car.power_ranges=[[2, 1]]"
# exit 2: a range from 2 down to 1
# given: --set devices.car.power_min=null --set "devices.car.power_ranges=[1, 2]"
# exit 2: not two powers | [[1.4, 3.7], [4.1, 11]]
# given: --set devices.car.energy=null
# exit 2: energy is missing | sessions
devices:
  car: {type: deferrable_load, net: home, energy: 5, power_min: 2, power_max: 4}
  grid: {type: grid_tie, net: home, buy_price: [1, 2, 5]}
---
# A pump runs for three hours at 1 kW. The cheapest hours cost 3, and take three starts.
# expect: {"cost": 3, "metrics>pump.starts": 3}
# Two hours at a time leave one run of three: 1 + 4 + 1.
# given: --set devices.pump.commitment.min_up=2h
# expect: {"cost": 6, "state>pump.on": [1, 1, 1, 0, 0, 0]}
# given: simulate --set devices.pump.commitment.min_up=2h
# expect: {"cost": 6}
# At 4 for each start, one run costs 10, two 14 and three 15.
# given: --set devices.pump.commitment.startup_cost=4
# expect: {"cost": 10}
# A run must end with its window, and two hours fit only as 5 + 1.
# given: --set devices.pump.commitment.min_up=2h --set devices.pump.start=3 --set devices.pump.end=5 --set devices.pump.energy=2
# expect: {"cost": 6, "state>pump.on": [0, 0, 0, 1, 1, 0]}
devices:
  pump: {type: deferrable_load, net: home, energy: 3, power_min: 1, power_max: 1, commitment: {}}
  grid: {type: grid_tie, net: home, buy_price: [1, 4, 1, 5, 1, 9]}
---
# A soft start: 1 kW in the first hour and 1 kW in the last, so 4 kWh take three hours.
# expect: {"power>pump": [1, 2, 1, 0]}
devices:
  pump:
    type: deferrable_load
    net: home
    energy: 4
    power_min: 1
    power_max: 4
    end: 3
    commitment: {startup_max: 1, shutdown_max: 1, min_down: 4h}
  grid: {type: grid_tie, net: home, buy_price: [1, 2, 3, 4]}
---
# The van has half of the first hour and all of the second: 2 kWh at 1, and 3 at 3.
# The taxi takes at most 2 kW: 1 kWh at 3, and 2 at 2. The third row lies in another month.
# expect: {"cost": 18, "power>cars": [2, 4, 2, 0]}
# given: simulate
# expect: {"cost": 18, "power>cars": [2, 4, 2, 0]}
# A plan of one hour delivers only what the rest of a session could not.
# given: simulate --set control.horizon=1h
# expect: {"cost": 20, "power>cars": [1, 5, 2, 0]}
# given: solve --method dp
# expect: {"cost": 18}
# Each session has the least power by itself, so the taxi takes 1.5 kW twice.
# given: --set devices.cars.power_min=1.5
# expect: {"cost": 18.5, "power>cars": [2, 4.5, 1.5, 0]}
# Energy at 3 is not worth buying.
# given: --set devices.cars.unmet_cost=2.5
# expect: {"cost": 16, "state>cars.unmet": [0, 3, 1, 0]}
# given: simulate --set devices.cars.unmet_cost=2.5 --set control.horizon=1h
# expect: {"metrics>cars.unmet": 5, "cost": 17.5}
# given: --set devices.cars.power_max=3
# exit 2: sessions.csv:2 | cannot get its energy of 5 | 1.5 h at a power_max of 3 give 4.5
# given: --set "devices.cars.power_max=[4, 2, 4, 4]"
# exit 3: sessions.csv:2 | 1 kWh short of energy
# given: --set devices.cars.energy=5
# exit 2: energy cannot be combined with sessions
time: {start: 2026-06-01 08:00, step: 1h, periods: 4}
devices:
  cars: {type: deferrable_load, net: depot, sessions: sessions.csv, power_max: 4}
  grid: {type: grid_tie, net: depot, buy_price: [1, 3, 2, 9]}
---
# Sessions as a list, by periods and by the clock. The second repeats on the next day.
# expect: {"power>cars": [0.25, 0.5, 0, 0.5]}
# given: --set devices.cars.sessions.0.end=0
# exit 2: sessions.0 | not after start
# given: --set devices.cars.sessions.0.energy=-1
# exit 2: sessions.0: energy is -1
# given: --set devices.cars.sessions.1.start=noon
# exit 2: sessions.1: start is 'noon', which is no time
time: {start: 2026-06-01, step: 12h, periods: 4}
devices:
  cars:
    type: deferrable_load
    net: depot
    sessions: [{start: 0, end: 2, energy: 3}, {start: "12:00", end: "18:00", energy: 6}]
  grid: {type: grid_tie, net: depot, buy_price: [1, 2, 3, 4]}
---
# With a = 1/2, the temperature moves half way to 10 + (2 p + gain - drain) / 0.1 in each hour.
# To stay at 20 takes 1 kW of heat, so p = (1 + drain - gain) / 2.
# expect: {"power>room": [0.5, 1.0, 0.25]}
# At 0.5 kW or more, the last hour ends half way to 25.
# given: --set devices.room.power_min=0.5
# expect: {"power>room": [0.5, 1.0, 0.5], "state>room.temperature": [20.0, 20.0, 22.5]}
# given: --set devices.room.power_min=0.5 --set devices.room.power_max=null
# exit 2: power_min needs a finite power_max
devices:
  room:
    type: thermal_load
    net: home
    power_max: 1
    cop: 2
    conductance: 0.1
    heat_capacity: 0.14426950408889634
    ambient: 10
    temperature_init: 20
    temperature_min: 20
    drain: [0, 1, 0]
    gain: [0, 0, 0.5]
  grid: {type: grid_tie, net: home, buy_price: 1}
---
# A unit of gas at 1 gives 0.4 of power, and heat that the boiler would make at 1. It needs 0.1 of
# water at 1. It pays at a power price of 3, up to the heat that is wanted: 10, and then 4.
# The hours cost 6 + 5, 10 + 1 + 3 and 4 + 0.4 + 10.2.
# expect: {"power>chp.from": [0, 10, 4], "power>chp.heat": [0, -5, -1], "power>chp.water": [0, 1, 0.4], "cost": 39.6}
# given: --set devices.chp.power_min=5
# expect: {"power>chp.from": [0, 10, 0], "cost": 41}
# Each hour on costs more than the 1.4 that the last one gains.
# given: --set devices.chp.power_min=1 --set devices.chp.cost_fixed=2
# expect: {"power>chp.from": [0, 10, 0], "cost": 43}
# It must be at 7 to come down to 4, and so at 4 before that.
# given: --set devices.chp.ramp_up=3 --set devices.chp.ramp_down=3
# expect: {"power>chp.from": [4, 7, 4]}
# given: --set devices.chp.power_floor=2
# expect: {"power>chp.from": [2, 10, 4]}
# A limit on what a converter produces counts its `to`.
# given: --set "limits={cap: {produced: {chp: 1}, max: 2}}"
# expect: {"power>chp.to": [0, -2, 0]}
# given: --set devices.chp.outputs.site=0.1
# exit 2: joins net 'site' twice
# given: --set devices.chp.outputs=0.5
# exit 2: outputs is 0.5 | {heat: 0.4}
devices:
  gas: {type: generator, net: gas, cost_linear: 1}
  well: {type: generator, net: water, cost_linear: 1}
  chp: {type: converter, from: gas, to: site, power_max: 20, efficiency: 0.4, outputs: {heat: [0.5, 0.5, 0.25], water: -0.1}}
  boiler: {type: generator, net: heat, cost_linear: 1}
  heating: {type: fixed_load, net: heat, power: [5, 5, 1]}
  building: {type: fixed_load, net: site, power: 5}
  grid: {type: grid_tie, net: site, buy_price: [1.2, 3, 3]}
---
# The battery gets only the 2 kW of surplus, so one more unit of load then costs the evening's 5.
# expect: {"cost": 11, "power>battery": [0, 2, -2], "price>home": [1, 5, 5]}
# given: simulate
# expect: {"cost": 11}
# given: solve --method dp --set policy.grid=5
# expect: {"cost": 11}
# given: --set devices.battery.charge_from_grid=true
# expect: {"cost": 3}
# At one price both ways, it still buys nothing while it charges.
# given: --set "devices.grid.sell_price=[1, 2, 5]"
# expect: {"cost": 11, "power>battery": [0, 2, -2]}
# given: --set "devices.spare={type: grid_tie, net: home, buy_price: 9, sell_max: 0}"
# exit 2: charge_from_grid needs one meter | grid and spare
# given: --set "devices.spare={type: grid_tie, net: home, buy_price: 9, sell_max: 0}" --set devices.battery.meter=grid
# expect: {"cost": 11}
# given: --set devices.battery.meter=grit
# exit 2: 'grit', which is no grid_tie | Did you mean 'grid'
# A store that starts too low cannot be made to fill up from the grid.
# given: --set devices.battery.energy_min=1
# expect: {"power>battery": [0, 2, -2]}
devices:
  battery: {type: storage, net: home, energy_max: 4, charge_from_grid: false}
  house: {type: fixed_load, net: home, power: [1, 1, 4]}
  sun: {type: renewable, net: home, available: [0, 3, 0]}
  grid: {type: grid_tie, net: home, buy_price: [1, 2, 5]}
---
# Each home's battery looks at its own meter. It may cover the load, but sell nothing.
# expect: {"cost": 0, "power>a/battery": [-1, -1], "power>b/battery": [-2, -2]}
devices:
  a:
    type: group
    devices:
      battery: {type: storage, net: home, energy_max: 9, energy_init: 9, discharge_to_grid: false}
      house: {type: fixed_load, net: home, power: 1}
      grid: {type: grid_tie, net: home, buy_price: 3, sell_price: 2}
  b:
    type: group
    devices:
      battery: {type: storage, net: home, energy_max: 9, energy_init: 9, discharge_to_grid: false}
      house: {type: fixed_load, net: home, power: 2}
      grid: {type: grid_tie, net: home, buy_price: 3, sell_price: 2}
time: {periods: 2}
---
# The limit at a period's end binds: p = 8 - E' with E' = E + p, so each hour halves what is empty.
# expect: {"power>battery": [4, 2, 1]}
# given: policy --method sddp
# expect: {"cost": -63.0}
# A step: 3 kW up to 4 kWh, and 1 kW above. Only a period that ends by the step may take more than
# 1 kW, so at most 5 kWh fit. The cheaper hours come first.
# given: --set "devices.battery.charge_curve=[[0, 3], [4, 3], [4, 1], [8, 1]]" --set "devices.grid.buy_price=[1, 2, 3]"
# expect: {"power>battery": [3, 1, 1]}
# A rising curve binds at the period's start: 1 kW when empty, then 2, then 4.
# given: --set "devices.battery.charge_curve=[[0, 1], [7, 8]]"
# expect: {"power>battery": [1, 2, 4]}
# A store below its least level returns as fast as the curve lets it.
# given: --set devices.battery.energy_min=6.5 --set devices.battery.final_value=0
# expect: {"power>battery": [4.0, 2.0, 0.5]}
# given: --set "devices.battery.charge_curve=[[4, 1], [2, 1]]"
# exit 2: has a point at 2 after one at 4
# given: --set devices.battery.energy_max=null
# exit 2: charge_curve needs a finite energy_max
time: {periods: 3}
devices:
  battery: {type: storage, net: home, energy_max: 8, final_value: 10, charge_curve: [[0, 8], [8, 0]]}
  grid: {type: grid_tie, net: home, buy_price: 1}
---
# Running for 0.5 kW would use 1 kWh worth 2, and buying costs 1.5. So it serves only the 3 kW.
# expect: {"power>battery": [-3, 0], "state>battery.energy": [4.5, 4.5]}
# given: --set devices.battery.running_loss=0
# expect: {"power>battery": [-3, -0.5]}
# given: --set devices.battery.running_loss=0 --set devices.battery.discharge_min=1
# expect: {"power>battery": [-3, 0]}
# It loses nothing while it rests, even if its energy is worth nothing.
# given: --set devices.battery.final_value=0 --set "devices.house.power=[3, 0]"
# expect: {"state>battery.energy": [4.5, 4.5]}
# given: --set devices.battery.switching=free
# exit 2: running_loss needs a store that runs one way
devices:
  battery: {type: storage, net: home, energy_max: 8, energy_init: 8, final_value: 2, running_loss: 0.5}
  house: {type: fixed_load, net: home, power: [3, 0.5]}
  grid: {type: grid_tie, net: home, buy_price: 3, sell_max: 0}
---
# Half full, the battery can give only 2 kW, so it sells no more reserve than that.
# expect: {"cost": -2, "state>backup.sold": [2]}
time: {periods: 1}
devices:
  battery: {type: storage, net: bus, energy_max: 10, energy_init: 5, discharge_curve: [[0, 0], [10, 4]], reserve: {}}
  house: {type: fixed_load, net: bus, power: 0}
reserves:
  backup: {price: 1}
---
# A curve holds beside a size: more than 2 kW is of no use, however cheap.
# expect: {"power>battery": [2]}
time: {periods: 1}
sizes: {inverter: {cost: 1, max: 9}}
devices:
  battery: {type: storage, net: bus, energy_max: 10, final_value: 5, charge_max: {size: inverter}, charge_curve: [[0, 2], [10, 2]]}
  grid: {type: grid_tie, net: bus, buy_price: 1}
