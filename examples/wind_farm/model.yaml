# A wind farm that delivers a steady 8 MW with a battery and gas, in closed loop on forecasts.
#   netwatt forecast model.yaml
#   netwatt simulate model.yaml --out results
#   netwatt simulate model.yaml --set control.scenarios=1
# After Moehle, Busseti, Boyd and Wytock, "Dynamic Energy Management", on made-up wind.
format: 1
name: Wind farm under contract
units: {power: MW, currency: USD}
time: {start: 2026-02-16 00:00, step: 1h, periods: 312}
data: {site: site.csv}
devices:
  wind: {type: renewable, net: bus, available: site.wind}
  gas: {type: generator, net: bus, power_max: 12, cost_linear: 40, cost_quadratic: 0.5}
  battery:
    type: storage
    net: bus
    energy_max: 100
    energy_init: 50
    energy_final_min: 50
    charge_max: 10
    discharge_max: 10
  contract: {type: fixed_load, net: bus, power: 8}
forecasts:
  site.wind: {method: auto, min: 0, max: 16}
