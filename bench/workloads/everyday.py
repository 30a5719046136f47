"""The models that people write: a home's year, a demand charge, a street and a grid's week.

Each peer solves netwatt's own export of the model.
"""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bench import inputs
from bench.harness import Bench
from bench.peers import read_mps
from bench.report import Comparison, Figure
from bench.workloads.site import site_model

Devices = dict[str, dict[str, Any]]

PRICES = {"07:00": 0.28, "16:00": 0.45, "21:00": 0.28, "23:00": 0.17}
TARIFF = {"type": "grid_tie", "sell_price": 0.06, "buy_price": {"daily": PRICES}}
CAR = {"type": "deferrable_load", "energy": 8, "power_max": 7, "start": "18:00", "end": "07:00"}
TANK = {"type": "thermal_load", "power_max": 3, "conductance": 0.006, "heat_capacity": 0.3}
TANK |= {"ambient": 15, "temperature_init": 55, "temperature_min": 48, "temperature_max": 70}


def battery(energy: float | str, power: float | str, **more: Any) -> dict[str, Any]:
    sizes = {"energy_max": energy, "charge_max": power, "discharge_max": power}
    losses = {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}
    return {"type": "storage", **sizes, **losses, **more}


def metered(load: float, solar: float) -> Devices:
    return {
        "load": {"type": "fixed_load", "power": {"column": "site.GC", "scale": load}},
        "solar": {"type": "renewable", "available": {"column": "site.GG", "scale": solar}},
    }


HOME = metered(1, 5) | {"battery": battery(10, 4, cycle_cost=0.01), "car": CAR, "tank": TANK}
HOME["grid"] = TARIFF | {"buy_max": 9}
BUSINESS = metered(200, 300) | {"battery": battery(400, 200, cycle_cost=0.005)}
BUSINESS["grid"] = TARIFF | {"demand_charge": 18, "billing": "month"}
TWO_STORES = metered(1, 5) | {"small": battery(5, 4), "grid": TARIFF}
TWO_STORES["large"] = battery(30, 1, charge_efficiency=0.8)
RAMP = metered(200, 300) | {"battery": battery(400, 200), "grid": TARIFF}
RAMP["engine"] = {"type": "generator", "power_max": 150, "cost_linear": 0.22}
RAMP["engine"] |= {"ramp_up": 30, "ramp_down": 30}

SITE_YEARS: dict[str, tuple[Devices, int, float]] = {  # with minutes a period, and the target
    "a home's year with a battery, a car and a tank": (HOME, 30, 10),
    "a year under a demand charge, by the quarter hour": (BUSINESS, 15, 10),
    "a site's year with two stores": (TWO_STORES, 30, 8),
    "a site's year with a ramp": (RAMP, 30, 8),
}


def site_year(bench: Bench, name: str, devices: Devices, minutes: int) -> Path:
    folder = bench.folder(name)
    inputs.write_table(folder / "site.csv", inputs.home_meter(bench))
    time = {"start": "2011-07-01 00:00", "step": f"{minutes}min", "periods": 366 * 1440 // minutes}
    return inputs.write_model(folder, site_model(devices) | {"time": time})


def street(bench: Bench, homes: int = 300, hours: int = 168) -> Path:
    """Each home has a battery, a car and a fuse, behind one transformer with a tariff."""
    folder = bench.folder("street")
    tables = inputs.fleet(bench, homes, hours).write_tables(folder)
    inside: Devices = {
        "house": {"type": "fixed_load", "power": "load.$name"},
        "solar": {"type": "renewable", "available": "pv.$name"},
        "battery": battery("$capacity", "$rate", energy_init="$start"),
        "car": CAR,
    }
    home = {name: device | {"net": "inside"} for name, device in inside.items()}
    home["fuse"] = {"type": "line", "from": "street", "to": "inside", "power_max": 11}
    devices = {
        "homes": {"type": "group", "for_each": "homes.csv", "ports": ["street"], "devices": home},
        "transformer": TARIFF | {"net": "street", "buy_max": 2.5 * homes, "sell_max": 0.8 * homes},
    }
    return inputs.write_model(folder, tables | {"devices": devices})


def lattice_week(bench: Bench, side: int = 16, hours: int = 168) -> Path:
    """A square of buses with loads, and with generators, wind farms and stores at some of them."""
    folder, random, buses = bench.folder("grid_week"), np.random.default_rng(1), side * side
    series = {
        "demand": 1 - 0.25 * np.cos(np.arange(hours) * np.pi / 12),
        "wind": np.clip(0.4 + 0.3 * inputs.drifting_noise(random, hours, 20), 0, 1),
    }
    index = pd.date_range(inputs.FLEET_START, periods=hours, freq="h")
    inputs.write_table(folder / "site.csv", pd.DataFrame(series, index).round(3))
    devices: Devices = {}
    for k in range(buses):
        demand = {"column": "site.demand", "scale": random.uniform(5, 40)}
        here: Devices = {"load": {"type": "fixed_load", "power": demand}}
        if k % 5 == 0:
            cost = random.uniform(10, 60)
            here["plant"] = {"type": "generator", "power_max": 300, "cost_linear": cost}
        if k % 7 == 0:
            here["wind"] = {"type": "renewable", "available": {"column": "site.wind", "scale": 150}}
        if k % 17 == 0:
            here["store"] = battery(400, 60)
        devices |= {f"{name}{k}": device | {"net": f"bus{k}"} for name, device in here.items()}
    pairs = [(k, k + 1) for k in range(buses) if (k + 1) % side]
    for start, end in pairs + [(k, k + side) for k in range(0, buses - side, 2)]:
        line = {"type": "line", "from": f"bus{start}", "to": f"bus{end}", "power_max": 150}
        devices[f"line{start}_{end}"] = line | {"reactance": random.uniform(0.01, 0.05)}
    return inputs.write_model(folder, {"data": {"site": "site.csv"}, "devices": devices})


def against_export(bench: Bench, title: str, model: Path, target: float) -> Comparison:
    mps = bench.scratch / "export.mps"
    subprocess.run([bench.netwatt, "export", model, "--to", mps], check=True, capture_output=True)
    return bench.compare(title, model, [read_mps(mps)], target, whole_process=True)


def run(bench: Bench) -> Iterator[Comparison | Figure]:
    for number, (title, (devices, minutes, target)) in enumerate(SITE_YEARS.items()):
        if bench.wants(title):
            model = site_year(bench, f"site_year{number}", devices, minutes)
            comparison = against_export(bench, title, model, target)
            yield comparison
            yield comparison.one_thread.all_else()
    if bench.wants(title := "a street of 300 homes with cars, a week"):
        yield against_export(bench, title, street(bench), target=20)
    if bench.wants(title := "a week of a lattice of 256 buses with stores"):
        yield against_export(bench, title, lattice_week(bench), target=8)
