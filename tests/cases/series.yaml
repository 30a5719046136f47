# Friday's last rate runs on into Saturday; a period across a change gets the mean.
# expect: {"price>bus": [3, 1, 4, 7]}
# given: --set 'devices.plant.cost_linear.daily={"25:00": 1}'
# exit 2: '25:00' is no time
time: {start: 2026-01-02 20:00, step: 2h, periods: 4}
devices:
  plant: {type: generator, net: bus, cost_linear: {daily: {"06:00": 5, "21:00": 1}, weekend: {"01:00": 7}}}
  town: {type: fixed_load, net: bus, power: 1}
---
# A bad value in a table is named with its file and line, and can be clipped.
# exit 2: available is -0.01, but must be at least 0 | meter.csv:2 | min: 0
# given: --set "devices.solar.available={column: meter.pv, scale: 2, offset: -1, min: 0, max: 6}"
# expect: {"power>solar": [0, -6]}
data: {meter: {file: meter.csv, time: none}}
devices:
  solar: {type: renewable, net: bus, available: meter.pv}
  grid: {type: grid_tie, net: bus, buy_price: 2, sell_price: 1}
---
# exit 2: model.yaml:17: | has 3 values, but the model has 2 periods
# given: --set "devices.town.power=5 kW"
# exit 2: power is '5 kW', but must be a series
# given: --set devices.town.power=.inf
# exit 2: power is inf
# given: --set devices.town.type=fixed_laod
# exit 2: Did you mean 'fixed_load'?
# given: --set devices.town.net=null
# exit 2: 'net' is missing
# given: --set devcies=1
# exit 2: Did you mean 'devices'?
# given: --set format=2
# exit 2: reads a model up to format 1
# given: --set units.power=kw
# exit 2: Did you mean 'kW'?
devices:
  town: {type: fixed_load, net: bus, power: [1, 2, 3]}
  plant: {type: generator, net: bus, cost_linear: [1, 2]}
---
# exit 2: model.yaml:4: | 'town' is given twice
devices:
  town: {type: fixed_load, net: bus, power: 1}
  town: {type: generator, net: bus}
---
# exit 2: model.yaml: | not valid YAML
devices:
  town: {type: fixed_load, net: bus, power: [1, 2}
---
# A map can take another's keys.
# expect: {"cost": 7}
devices:
  a: &plant {type: generator, net: bus, power_max: 1, cost_linear: 3}
  b: {<<: *plant, cost_linear: 4}
  town: {type: fixed_load, net: bus, power: 2}
---
# Clipping would flatten a column that has the other sign.
# exit 2: counts the other way | {column: signs.flow, scale: -1}
# given: --set "devices.solar.available={column: signs.flow, scale: -1}"
# expect: {"power>solar": [-1, -2]}
data: {signs: conventions.csv}
devices:
  solar: {type: renewable, net: bus, available: signs.flow}
  grid: {type: grid_tie, net: bus, buy_price: 2, sell_price: 1}
---
# Or one that is in percent.
# exit 2: in percent | {column: signs.percent, scale: 0.01}
data: {signs: conventions.csv}
devices:
  link: {type: converter, from: street, to: home, efficiency: signs.percent}
  house: {type: fixed_load, net: home, power: 1}
  grid: {type: grid_tie, net: street, buy_price: 1}
