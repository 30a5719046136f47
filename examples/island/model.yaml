# Two homes charge their batteries ahead of line works, to stay off the grid as long as they can.
#   netwatt solve model.yaml
#   netwatt simulate model.yaml --method admm
format: 1
name: Off the grid for line works
time: {start: 2026-06-01 08:00, step: 1h, periods: 16}
devices:
  farm:
    type: group
    ports: [lane]
    devices:
      house: {type: fixed_load, net: lane, power: {daily: {"06:00": 1.5, "17:00": 3, "22:00": 1}}}
      solar: {type: renewable, net: lane, available: {daily: {"09:00": 3, "16:00": 0}}}
      battery: {type: storage, net: lane, energy_max: 14, charge_max: 4, discharge_max: 4}
  cottage:
    type: group
    ports: [lane]
    devices:
      house: {type: fixed_load, net: lane, power: {daily: {"06:00": 0.5, "18:00": 1.5}}}
      battery: {type: storage, net: lane, energy_max: 5, charge_max: 2, discharge_max: 2}
  line: {type: feeder, net: lane, flatten: 1, island: {start: 2026-06-01 15:00}}
