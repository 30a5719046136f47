# A home with solar panels, a battery and a car, on a tariff that is dear in the evening.
#   netwatt solve model.yaml --out results
format: 1
name: Home with solar, battery and car
units: {power: kW, currency: EUR}
time: {start: 2026-06-01 00:00, step: 15min, periods: 96, zone: Europe/Berlin}
data: {meter: meter.csv}
devices:
  house: {type: fixed_load, net: home, power: meter.load}
  solar: {type: renewable, net: home, available: meter.pv}
  battery:
    type: storage
    net: home
    energy_max: 10
    energy_init: 3
    energy_final: initial
    charge_max: 5
    discharge_max: 5
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
  car: {type: deferrable_load, net: home, energy: 15, power_max: 7.4, start: "00:00", end: "07:00"}
  grid:
    type: grid_tie
    net: home
    buy_price: {daily: {"00:00": 0.18, "06:00": 0.29, "17:00": 0.42, "21:00": 0.29}}
    sell_price: 0.08
