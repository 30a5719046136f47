# A home with solar, battery, car and heat pump on hourly prices, from files as they are downloaded.
#   netwatt simulate model.yaml --out results
#   netwatt step model.yaml --state home.state --at 2026-04-13T18:00 --measured battery.energy=8
format: 1
name: Home on a dynamic tariff
units: {power: kW, currency: EUR}
time: {start: 2026-04-13, end: 2026-04-16, zone: Europe/Berlin}
data:
  meter: {file: inverter.csv, energy: all}
  market: {file: prices.csv, columns: {spot: Day-ahead Price}}
  weather: {file: weather.csv, zone: UTC}
devices:
  house: {type: fixed_load, net: home, power: {column: meter.consumption, scale: 0.001}}
  solar: {type: renewable, net: home, available: {column: meter.production, scale: 0.001}}
  battery:
    type: storage
    net: home
    energy_max: 10
    charge_max: 5
    discharge_max: 5
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
  car: {type: deferrable_load, net: home, energy: 12, power_max: 11, start: "18:00", end: "07:00"}
  heat_pump:
    type: thermal_load
    net: home
    power_max: 3
    cop: 3.5
    conductance: 0.2
    heat_capacity: 8
    ambient: weather.temperature_2m
    temperature_init: 20
    temperature_min: 20
    temperature_max: 22
    comfort_cost: 1
  grid:
    type: grid_tie
    net: home
    buy_price: {column: market.spot, scale: 0.001, offset: 0.18}
    sell_price: 0.08
    buy_max: 14
forecasts:
  meter.*: {method: auto}
  market.spot: {method: auto, published: "13:00"}
