# Solar with storage sells to the grid under uncertain weather, from history to policy to real days.
#   netwatt policy model.yaml --method sdp --save policy.json
#   netwatt simulate model.yaml --policy policy.json
#   netwatt step model.yaml --policy policy.json --state site.state --at "2026-06-30 12:00"
#
# After Moura, "Optimal Energy Management", example 7.2. Sunshine and temperature each become a
# Markov chain by time of day, fitted to the 60 days before the start. The policy is then run on
# the three days that follow, which it has not seen.
format: 1
name: Solar with storage
units: {power: kW, currency: EUR}
time: {start: 2026-06-30 00:00, step: 3h, periods: 24}
data: {weather: weather.csv}
devices:
  panels:
    type: renewable
    net: site
    solar: {irradiance: sky.sun, temperature: air.temperature, area: 30, efficiency: 0.2, temperature_coefficient: -0.004}
  battery:
    type: storage
    net: site
    energy_max: 15
    energy_init: 5
    energy_final_min: 4.5
    energy_final_max: 5.5
    charge_max: 4
    discharge_max: 4
    charge_efficiency: 0.92
  grid:
    type: grid_tie
    net: site
    buy_max: 1
    buy_price: 0.35
    sell_max: 3
    sell_price: {daily: {"00:00": 0.06, "06:00": 0.14, "09:00": 0.04, "18:00": 0.22, "21:00": 0.09}}
random:
  sky: {history: weather, method: markov, levels: 4, observed: weather}
  air: {history: weather, method: markov, levels: 2, observed: weather}
policy: {paths: 100, iterations: 10}
