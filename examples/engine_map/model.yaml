# A hybrid bus whose engine is efficient only when it works hard, by dynamic programming.
#   netwatt solve model.yaml --method dp
#
# The engine's map is not convex, so the best plan runs it in bursts near its best point and
# drives on the battery in between.
format: 1
name: Hybrid bus
units: {power: kW, currency: EUR}
time: {step: 1min}
devices:
  wheels:
    type: fixed_load
    net: bus
    power: [12, 35, 48, 20, 4, 4, 30, 62, 75, 58, 22, 6, 4, 18, 40, 26, 8, 4, 28, 10]
  engine:
    type: engine
    net: bus
    fuel_price: 0.17
    efficiency: [[10, 0.17], [30, 0.27], [60, 0.38], [90, 0.34]]
  battery:
    type: storage
    net: bus
    energy_max: 3
    energy_init: 1.5
    energy_final: initial
    charge_max: 50
    discharge_max: 50
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
policy: {grid: 31}
