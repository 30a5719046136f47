"""Sizes decided with the schedule: a home's year, a country's year and a national grid."""

import logging
import math
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bench import inputs
from bench.harness import Bench
from bench.peers import Solve, prepare_highs, prepare_piqp, time_peer
from bench.problem import Builder, Floats, Problem
from bench.report import Comparison
from bench.workloads.python_peers import optimise_and_write
from bench.workloads.site import site_model

YEARLY_COSTS = {"panels": 78.0, "cells": 34.0, "inverter": 25.0}
MOST_PANELS, EFFICIENCY, SELL_PRICE = 12, 0.95, 0.04
BUY_PRICES = {"07:00": 0.28, "16:00": 0.45, "21:00": 0.28, "23:00": 0.17}
HOME: dict[str, dict[str, Any]] = {
    "house": {"type": "fixed_load", "power": "site.GC"},
    "solar": {"type": "renewable", "available": {"size": "panels", "per_unit": "site.GG"}},
    "battery": {
        "type": "storage",
        "cyclic": True,
        "energy_max": {"size": "cells"},
        "charge_max": {"size": "inverter"},
        "discharge_max": {"size": "inverter"},
        "charge_efficiency": EFFICIENCY,
        "discharge_efficiency": EFFICIENCY,
    },
    "grid": {"type": "grid_tie", "sell_price": SELL_PRICE, "buy_price": {"daily": BUY_PRICES}},
}


def home_problem(meter: Any, hours: float = 0.5) -> Problem:
    """Selling always pays, so no sunshine is curtailed and sales are the slack of the balance."""
    load, sun, hour = meter["GC"].to_numpy(), meter["GG"].to_numpy(), meter.index.hour
    price = np.select([hour < 7, hour < 16, hour < 21, hour < 23], [0.17, 0.28, 0.45, 0.28], 0.17)
    builder, shape, years = Builder(), load.shape, len(load) * hours / 8760
    sale = SELL_PRICE * hours

    def size(name: str, most: float = math.inf, income: float = 0) -> Any:
        one = builder.variables((1,), 0, most, YEARLY_COSTS[name] * years - income)
        return np.broadcast_to(one, shape)

    panels = size("panels", MOST_PANELS, sale * sun.sum())
    cells, inverter = size("cells"), size("inverter")
    bought = builder.variables(shape, 0, cost=price * hours - sale)
    charge, discharge = (builder.variables(shape, 0, cost=cost) for cost in (sale, -sale))
    energy = builder.variables(shape, 0)
    builder.rows(shape, load, math.inf, [(sun, panels), (1, bought), (1, discharge), (-1, charge)])
    flows = [(-hours * EFFICIENCY, charge), (hours / EFFICIENCY, discharge)]
    builder.rows(shape, 0, 0, [(1, energy), (-1, np.roll(energy, 1)), *flows])
    for used, capacity in ((energy, cells), (charge, inverter), (discharge, inverter)):
        builder.rows(shape, -math.inf, 0, [(1, used), (-1, capacity)])
    return builder.problem(sale * load.sum())


def generated_country(bench: Bench, hours: int) -> Any:
    """Wind, sun, batteries and hydrogen for one bus, in the manner of model.energy."""
    import pypsa

    home = inputs.home_meter(bench).resample(f"{hours}h").mean().iloc[: 8760 // hours]
    wind = inputs.wind_site(bench)["wind_mw"].resample(f"{hours}h").mean().to_numpy()[: len(home)]
    network = pypsa.Network()
    network.set_snapshots(home.index)
    network.snapshot_weightings = network.snapshot_weightings * hours
    network.add("Bus", ["power", "gas"])
    network.add("Load", "demand", bus="power", p_set=5000 + 3000 * home["GC"])
    network.add("Generator", "shedding", bus="power", p_nom=2e4, marginal_cost=2000)

    def extend(kind: str, name: str, cost: float, **attributes: Any) -> None:
        flag = "e_nom_extendable" if kind == "Store" else "p_nom_extendable"
        network.add(kind, name, capital_cost=cost, **{flag: True}, **attributes)

    extend("Generator", "wind", 1.5e5, bus="power", p_max_pu=wind / 16)
    extend("Generator", "solar", 5e4, bus="power", p_max_pu=home["GG"])
    cells = {"max_hours": 3, "efficiency_store": 0.96, "efficiency_dispatch": 0.96}
    extend("StorageUnit", "battery", 6e4, bus="power", cyclic_state_of_charge=True, **cells)
    extend("Store", "cavern", 150, bus="gas", e_cyclic=True)
    extend("Link", "electrolysis", 1.9e5, bus0="power", bus1="gas", efficiency=0.62)
    extend("Link", "turbine", 1.2e5, bus0="gas", bus1="power", efficiency=0.41)
    return network


def country(bench: Bench, name: str, hours: int) -> Path:
    if folder := bench.measured(f"pypsa/{name}"):
        return folder
    generated_country(bench, hours).export_to_csv_folder(bench.folder(name))
    return bench.folder(name)


def problem_of_pypsa(folder: Path) -> Problem:
    """The program that PyPSA would hand to its solver, with all capital counted."""
    import pypsa

    matrices = (
        pypsa.Network(folder).optimize.create_model(include_objective_constant=False).matrices
    )
    low: Floats = np.where(matrices.sense == "<", -np.inf, matrices.b)
    high: Floats = np.where(matrices.sense == ">", np.inf, matrices.b)
    bounds = (matrices.lb, matrices.ub)
    return Problem(matrices.c, np.zeros(len(matrices.c)), *bounds, matrices.A.tocsr(), low, high)


def whole_run_of_pypsa(folder: Path, out: Path) -> Solve:
    import pypsa

    return lambda: optimise_and_write(pypsa.Network(folder), out)


def run(bench: Bench) -> Iterator[Comparison]:
    """Each network races only the peer that is fastest on it, as the others take minutes."""
    logging.disable(logging.ERROR)
    warnings.simplefilter("ignore")
    if bench.wants(title := "solar and a battery for a home, a year by the half hour"):
        meter, folder = inputs.home_meter(bench), bench.folder("sized_home")
        inputs.write_table(folder / "site.csv", meter)
        sizes: dict[str, Any] = {name: {"cost": cost} for name, cost in YEARLY_COSTS.items()}
        sizes["panels"]["max"] = MOST_PANELS
        model = inputs.write_model(folder, site_model(HOME) | {"sizes": sizes})
        yield bench.compare(title, model, [home_problem(meter)], target=4)
    if bench.wants(title := "a country on wind and sun, a year by the hour"):
        folder = country(bench, "model-energy-hourly", 1)
        peer = time_peer("PIQP", partial(prepare_piqp, problem_of_pypsa(folder)))
        yield Comparison(title, bench.run("solve", folder), None, [peer], target=4)
    if bench.wants(title := "a country from files to results, every third hour"):
        folder = country(bench, "model-energy", 3)
        peer = time_peer("PyPSA", partial(whole_run_of_pypsa, folder, bench.folder("pypsa_out")))
        yield Comparison(title, bench.run("solve", folder), None, [peer], 10, whole_process=True)
    title = "France in 50 regions, 52 days"
    if bench.wants(title) and (grid := bench.measured("pypsa/eur-fr-52")):
        solver = partial(prepare_highs, problem_of_pypsa(grid), method="ipm")
        peer = time_peer("HiGHS interior point", solver)
        yield Comparison(title, bench.run("solve", grid), None, [peer], target=2)
