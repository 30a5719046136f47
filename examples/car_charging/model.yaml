# A plug-in car charges by midnight; its internal resistance makes it spread the current.
#   netwatt solve model.yaml
# After Moura, "Optimal Energy Management". The loss is R / V², for 1.1 ohm and 363 V.
format: 1
name: Charging with resistive losses
units: {power: kW, currency: USD}
time: {start: 2026-01-05 16:00, step: 15min, periods: 32}
devices:
  car:
    type: storage
    net: home
    energy_max: 4.5
    energy_init: 1
    energy_final_min: 4.5
    charge_max: 3.5
    discharge_max: 0
    loss_quadratic: 0.00835
  grid: {type: grid_tie, net: home, buy_price: {daily: {"14:00": 0.26, "17:00": 0.41, "21:00": 0.115, "23:00": 0.112}}}
