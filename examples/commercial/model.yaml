# A commercial site's quarter on a utility's rate, with a battery, car chargers, and heat and power.
#   netwatt solve model.yaml --out results
# The rate is made up, in the form that the US Utility Rate Database gives.
format: 1
name: Commercial site
units: {power: kW, currency: USD}
time: {start: 2026-05-01, end: 2026-08-01, step: 1h, zone: America/Los_Angeles}
data: {meter: meter.csv}
devices:
  building: {type: fixed_load, net: electricity, power: meter.load}
  solar: {type: renewable, net: electricity, available: meter.pv}
  battery:
    type: storage
    net: electricity
    energy_max: 400
    charge_max: 150
    discharge_max: 150
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    discharge_cost: 0.02
  cars: {type: deferrable_load, net: electricity, sessions: sessions.csv, power_max: 11}
  grid: {type: grid_tie, net: electricity, tariff: rate.json, holidays: [2026-05-25, 2026-07-03]}
  gas: {type: generator, net: gas, cost_linear: 0.055}
  chp: {type: converter, from: gas, to: electricity, power_max: 150, efficiency: 0.33, outputs: {heat: 0.45}}
  boiler: {type: converter, from: gas, to: heat, efficiency: 0.9}
  hot_water: {type: fixed_load, net: heat, power: meter.heat}
  tank: {type: storage, net: heat, energy_max: 300, charge_max: 100, discharge_max: 100, leakage: 0.005}
