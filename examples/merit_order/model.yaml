# Three thermal plants in merit order, and a lake whose water is best shared between two periods.
#   netwatt solve model.yaml
#   netwatt solve model.yaml --set devices.lake=null --set time.periods=1
# The first two examples of Lima, "Economic Dispatch with Renewables": 280 with the lake, 215 without.
format: 1
name: Merit order
units: {power: MW, currency: USD}
time: {periods: 2}
devices:
  city: {type: fixed_load, net: bus, power: 20}
  base: {type: generator, net: bus, power_max: 10, cost_linear: 8}
  middle: {type: generator, net: bus, power_max: 5, cost_linear: 12}
  peak: {type: generator, net: bus, power_max: 20, cost_linear: 15}
  lake: {type: reservoir, net: bus, volume_init: 10, turbine_max: 10}
