# Tomorrow's unit commitment, with ramps, start-up costs, spinning reserve and a carbon cap.
#   netwatt solve model.yaml --gap 0.001
# The study follows Lima, "Economic Dispatch with Renewables". The metrics show what each unit is
# left short of its costs at the prices.
format: 1
name: Day-ahead unit commitment with spinning reserve
units: {power: MW, currency: USD}
time: {start: 2026-03-02 00:00, step: 1h, periods: 24}
devices:
  coal:
    type: generator
    net: bus
    power_min: 160
    power_max: 420
    power_init: 250
    ramp_up: 90
    ramp_down: 90
    cost_fixed: 1100
    cost_linear: 19
    cost_quadratic: 0.002
    commitment: {startup_cost: 9000, min_up: 8h, min_down: 8h, on_init: true}
    reserve: {}
  combined_cycle:
    type: generator
    net: bus
    power_min: 90
    power_max: 260
    ramp_up: 150
    ramp_down: 150
    cost_fixed: 650
    cost_linear: 31
    commitment: {startup_cost: 2200, min_up: 4h, min_down: 3h}
    reserve: {}
  peaker:
    type: generator
    net: bus
    power_min: 20
    power_max: 120
    cost_fixed: 300
    cost_linear: 62
    commitment: {startup_cost: 350}
    reserve: {}
  battery:
    type: storage
    net: bus
    energy_max: 120
    energy_init: 60
    energy_final: initial
    charge_max: 40
    discharge_max: 40
    charge_efficiency: 0.9
    reserve: {duration: 30min}
  solar:
    type: renewable
    net: bus
    available: [0, 0, 0, 0, 0, 0, 5, 30, 75, 120, 155, 175,
                180, 170, 140, 95, 45, 10, 0, 0, 0, 0, 0, 0]
  city:
    type: fixed_load
    net: bus
    power: [350, 330, 320, 320, 340, 400, 500, 590, 620, 620, 610, 600,
            590, 580, 580, 600, 650, 720, 760, 740, 670, 570, 470, 390]
reserves:
  spinning: {min: 55}
limits:
  co2: {produced: {coal: 0.95, combined_cycle: 0.37, peaker: 0.6}, max: 9000}
