# A solar home whose battery is steered by forecasts: a simulated week, and a live step.
#   netwatt simulate model.yaml --out results
#   netwatt step model.yaml --state state.json --at 2026-06-15T12:00 --measured battery.energy=6.5
format: 1
name: Solar home in closed loop
units: {power: kW, currency: EUR}
time: {start: 2026-06-15 00:00, step: 1h, zone: Europe/Berlin}
data: {meter: meter.csv}
devices:
  house: {type: fixed_load, net: home, power: meter.load}
  solar: {type: renewable, net: home, available: meter.pv}
  battery:
    type: storage
    net: home
    energy_max: 10
    energy_init: 3
    charge_max: 5
    discharge_max: 5
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
  grid:
    type: grid_tie
    net: home
    buy_price: {daily: {"00:00": 0.18, "06:00": 0.29, "17:00": 0.42, "21:00": 0.29}}
    sell_price: 0.08
forecasts:
  meter.*: {method: auto}
