# A 50 MW battery that trades day-ahead and intraday, and sells reserve.
#   netwatt solve model.yaml
#   netwatt simulate model.yaml --set time.end=2026-03-19
#   netwatt sweep model.yaml --set devices.battery.cycles_max.count=1,1.5,2
# `solve` knows every price. `simulate` bids at each gate on forecasts.
format: 1
name: A battery in three markets
units: {power: MW, currency: EUR}
time: {start: 2026-03-16, end: 2026-04-13, step: 1h, zone: Europe/Berlin}
data:
  auction: {file: day_ahead.csv, columns: {price: Day-ahead Price}}
  cleared: {file: day_ahead.csv, columns: {price: Day-ahead Price}}
  other: other_prices.csv
devices:
  battery:
    type: storage
    net: site
    energy_max: 100
    energy_init: 50
    energy_final_min: 50
    charge_max: 50
    discharge_max: 50
    charge_efficiency: 0.93
    discharge_efficiency: 0.93
    cycles_max: {count: 1.5, per: day}
    wear: [{depth: 0.5, cost: 4}, {depth: 1, cost: 12}]
    reserve: {}
  grid:
    type: grid_tie
    net: site
    buy_max: 50
    sell_max: 50
    markets:
      - {name: day_ahead, price: auction.price, gate: "12:00"}
      - {name: intraday, price: other.intraday, fee: 3}
reserves:
  fcr: {price: other.fcr, direction: both, block: 4h, gate: "08:00", duration: 30min, max: 25, through: grid}
forecasts:
  auction.price: {method: daily_mean, days: 7, refit: 1d}
  other.fcr: {method: daily_mean, days: 7, refit: 1d}
  other.intraday: {method: file, column: cleared.price}  # counts only after the auction
control: {horizon: 48h}
