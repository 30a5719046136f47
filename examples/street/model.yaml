# A street of homes whose batteries flatten its demand, while each home keeps its data to itself.
#   netwatt solve model.yaml --method admm --out results
#   netwatt simulate model.yaml --method cooperative --set distributed.rounds=3
#   netwatt solve model.yaml --method dual-ascent --set distributed.negotiation.base_price=30
format: 1
name: A street of sixteen homes
units: {power: kW, currency: ct}
time: {start: 2026-06-01 00:00, step: 1h, periods: 96}
data: {demand: demand.csv}  # Each home's load less its solar power.
devices:
  homes:
    type: group
    for_each: homes.csv
    ports: [street]
    devices:
      house: {type: fixed_load, net: street, power: demand.$name}
      battery:
        type: storage
        net: street
        energy_max: $capacity
        energy_init: 1
        charge_max: $rate
        discharge_max: $rate
  substation: {type: feeder, net: street, flatten: 1}
control: {horizon: 24h}
