# Two regions with a cascade, wind and sun from the weather, a cap on their share, and a carbon budget.
#   netwatt solve model.yaml --out results
# After Lima, "Economic Dispatch with Renewables".
format: 1
name: Hydro valley
units: {power: MW, currency: USD}
time: {start: 2026-04-01 00:00, step: 3h, periods: 8}
devices:
  upper: {type: reservoir, net: valley, volume_max: 400, volume_init: 250, volume_final_min: 200, inflow: 6, turbine_max: 20, curve: [[0, 0], [12, 14], [20, 20]], downstream: lower}
  lower: {type: reservoir, net: valley, volume_max: 80, volume_init: 40, volume_final_min: 40, inflow: 1, turbine_max: 18, productivity: 0.6}
  wind:
    type: renewable
    net: valley
    wind: {speed: [9, 11, 12, 8, 6, 5, 7, 10], area: 45000, efficiency: 0.42, rated: 18, cut_in: 3, cut_out: 25}
  tie: {type: line, from: valley, to: coast, power_max: 35, loss_quadratic: 0.001}
  solar:
    type: renewable
    net: coast
    solar: {irradiance: [0, 0, 220, 720, 780, 330, 0, 0], area: 90000, efficiency: 0.2}
  coal: {type: generator, net: coast, power_max: 30, cost_linear: 35, ramp_up: 4, ramp_down: 4}
  gas: {type: generator, net: coast, power_max: 35, cost_linear: 70, cost_quadratic: 0.2}
  city:
    type: curtailable_load
    net: coast
    power: [42, 40, 58, 66, 64, 70, 78, 55]
    shed_levels: [{share: 0.05, cost: 400}, {share: 0.95, cost: 3000}]
limits:
  carbon: {produced: {coal: 0.95, gas: 0.4}, max: 600}
  share: {produced: {wind: 1, solar: 1}, consumed: {city: -0.3}, max: 0, per: period}
