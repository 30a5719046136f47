"""Whole runs from files to results, against PyPSA and CVXPY.

Our time is that of the whole process. A peer's covers reading the same tables, building, solving
and writing power, prices and states, but neither starting Python nor importing it. CVXPY stands in
for cvxpower, which is built on it and whose storage fails with its current release.
"""

import importlib
import json
import logging
import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bench import inputs
from bench.harness import Bench
from bench.peers import Solve, time_peer
from bench.report import Comparison
from bench.workloads.site import PANEL_SCALE, SOLAR_HOME, site_model

HIGHS = {"io_api": "direct", "solver_options": {"threads": 1, "output_flag": False}}
FLEET_GRID = {"buy_price": {"daily": {"00:00": 0.1, "06:00": 0.2}}, "sell_price": 0.05}
DEMAND_CHARGE = 0.5
HORIZON, CAPACITY, RATE = 48, 4, 1


def read(folder: Path, name: str) -> Any:
    return pd.read_csv(folder / f"{name}.csv", index_col=0, parse_dates=name != "homes")


def write(folder: Path, **tables: Any) -> None:
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"peer_{name}.csv")


def tariff(index: Any) -> Any:
    return pd.Series(np.where(index.hour < 6, 0.1, 0.2), index)


def one_bus(index: Any, hours: float) -> Any:
    import pypsa

    network = pypsa.Network()
    network.set_snapshots(index)
    network.snapshot_weightings = network.snapshot_weightings * hours
    network.add("Bus", "bus")
    return network


def optimise_and_write(network: Any, folder: Path) -> float:
    network.optimize(**HIGHS)
    power = [network.generators_t.p, network.stores_t.p, network.storage_units_t.p]
    state = [network.stores_t.e, network.storage_units_t.state_of_charge]
    price = network.buses_t.marginal_price
    write(folder, power=pd.concat(power, axis=1), price=price, state=pd.concat(state, axis=1))
    return float(network.objective)


def site_in_pypsa(folder: Path) -> float:
    meter = read(folder, "site")
    network = one_bus(meter.index, 0.5)
    last = pd.Series(np.arange(len(meter)) == len(meter) - 1, meter.index)
    network.add("Load", "house", bus="bus", p_set=meter["GC"])
    network.add("Generator", "solar", bus="bus", p_nom=PANEL_SCALE, p_max_pu=meter["GG"])
    network.add("Generator", "grid", bus="bus", p_nom=3, marginal_cost=tariff(meter.index))
    levels = {"e_min_pu": 0.5 * last, "e_max_pu": 1 - 0.5 * last}
    network.add("Store", "battery", bus="bus", e_nom=8, e_initial=4, **levels)
    return optimise_and_write(network, folder)


def site_in_cvxpy(folder: Path) -> float:
    import cvxpy as cp

    meter = read(folder, "site")
    bought = cp.Variable(len(meter), bounds=[0, 3])
    solar = cp.Variable(len(meter), bounds=[0, PANEL_SCALE * meter["GG"].to_numpy()])
    energy = cp.Variable(len(meter) + 1, bounds=[0, 8])
    balance = meter["GC"].to_numpy() + cp.diff(energy) / 0.5 == bought + solar
    cost = 0.5 * tariff(meter.index).to_numpy() @ bought
    problem = cp.Problem(cp.Minimize(cost), [balance, energy[0] == 4, energy[-1] == 4])
    problem.solve()
    power = {"grid": bought.value, "solar": solar.value}
    write(folder, power=power, price=balance.dual_value, state=energy.value)
    return float(problem.value)


def fleet_in_pypsa(folder: Path) -> float:
    """The demand charge is the capital cost of a connection whose size is chosen."""
    load, solar, homes = (read(folder, name) for name in ("load", "pv", "homes"))
    network = one_bus(load.index, 1)
    network.add("Load", homes.index, bus="bus", p_set=load - solar)
    sizes = {"p_nom": homes["rate"], "max_hours": homes["capacity"] / homes["rate"]}
    network.add(
        "StorageUnit", homes.index, bus="bus", state_of_charge_initial=homes["start"], **sizes
    )
    costs = {"marginal_cost": tariff(load.index), "capital_cost": DEMAND_CHARGE}
    network.add("Generator", "buy", bus="bus", p_nom_extendable=True, **costs)
    network.add("Generator", "sell", bus="bus", p_nom=1e6, sign=-1, marginal_cost=-0.05)
    return optimise_and_write(network, folder)


def fleet_in_cvxpy(folder: Path) -> float:
    """All homes are one matrix, which CVXPY handles far faster than cvxpower's separate devices."""
    import cvxpy as cp

    load, solar, homes = (read(folder, name) for name in ("load", "pv", "homes"))
    energy = cp.Variable((len(load) + 1, len(homes)), nonneg=True)
    bought, sold = (cp.Variable(len(load), nonneg=True) for _ in range(2))
    charge, rate = cp.diff(energy), homes[["rate"]].to_numpy().T
    balance = (load - solar).sum(axis=1).to_numpy() + cp.sum(charge, axis=1) == bought - sold
    limits = [energy <= homes[["capacity"]].to_numpy().T, charge <= rate, charge >= -rate]
    cost = tariff(load.index).to_numpy() @ bought - 0.05 * cp.sum(sold)
    start = energy[0] == homes["start"].to_numpy()
    problem = cp.Problem(
        cp.Minimize(cost + DEMAND_CHARGE * cp.max(bought)), [balance, start, *limits]
    )
    problem.solve()
    write(folder, power=charge.value, price=balance.dual_value, state=energy.value)
    return float(problem.value)


Planner = Callable[[Any, float], tuple[float, float]]


def control_loop(planner: Callable[[], Planner], folder: Path) -> float:
    """A plan takes the coming loads and the stored energy, and gives the supply and price now."""
    load, plan = read(folder, "site")["GC"], planner()
    energy, rows = 0.0, []
    for t in range(len(load) - HORIZON):
        supply, price = plan(load.iloc[t : t + HORIZON], energy)
        energy = min(max(energy + 0.5 * (supply - load.iloc[t]), 0), CAPACITY)
        rows.append((supply, price, energy))
    supplies, prices, energies = np.array(rows).T
    write(folder, power=supplies, price=prices, state=energies)
    return float(0.5 * (supplies**2).sum())


def pypsa_planner() -> Planner:
    def plan(load: Any, energy: float) -> tuple[float, float]:
        network = one_bus(load.index, 0.5)
        network.add("Load", "house", bus="bus", p_set=load)
        network.add("Generator", "plant", bus="bus", p_nom=100, marginal_cost_quadratic=1)
        sizes = {"p_nom": RATE, "max_hours": CAPACITY / RATE}
        network.add("StorageUnit", "battery", bus="bus", state_of_charge_initial=energy, **sizes)
        network.optimize(**HIGHS)
        return network.generators_t.p.iloc[0, 0], network.buses_t.marginal_price.iloc[0, 0]

    return plan


def cvxpy_planner() -> Planner:
    """The problem is compiled once, with parameters."""
    import cvxpy as cp

    demand, start = cp.Parameter(HORIZON), cp.Parameter()
    supply = cp.Variable(HORIZON, nonneg=True)
    level = cp.Variable(HORIZON + 1, bounds=[0, CAPACITY])
    charge = cp.diff(level) / 0.5
    balance = demand + charge == supply
    limits = [balance, level[0] == start, charge <= RATE, charge >= -RATE]
    problem = cp.Problem(cp.Minimize(0.5 * cp.sum_squares(supply)), limits)

    def plan(load: Any, energy: float) -> tuple[float, float]:
        demand.value, start.value = load.to_numpy(), energy
        problem.solve()
        return supply.value[0], balance.dual_value[0] / 0.5

    return plan


@dataclass(frozen=True)
class Peer:
    name: str
    run: Callable[[Path], float]

    def prepare(self, folder: Path) -> Solve:
        logging.disable(logging.WARNING)
        warnings.simplefilter("ignore")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS prints a banner for each model.
        importlib.import_module(self.name.lower())
        return partial(self.run, folder)


def compare(
    bench: Bench, title: str, command: list[str | Path], peers: list[Peer], tolerance: float = 1e-6
) -> Iterator[Comparison]:
    ours = bench.run(*command)
    for peer in peers:
        theirs = time_peer(peer.name, partial(peer.prepare, Path(command[1]).parent), limit=300)
        yield Comparison(title, ours, None, [theirs], 20, tolerance, whole_process=True)


def control_model(bench: Bench, steps: int) -> Path:
    """The cost is strictly convex, so that no tie lets the closed loops drift apart."""
    folder = bench.folder(f"whole_control{steps}")
    inputs.write_table(folder / "site.csv", inputs.home_meter(bench).iloc[: steps + HORIZON])
    rates = {"charge_max": RATE, "discharge_max": RATE}
    devices: dict[str, dict[str, Any]] = {
        "house": {"type": "fixed_load", "power": "site.GC"},
        "battery": {"type": "storage", "energy_max": CAPACITY, **rates},
        "plant": {"type": "generator", "cost_quadratic": 1},
    }
    sections = {"time": {"periods": steps}, "control": {"horizon": f"{HORIZON // 2}h"}}
    return inputs.write_model(folder, site_model(devices) | sections)


def run(bench: Bench) -> Iterator[Comparison]:
    if bench.wants(title := "solar home, a year by the half hour"):
        folder = bench.folder("whole_site")
        inputs.write_table(folder / "site.csv", inputs.home_meter(bench))
        model = inputs.write_model(folder, site_model(SOLAR_HOME))
        peers = [Peer("PyPSA", site_in_pypsa), Peer("CVXPY", site_in_cvxpy)]
        yield from compare(bench, title, ["solve", model], peers)
    if bench.wants(title := "1,000 homes under one demand charge"):
        model = inputs.fleet(bench, 1000).write(bench.folder("whole_fleet"))
        grid = {"type": "grid_tie", "net": "street", "demand_charge": DEMAND_CHARGE, **FLEET_GRID}
        change = f"devices.substation={json.dumps(grid)}"
        peers = [Peer("PyPSA", fleet_in_pypsa), Peer("CVXPY", fleet_in_cvxpy)]
        yield from compare(bench, title, ["solve", model, "--set", change], peers)
    # PyPSA builds each plan anew, and is too slow for the whole month.
    for steps, name, planner in ((12, "PyPSA", pypsa_planner), (1440, "CVXPY", cvxpy_planner)):
        if bench.wants(title := f"control loop, {steps} plans of a day"):
            command: list[str | Path] = ["simulate", control_model(bench, steps), "--no-yardsticks"]
            yield from compare(
                bench, title, command, [Peer(name, partial(control_loop, planner))], 1e-4
            )
