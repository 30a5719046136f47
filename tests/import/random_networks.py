"""Compares cost and prices with PyPSA's on random extendable networks.

Run it with a Python that has PyPSA: python tests/import/random_networks.py build/netwatt 40

Prices are not always unique. Where they differ, PyPSA solves again with a little more and a little
less demand along the difference, and netwatt's prices must lie between the two slopes.
"""

import json
import logging
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

SNAPSHOTS = 6


def random_network(seed):
    rng = np.random.default_rng(seed)
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-01-01", periods=SNAPSHOTS, freq="3h"))
    is_even = rng.random() < 0.7
    hours = np.full(SNAPSHOTS, 3.0) if is_even else rng.integers(1, 9, SNAPSHOTS).astype(float)
    for column in n.snapshot_weightings:
        n.snapshot_weightings[column] = hours

    def series(low, high):
        return rng.uniform(low, high, SNAPSHOTS)

    def sometimes(chance, **attributes):
        return attributes if rng.random() < chance else {}

    def set_once(value):
        return np.where(np.arange(SNAPSHOTS) == rng.integers(1, SNAPSHOTS), value, np.nan)

    def capacity(nominal, cost):
        given = {nominal: rng.uniform(10, 40)}
        if rng.random() < 0.2:
            return given
        given |= {f"{nominal}_extendable": True, "capital_cost": cost * rng.uniform(0.3, 2)}
        given |= sometimes(0.3, **{f"{nominal}_min": rng.uniform(0, 20)})
        given |= sometimes(0.3, **{f"{nominal}_max": rng.uniform(25, 80)})
        given |= sometimes(0.05, **{f"{nominal}_set": 22})
        given |= sometimes(0.2, fom_cost=cost / 10)
        given |= sometimes(0.15 if seed % 5 == 0 else 0, **{f"{nominal}_mod": 11})
        loan = {"discount_rate": rng.choice([0, 0.07]), "lifetime": rng.choice([22.5, 30, np.inf])}
        return given | sometimes(0.2, overnight_cost=4000 * cost, **loan)

    buses = [f"b{k}" for k in range(rng.integers(3, 6))]
    n.add("Bus", buses, v_nom=110)
    n.add("Bus", ["h2", "heat"], carrier=["H2", "heat"])
    n.add("Carrier", ["gas", "wind", "AC", "H2", "heat"], co2_emissions=[0.2, 0, 0, 0, 0])
    for bus in [*buses, "h2", "heat"]:
        n.add("Load", bus, bus=bus, p_set=series(5, 50))
        n.add("Generator", f"{bus} shed", bus=bus, p_nom=999, marginal_cost=series(300, 400))
        dump = {"p_min_pu": -1, "p_max_pu": 0, "marginal_cost": series(-60, -50)}
        n.add("Generator", f"{bus} dump", bus=bus, p_nom=999, **dump)
    for k, bus in enumerate(buses):
        wind = {"carrier": "wind", "p_max_pu": np.maximum(series(-0.2, 1), 0)}
        n.add("Generator", f"{bus} wind", bus=bus, **wind, **capacity("p_nom", 200))
        gas = {"carrier": "gas", "efficiency": 0.5, "marginal_cost": series(30, 80)}
        gas |= sometimes(0.3, p_min_pu=0.2) | sometimes(0.1, p_set=set_once(9.5))
        gas |= sometimes(0.4 * is_even, ramp_limit_up=0.3, ramp_limit_down=0.8)
        n.add("Generator", f"{bus} gas", bus=bus, **gas, **capacity("p_nom", 150))
        branch = {"bus0": bus, "bus1": buses[k - 1], "x": rng.uniform(5, 20), "s_max_pu": 0.8}
        if k == 1:
            n.add("Transformer", "t", **branch | {"x": 0.05}, **capacity("s_nom", 20))
        else:
            branch |= sometimes(0.2, v_ang_max=0.5) | {"length": rng.uniform(10, 90)}
            n.add("Line", str(k), **branch, **capacity("s_nom", 20))
    unit = {"max_hours": 5, "efficiency_store": 0.9, "efficiency_dispatch": 0.85}
    unit |= sometimes(0.5, cyclic_state_of_charge=True) | sometimes(0.4, state_of_charge_initial=9)
    unit |= sometimes(0.4, inflow=series(0, 20), spill_cost=4) | sometimes(0.3, standing_loss=0.01)
    unit |= sometimes(0.2, state_of_charge_set=set_once(12)) | sometimes(0.2, p_set=set_once(-1))
    unit |= sometimes(0.3, marginal_cost_storage=series(0, 0.3))
    n.add("StorageUnit", "battery", bus=buses[0], marginal_cost=1, **unit, **capacity("p_nom", 60))
    tank = sometimes(0.5, e_cyclic=True) | sometimes(0.4, standing_loss=0.02)
    tank |= sometimes(0.5, marginal_cost=series(0, 5)) | sometimes(0.3, e_min_pu=series(-0.2, 0.1))
    tank |= sometimes(0.3, e_initial=8) | sometimes(0.2, e_set=set_once(5))
    n.add("Store", "tank", bus="h2", **tank, **capacity("e_nom", 4))
    cell = {"bus0": buses[1], "bus1": "h2", "efficiency": 0.7, "bus2": "heat", "efficiency2": 0.2}
    cell |= sometimes(0.3, p_min_pu=0.1) | sometimes(0.3 * is_even, ramp_limit_up=0.4)
    n.add("Link", "electrolysis", **cell, **capacity("p_nom", 80))
    pump = {"bus0": buses[2], "bus1": "heat", "efficiency": series(2, 4)}
    n.add("Link", "pump", **pump, **capacity("p_nom", 300) | sometimes(0.3, capital_cost=0))
    cable = {"bus0": buses[0], "bus1": buses[2], "p_min_pu": -0.9, "length": 50, "carrier": "DC"}
    n.add("Link", "cable", **cable, **capacity("p_nom", 30))
    for kind, attribute, low, high in [
        ("primary_energy", "co2_emissions", 200, 600),
        ("tech_capacity_expansion_limit", "wind", 120, 200),
        ("transmission_volume_expansion_limit", "AC, DC", 5000, 7000),
        ("transmission_expansion_cost_limit", "AC, DC", 3000, 4000),
    ]:
        if rng.random() < 0.4:
            limit = {"carrier_attribute": attribute, "constant": rng.uniform(low, high)}
            n.add("GlobalConstraint", kind, type=kind, sense="<=", **limit)
    return n


def total_cost(n):
    """None if PyPSA finds no optimum."""
    options = {"output_flag": False, "mip_rel_gap": 0}
    found = n.optimize(solver_options=options, include_objective_constant=False, io_api="direct")
    return n.objective if found[1] == "optimal" else None


def prices_agree(seed, n, result):
    ours = pd.DataFrame(result["price"], n.snapshots)[n.buses.index]
    difference = ours - n.buses_t.marginal_price
    widest = difference.abs().max().max()
    if widest < 1e-3:
        return "equal"
    change = 0.01 * difference / widest
    predicted = (change * ours).mul(n.snapshot_weightings.objective, axis=0).sum().sum()
    for sign in (1, -1):
        moved = random_network(seed)
        moved.loads_t.p_set += sign * change
        cost = total_cost(moved)
        if cost is not None and cost - n.objective < sign * predicted - 1e-4:
            return "WRONG"
    return "valid, but not unique"


def compare(program, seed, folder):
    n = random_network(seed)
    source = folder / (f"{seed}.nc" if seed % 2 else str(seed))
    (n.export_to_netcdf if seed % 2 else n.export_to_csv_folder)(source)
    command = [program, "solve", source, "--json", "--set", "size_study=none"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    cost = total_cost(n)
    if cost is None:
        return "infeasible for both" if done.returncode else "WRONG: PyPSA finds no optimum"
    if done.returncode != 0:
        return f"WRONG: {done.stderr}"
    result = json.loads(done.stdout)
    if abs(result["cost"] - cost) > 1e-6 * abs(cost):
        return f"WRONG: cost {result['cost']} against {cost}"
    constant = sum(
        float((c.periodized_cost.to_series() * c.static[nominal])[c.extendables].sum())
        for name, nominal in pypsa.descriptors.nominal_attrs.items()
        if not (c := n.c[name]).static.empty
    )
    if abs(result["sizing"].get("cost_of_existing", 0) - constant) > 1e-6 * constant:
        return f"WRONG: the constant is {constant}"
    if n.model.type == "MILP":
        return "cost equal; in modules"
    return f"cost equal; prices {prices_agree(seed, n, result)}"


def main(program, count, first="0"):
    logging.disable(logging.ERROR)
    warnings.simplefilter("ignore")
    is_wrong = False
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(int(first), int(first) + int(count)):
            verdict = compare(program, seed, Path(folder))
            print(seed, verdict, flush=True)
            is_wrong = is_wrong or "WRONG" in verdict
    return int(is_wrong)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
