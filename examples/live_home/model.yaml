# A home whose days are all alike, so that it can be served at any date without data.
# Run `netwatt serve model.yaml --state home.state`, and open http://127.0.0.1:8099/.
#   netwatt solve model.yaml --set time.start=2026-06-01 --set time.periods=96
format: 1
name: A home to serve
units: {power: kW, currency: EUR}
time: {step: 15min}
devices:
  house:
    type: fixed_load
    net: home
    power: {daily: {"00:00": 0.3, "06:30": 1.2, "08:30": 0.5, "17:00": 1.8, "22:00": 0.4}}
  solar:
    type: renewable
    net: home
    available: {daily: {"00:00": 0, "08:00": 0.6, "10:00": 1.6, "14:00": 0.6, "17:00": 0}}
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
control: {horizon: 24h}
