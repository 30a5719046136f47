# A tonne less moves 2 kWh from coal to gas, which costs 4.
# expect: {"cost": 36, "limit_price>co2": 4, "price>bus": [5, 5]}
# given: --set limits.co2.per=period --set "limits.co2.max=[6, 20]"
# expect: {"power>coal": [-2, -10], "limit_price>co2": [4, 0]}
# given: --set "limits.co2={produced: {gas: 1}, min: 5}"
# expect: {"cost": 30, "limit_price>co2": 2}
# given: --set limits.co2.max=9
# exit 3: limit 'co2' | 1 beyond max
# given: --set "limits.co2.produced={cole: 1}"
# exit 2: Did you mean 'coal'?
# given: --set limits.co2.max=null
# exit 2: has no bound
time: {periods: 2}
devices:
  coal: {type: generator, net: bus, cost_linear: 1}
  gas: {type: generator, net: bus, cost_linear: 3}
  city: {type: fixed_load, net: bus, power: 10}
limits:
  co2: {produced: {coal: 1, gas: 0.5}, max: 16}
---
# Costs are discounted from each period's start; prices and payments are not.
# expect: {"cost": 10, "device_cost>plant": 10, "price>bus": [4, 4], "payment>town": 16}
time: {step: 2h, periods: 2}
discount: {factor: 0.5, per: 1h}
devices:
  plant: {type: generator, net: bus, cost_linear: 4}
  town: {type: fixed_load, net: bus, power: 1}
---
# A copy for each row, on the street that its row names; the limit counts all their rooftops.
# expect: {"price>north": [1, 1], "price>south": [2, 2], "power>homes/007/house": [12, 4], "power>homes/007/annex/solar": [-1, -1], "limit_price>roofs": 1}
# given: --set devices.homes.for_each=homes_with_gap.csv --set devices.homes.ports=null --set "devices.homes.devices={x: {type: fixed_load, net: n, power: $load}}"
# exit 2: homes_with_gap.csv:3 | '$load' is empty
# given: --set devices.homes.devices.house.power=$lod
# exit 2: no column 'lod' | Did you mean 'load'?
data: {meter: {file: meter.csv, time: none}}
devices:
  homes:
    type: group
    for_each: homes.csv
    ports: {inside: $street}
    devices:
      house: {type: fixed_load, net: inside, power: {column: meter.$name, scale: $load}}
      annex:
        type: group
        ports: [inside]
        devices:
          solar: {type: renewable, net: inside, available: $size}
  north: {type: generator, net: north, cost_linear: 1}
  south: {type: generator, net: south, cost_linear: 2}
limits:
  roofs: {produced: {homes/*/annex: 1}, max: 3}
---
# Nets that are not ports are private.
# expect: {"price>site/bus": [7], "price>bus": [1]}
# exit 0: none of its devices joins the port 'buss'
devices:
  site:
    type: group
    ports: [buss]
    devices:
      plant: {type: generator, net: bus, cost_linear: 7}
      load: {type: fixed_load, net: bus, power: 1}
  plant: {type: generator, net: bus, cost_linear: 1}
  load: {type: fixed_load, net: bus, power: 1}
---
# Storing costs 2 and saves 6 or 1. With a dear future at 1/4, that is worth 2.25: store.
# expect: {"cost": 2, "objective": 2, "scenarios>dear>power>battery": [1, -1], "scenarios>cheap>price>home>0": 2}
# At 1/10 it is worth 1.5: wait.
# given: --set "scenarios.probabilities={dear: 0.1, cheap: 0.9}"
# expect: {"cost": 1.5, "scenarios>dear>cost": 6, "payment>house": 1.5}
# The worst fifth then costs 3.5, so a weight of 0.2 gives 1.9, and one of 0.5 more than 2.
# given: --set "scenarios.probabilities={dear: 0.1, cheap: 0.9}" --set "scenarios.risk={cvar: 0.2, weight: 0.2}"
# expect: {"objective": 1.9, "cost": 1.5, "scenarios>cheap>price>home>1": 1, "scenarios>dear>price>home>1": 6}
# given: --set "scenarios.probabilities={dear: 0.1, cheap: 0.9}" --set "scenarios.risk={cvar: 0.2, weight: 0.5}"
# expect: {"objective": 2, "power>battery": [1, -1]}
# given: --set "scenarios.probabilities={dear: 0.1, cheap: 0.9}" --set scenarios.risk=worst_case
# expect: {"objective": 2}
# Knowing the future: 2 / 4 + 3 / 4.
# given: --set scenarios.shared_periods=0
# expect: {"cost": 1.25}
# given: --set scenarios.probabilities.dear=0.5
# exit 2: probabilities sum to 1.25
# given: --set devices.grid.buy_price.scenarios.dear=null
# exit 2: 'dear' is missing
devices:
  house: {type: fixed_load, net: home, power: [0, 1]}
  battery: {type: storage, net: home, energy_max: 1}
  grid: {type: grid_tie, net: home, buy_price: {scenarios: {dear: [2, 6], cheap: [2, 1]}}}
scenarios:
  probabilities: {dear: 0.25, cheap: 0.75}
---
# Inputs that differ in a shared period: one decision must fit both, at the expected price.
# expect: {"scenarios>windy>power>wind": [-2, -6], "scenarios>windy>state>wind.curtailed": [4, 0], "scenarios>calm>price>bus": [3, 2], "scenarios>windy>price>bus": [3, 4], "cost": 40}
# given: --set "devices.town.power={scenarios: {calm: 10, windy: 9}}"
# exit 3: 'town' | shared_periods
time: {periods: 2}
devices:
  town: {type: fixed_load, net: bus, power: 10}
  wind: {type: renewable, net: bus, available: {scenarios: {calm: 2, windy: 6}}}
  gas: {type: generator, net: bus, cost_linear: {scenarios: {calm: 2, windy: 4}}}
scenarios:
  probabilities: {calm: 0.5, windy: 0.5}
---
# An outage is a scenario, and a conflict names it.
# exit 3: 'town' is short of 3 kW in period 1 of scenario 'storm'
devices:
  plant: {type: generator, net: hill, cost_linear: 1}
  link: {type: line, from: hill, to: town, available: {scenarios: {fair: 1, storm: [1, 0]}}}
  diesel: {type: generator, net: town, cost_linear: 9, power_max: 2}
  city: {type: fixed_load, net: town, power: 5}
scenarios:
  probabilities: {fair: 0.9, storm: 0.1}
---
# The worst case does not depend on how the mild scenario sheds, but its cost does: 1 + 5.
# expect: {"scenarios>mild>device_cost>town": 6.0, "objective": 110.0}
time: {periods: 1}
devices:
  town:
    type: curtailable_load
    net: bus
    power: 4
    shed_levels: [{share: 0.25, cost: 1}, {share: 0.75, cost: 5}]
  gas: {type: generator, net: bus, power_max: 2, cost_quadratic: 1, cost_fixed: {scenarios: {mild: 0, harsh: 100}}}
scenarios:
  probabilities: {mild: 0.5, harsh: 0.5}
  risk: worst_case
---
# A spill in the shared period cannot depend on the scenario. Keeping 2 kWh saves 20 in one future,
# and forces a sale for 20 in the other, so 10 on average is the best. The feeder only makes the scenarios'
# first periods differ in what they look ahead to.
# expect: {"cost": 10}
time: {periods: 2}
devices:
  tank: {type: storage, net: a, energy_max: 2, inflow: [2, 0]}
  load: {type: fixed_load, net: a, power: {scenarios: {short: [0, 2], long: [0, -2]}}}
  grid: {type: grid_tie, net: a, buy_price: 10, sell_price: -10}
  feeder: {type: feeder, net: b, flatten: 1}
  idle: {type: fixed_load, net: b, power: 0}
scenarios:
  probabilities: {short: 0.5, long: 0.5}
