"""On/off decisions, against PyPSA with HiGHS at the same gap.

Our time is that of the whole process, from files to files. PyPSA's runs from an empty network to
its solution, and leaves out importing the library and writing results.
"""

import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bench import inputs
from bench.harness import Bench
from bench.peers import Solve, time_peer
from bench.problem import Floats
from bench.report import Comparison

GAP = 1e-4
EFFICIENCY = 0.92


def thermal_units(count: int) -> Any:
    """From large, cheap and slow units, which start on, to small, dear and quick ones."""
    random, rank = np.random.default_rng(1), np.linspace(0, 1, count)

    def between(first: float, last: float) -> Floats:
        return (first * (last / first) ** rank * random.uniform(0.85, 1.15, count)).round(2)

    size = between(450, 50)
    columns = {
        "size": size,
        "least": (size * between(0.45, 0.25)).round(1),
        "marginal": between(17, 45),
        "standing": between(900, 300),
        "start": between(6000, 100),
        "hours": between(8, 1).round().astype(int),
        "on": rank < 0.3,
    }
    return pd.DataFrame(columns, [f"unit{k}" for k in range(count)])


def daily_demand(capacity: float) -> Floats:
    hour = np.arange(24)
    peaks = 0.35 * np.exp(-((hour - 11) ** 2) / 18) + 0.38 * np.exp(-((hour - 19) ** 2) / 8)
    return np.asarray(capacity * (0.45 + peaks)).round(1)


def commitment_model(folder: Path, units: Any, demand: Floats) -> Path:
    devices: dict[str, Any] = {"city": {"type": "fixed_load", "net": "bus", "power": list(demand)}}
    for unit in units.itertuples():
        times = {"min_up": f"{unit.hours}h", "min_down": f"{unit.hours}h"}
        devices[unit.Index] = {
            "type": "generator",
            "net": "bus",
            "power_min": unit.least,
            "power_max": unit.size,
            "cost_linear": unit.marginal,
            "cost_fixed": unit.standing,
            "commitment": {"startup_cost": unit.start, "on_init": unit.on, **times},
        }
    return inputs.write_model(folder, {"time": {"periods": len(demand)}, "devices": devices})


def one_bus(periods: int) -> Any:
    import pypsa

    network = pypsa.Network()
    network.set_snapshots(range(periods))
    network.add("Bus", "bus")
    return network


def commitment_network(units: Any, demand: Floats) -> Any:
    network = one_bus(len(demand))
    network.add("Load", "city", bus="bus", p_set=demand)
    network.add(
        "Generator",
        units.index,
        bus="bus",
        committable=True,
        p_nom=units["size"],
        p_min_pu=units["least"] / units["size"],
        marginal_cost=units["marginal"],
        stand_by_cost=units["standing"],
        start_up_cost=units["start"],
        min_up_time=units["hours"],
        min_down_time=units["hours"],
        up_time_before=100 * units["on"],
        down_time_before=100 * ~units["on"],
    )
    network.optimize.create_model()
    return network


def hourly_prices(bench: Bench) -> Floats:
    """Germany's day-ahead prices of half of 2020, twice over; or generated, negative at noon."""
    if path := bench.measured("exports/smard_en_prices_2020.csv"):
        table = pd.read_csv(path, sep=";", thousands=",", na_values="-")
        return np.resize(table.filter(like="Germany").iloc[:, 0].dropna().to_numpy(float), 8760)
    hour = np.arange(8760)
    weather = inputs.drifting_noise(np.random.default_rng(1), len(hour), 30)
    sun = np.maximum(0, np.cos((hour % 24 - 12.5) * np.pi / 10))
    evening = np.exp(-((hour % 24 - 19) ** 2) / 6)
    return np.asarray(70 + 25 * weather - 55 * sun + 40 * evening).round(2)


def trading_model(folder: Path, prices: Floats) -> Path:
    pd.DataFrame({"spot": prices}).to_csv(folder / "market.csv", index=False)
    battery = {"type": "storage", "energy_max": 2, "charge_max": 1, "discharge_max": 1}
    battery |= {"charge_efficiency": EFFICIENCY, "discharge_efficiency": EFFICIENCY}
    market = {"type": "grid_tie", "buy_price": "market.spot", "sell_price": "market.spot"}
    devices = {"battery": battery | {"net": "bus"}, "market": market | {"net": "bus"}}
    return inputs.write_model(folder, {"data": {"market": "market.csv"}, "devices": devices})


def trading_network(prices: Floats) -> Any:
    """PyPSA lets a battery run both ways at once, so hours of negative price get a decision."""
    network = one_bus(len(prices))
    network.add("Generator", "market", bus="bus", p_nom=1, p_min_pu=-1, marginal_cost=prices)
    losses = {"efficiency_store": EFFICIENCY, "efficiency_dispatch": EFFICIENCY}
    network.add("StorageUnit", "battery", bus="bus", p_nom=1, max_hours=2, **losses)
    model = network.optimize.create_model()
    hours = pd.Index(np.flatnonzero(prices < 0), name="snapshot")
    charging = model.add_variables(coords=[hours], binary=True, name="charging")
    model.add_constraints(model["StorageUnit-p_store"].sel(snapshot=hours) - charging <= 0)
    model.add_constraints(model["StorageUnit-p_dispatch"].sel(snapshot=hours) + charging <= 1)
    return network


def prepare_pypsa(build: Callable[[], Any]) -> Solve:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # HiGHS prints a banner.
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    one_bus(1)  # Imports the library.
    options = {"mip_rel_gap": GAP, "threads": 1, "output_flag": False}

    def solve() -> float | None:
        network = build()
        status, _ = network.optimize.solve_model(solver_options=options, io_api="direct")
        return float(network.objective) if status == "ok" else None

    return solve


def compare(bench: Bench, title: str, model: Path, build: Callable[[], Any]) -> Comparison:
    ours = bench.run("solve", model, "--gap", str(GAP))
    peer = time_peer("PyPSA with HiGHS", partial(prepare_pypsa, build))
    return Comparison(title, ours, None, [peer], target=1, tolerance=GAP, whole_process=True)


def run(bench: Bench) -> Iterator[Comparison]:
    if bench.wants(title := "a day's commitment of 50 units"):
        units = thermal_units(50)
        demand = daily_demand(units["size"].sum())
        model = commitment_model(bench.folder("commitment"), units, demand)
        yield compare(bench, title, model, partial(commitment_network, units, demand))
    if bench.wants(title := "a year of hourly battery trading"):
        prices = hourly_prices(bench)
        model = trading_model(bench.folder("trading"), prices)
        yield compare(bench, title, model, partial(trading_network, prices))
