# A hybrid car splits each second's power between engine and battery; the cost is grams of fuel.
#   netwatt solve model.yaml --out results
# After Moura, "Optimal Energy Management", on a made-up drive through town.
format: 1
name: Hybrid car
units: {power: kW, currency: g}
time: {step: 1s}
data: {drive: drive.csv}
devices:
  wheels: {type: fixed_load, net: shaft, power: drive.power}
  brakes: {type: dissipator, net: shaft}
  engine: {type: generator, net: shaft, power_max: 35, cost_linear: 360}
  battery:
    type: storage
    net: shaft
    energy_min: 0.36
    energy_max: 0.84
    energy_init: 0.6
    energy_final_min: 0.57
    energy_final_max: 0.63
    charge_max: 15
    discharge_max: 15
