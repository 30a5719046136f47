# How many panels, and how large a battery, pay for a home, from a year of its meter's readings.
#   netwatt solve model.yaml --out sized
format: 1
name: Solar and a battery for a metered home
units: {power: kW, currency: EUR}
data:
  meter: {file: meter.csv}   # Wh in each hour, which is the mean power in W
  sun: {file: sun.csv}       # W from each kW of panels
sizes:
  panels: {capital: 1100, life: 25y, interest: 0.04, max: 9}
  cells: {capital: 450, life: 15y, interest: 0.04}
devices:
  house: {type: fixed_load, net: home, power: {column: meter.value, scale: 0.001}}
  solar:
    type: renewable
    net: home
    available: {size: panels, per_unit: {column: sun.value, scale: 0.001}}
  battery:
    type: storage
    net: home
    energy_max: {size: cells}
    charge_max: {size: cells, per_unit: 0.5}
    discharge_max: {size: cells, per_unit: 0.5}
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
  grid: {type: grid_tie, net: home, buy_price: 0.33, sell_price: 0.04}
