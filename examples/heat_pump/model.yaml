# A winter day with a heat pump, a commuter's car and a charge on the peak.
#   netwatt solve model.yaml --out results
format: 1
name: Heat pump and car
units: {power: kW, currency: EUR}
time: {start: 2026-01-14 00:00, step: 30min, periods: 48, zone: Europe/Berlin}
devices:
  house: {type: fixed_load, net: home, power: {daily: {"06:00": 1, "09:00": 0.4, "17:00": 1.8, "23:00": 0.3}}}
  heating:
    type: thermal_load
    net: home
    mode: heating
    power_max: 3
    cop: {daily: {"09:00": 3.4, "18:00": 2.8}}
    conductance: 0.2
    heat_capacity: 6
    ambient: {daily: {"00:00": -4, "09:00": 1, "12:00": 4, "18:00": -1}}
    temperature_init: 20
    temperature_min: {daily: {"06:00": 20, "22:00": 18}}
    temperature_max: 23
  car:
    type: storage
    net: home
    energy_max: 50
    energy_min: 10
    energy_init: 20
    energy_final: initial
    charge_max: {daily: {"08:00": 0, "17:00": 11}}
    discharge_max: 0
    charge_efficiency: 0.92
    drain: {daily: {"08:00": 7, "09:00": 0, "16:00": 7, "17:00": 0}}
  washing: {type: shiftable_load, net: home, power: {daily: {"18:00": 1.5, "20:00": 0}}, delay: 4h, power_max: 2}
  grid:
    type: grid_tie
    net: home
    buy_price: {daily: {"06:00": 0.3, "16:00": 0.44, "21:00": 0.2}}
    demand_charge: 0.15
    billing: day
