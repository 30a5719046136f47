# An island plans for wind, calm, and a storm that cuts its cable.
#   netwatt solve model.yaml --out results
#   netwatt solve model.yaml --set "scenarios.risk={cvar: 0.1, weight: 0.5}"
#   netwatt solve model.yaml --set scenarios.risk=worst_case
format: 1
name: Island before a storm
units: {power: MW, currency: EUR}
time: {start: 2026-11-03 12:00, step: 2h, periods: 6}
devices:
  mainland: {type: generator, net: mainland, cost_linear: [95, 90, 70, 80, 70, 55]}
  cable: {type: line, from: mainland, to: island, power_max: 14, available: {scenarios: {windy: 1, calm: 1, storm: [1, 1, 0, 0, 0, 1]}}}
  wind:
    type: renewable
    net: island
    available: {scenarios: {windy: [4, 5, 9, 12, 12, 10], calm: [4, 5, 2, 1, 0, 0], storm: [4, 5, 12, 0, 0, 6]}}
  diesel: {type: generator, net: island, power_max: 5, cost_linear: 260}
  battery: {type: storage, net: island, energy_max: 24, energy_init: 4, charge_max: 6, discharge_max: 6, charge_efficiency: 0.9}
  town: {type: curtailable_load, net: island, power: [8, 8, 10, 11, 9, 7], shed_cost: 900}
scenarios:
  probabilities: {windy: 0.55, calm: 0.42, storm: 0.03}
  shared_periods: 2
