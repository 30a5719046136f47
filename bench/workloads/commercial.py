"""A commercial site's year: demand charges, charging sessions, and combined heat and power."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bench import inputs
from bench.harness import Bench
from bench.peers import race
from bench.problem import Builder, Problem, previous
from bench.report import Comparison, Figure, duration

HOURS = 0.25
GAS_PRICE, SELL_PRICE, DEMAND_PRICE, WEAR = 0.055, 0.04, 18, 0.02
POWER_SHARE, HEAT_SHARE, BOILER, ONE_WAY, LEAKAGE = 0.33, 0.43, 0.9, 0.95, 0.005


def site_year() -> Any:
    """Load, solar power, heat and the price, by the quarter hour."""
    index = pd.date_range("2025-01-01", "2026-01-01", freq="15min", inclusive="left")
    random = np.random.default_rng(1)
    hour = np.arange(len(index)) * HOURS % 24
    summer = -np.cos(2 * np.pi * (index.dayofyear.to_numpy() - 15) / 365)
    is_open = (index.dayofweek < 5) * np.exp(-(((hour - 13) / 5) ** 4))
    weather, cloud = (inputs.drifting_noise(random, len(index), memory) for memory in (200, 30))
    sun = np.maximum(0, np.cos((hour - 12) * np.pi / (12 + 2 * summer)))
    columns = {
        "load": 190 + is_open * (260 + 90 * summer) + 18 * weather,
        "pv": sun * (330 + 80 * summer) * np.clip(0.85 + 0.2 * cloud, 0.1, 1),
        "heat": np.maximum(15, 115 - 80 * summer + 35 * is_open - 12 * weather),
        "price": np.select([(hour >= 16) & (hour < 21), hour >= 12], [0.2, 0.14], 0.12),
    }
    return pd.DataFrame(columns, index).round(2)


def charging_sessions() -> Any:
    """Three or four cars a day. `start` and `end` count periods."""
    random = np.random.default_rng(2)
    day = np.sort(random.integers(0, 365, 1200))
    start = 96 * day + random.integers(28, 44, len(day))
    length = random.integers(20, 40, len(day))
    energy = random.uniform(8, 50, len(day)).round(1)
    return pd.DataFrame({"start": start, "end": start + length, "energy": energy})


def site_model(folder: Path, year: Any, sessions: Any) -> Path:
    inputs.write_table(folder / "site.csv", year)
    sessions.to_csv(folder / "sessions.csv", index=False)
    battery = {"energy_max": 500, "charge_max": 250, "discharge_max": 250, "discharge_cost": WEAR}
    battery |= {"charge_efficiency": ONE_WAY, "discharge_efficiency": ONE_WAY}
    tank = {"energy_max": 600, "charge_max": 200, "discharge_max": 200, "leakage": LEAKAGE}
    chp = {"power_max": 300, "efficiency": POWER_SHARE, "outputs": {"heat": HEAT_SHARE}}
    tariff = {"buy_price": "site.price", "sell_price": SELL_PRICE}
    tariff |= {"demand_charge": DEMAND_PRICE, "billing": "month"}
    cars = {"sessions": "sessions.csv", "power_max": 11}
    devices = {
        "building": {"type": "fixed_load", "net": "site", "power": "site.load"},
        "solar": {"type": "renewable", "net": "site", "available": "site.pv"},
        "battery": {"type": "storage", "net": "site", **battery},
        "cars": {"type": "deferrable_load", "net": "site", **cars},
        "gas": {"type": "generator", "net": "gas", "cost_linear": GAS_PRICE},
        "chp": {"type": "converter", "from": "gas", "to": "site", **chp},
        "boiler": {"type": "converter", "from": "gas", "to": "heat", "efficiency": BOILER},
        "heating": {"type": "fixed_load", "net": "heat", "power": "site.heat"},
        "tank": {"type": "storage", "net": "heat", **tank},
        "grid": {"type": "grid_tie", "net": "site", **tariff},
    }
    return inputs.write_model(folder, {"data": {"site": "site.csv"}, "devices": devices})


def site_problem(year: Any, sessions: Any) -> Problem:
    """The gas has no variable of its own, and the solar power used is the slack of the balance."""
    builder, shape = Builder(), (len(year),)
    bought = builder.variables(shape, 0, cost=HOURS * year["price"].to_numpy())
    sold = builder.variables(shape, 0, cost=-HOURS * SELL_PRICE)
    peak = builder.variables((12,), 0, cost=DEMAND_PRICE)
    builder.rows(shape, 0, np.inf, [(1, peak[year.index.month - 1]), (-1, bought)])

    charge = builder.variables(shape, 0, 250)
    discharge = builder.variables(shape, 0, 250, cost=HOURS * WEAR)
    cells = builder.variables(shape, 0, 500)
    flows = [(-HOURS * ONE_WAY, charge), (HOURS / ONE_WAY, discharge)]
    builder.rows(shape, 0, 0, [(1, cells), (-1, previous(cells)), *flows])

    chp = builder.variables(shape, 0, 300, cost=HOURS * GAS_PRICE)
    boiler = builder.variables(shape, 0, cost=HOURS * GAS_PRICE)
    filling, tank = builder.variables(shape, -200, 200), builder.variables(shape, 0, 600)
    kept = (1 - LEAKAGE) ** HOURS
    builder.rows(shape, 0, 0, [(1, tank), (-kept, previous(tank)), (-HOURS, filling)])
    heat = year["heat"].to_numpy()
    builder.rows(shape, heat, heat, [(HEAT_SHARE, chp), (BOILER, boiler), (-1, filling)])

    load = year["load"].to_numpy()
    supply = [(1, bought), (-1, sold), (1, discharge), (-1, charge), (POWER_SHARE, chp)]
    balance = builder.rows(shape, load - year["pv"].to_numpy(), load, supply)
    for session in sessions.itertuples():
        car = builder.variables((session.end - session.start,), 0, 11)
        builder.add(builder.rows((1,), session.energy, session.energy), HOURS, car)
        builder.add(balance[session.start : session.end], -1, car)
    return builder.problem()


def run(bench: Bench) -> Iterator[Comparison | Figure]:
    year, sessions = site_year(), charging_sessions()
    model = site_model(bench.folder("commercial"), year, sessions)
    if bench.wants(title := "a commercial site, a year by the quarter hour"):
        peers = race([site_problem(year, sessions)])
        yield Comparison(title, bench.run("solve", model), None, peers, 3, whole_process=True)
    if bench.wants(title := "that site with a least power on its engine"):
        ours = bench.run("solve", model, "--set", "devices.chp.power_min=150")
        gap = ours.summary["solver"].get("gap") or 0
        text = f"{duration(ours.process_seconds)}, within {gap:.2%}; target 1% in 60 s"
        yield Figure(title, text)
