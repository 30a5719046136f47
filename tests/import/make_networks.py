"""Writes the networks that the import tests read, each with the cost and prices that PyPSA finds.

Run it with a Python that has PyPSA: python tests/import/make_networks.py [NAME...]
"""

import shutil
import sys
from pathlib import Path

import pandas as pd
import pypsa
from random_networks import random_network

LOAD = [61.0, 103.0, 148.0, 82.0]


def town(step="1h"):
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-01-01", periods=len(LOAD), freq=step))
    n.add("Bus", "town", v_nom=110)
    n.add("Load", "town", bus="town", p_set=LOAD)
    costs = {"marginal_cost": [31, 44, 67, 52], "marginal_cost_quadratic": 0.11}
    n.add("Generator", "peak", bus="town", p_nom=500, **costs)
    return n


def grid():
    n = town()
    n.add("Bus", ["1", "2"], v_nom=110)
    n.add("Bus", "low", v_nom=20)
    n.add("Generator", "1", bus="1", p_nom=170, p_max_pu=[0.9, 0.8, 0.95, 0.3], marginal_cost=7)
    n.add("Load", "1", bus="low", p_set=12)
    n.add("Line", "1", bus0="1", bus1="town", x=9, s_nom=60, s_max_pu=[1, 0.9, 0.8, 1])
    n.add("Line", "2", bus0="1", bus1="2", type="243-AL1/39-ST1A 110.0", length=30, s_nom=90)
    n.add("Line", "3", bus0="2", bus1="town", x=4, s_nom=90, v_ang_max=0.7)
    n.add("Line", "out", bus0="1", bus1="town", x=1, s_nom=900, active=False)
    tapped = {"x": 0.12, "s_nom": 40, "tap_ratio": 1.05, "phase_shift": 2}
    n.add("Transformer", "a", bus0="2", bus1="low", **tapped)
    n.add("Transformer", "b", bus0="town", bus1="low", x=0.1, s_nom=30)
    n.add("Bus", "far", v_nom=20)
    n.add("Transformer", "c", bus0="town", bus1="far", type="25 MVA 110/20 kV", tap_position=2)
    n.add("Transformer", "d", bus0="1", bus1="far", type="40 MVA 110/20 kV")
    return n


def links():
    n = town()
    n.add("Bus", ["x", "y", "z"], v_nom=200, carrier="DC")
    n.add("Line", "xy", bus0="x", bus1="y", r=2, x=9, s_nom=25)
    n.add("Line", "yz", bus0="y", bus1="z", r=1, x=1, s_nom=99)
    n.add("Line", "xz", bus0="x", bus1="z", r=5, x=1, s_nom=99)
    n.add("Generator", "sea", bus="x", p_nom=99, marginal_cost=[9, 60, 9, 9])
    n.add("Link", "both", bus0="town", bus1="y", p_nom=15, p_min_pu=-1, p_max_pu=0.5)
    lossy = {"efficiency": [0.9, 0.9, 0.8, 0.95], "marginal_cost": 2}
    n.add("Link", "lossy", bus0="z", bus1="town", p_nom=45, **lossy)
    return n


def direct():
    """Between DC buses, flows follow resistance but angle limits follow reactance."""
    n = town()
    n.add("Bus", ["x", "y", "z"], v_nom=20, carrier="DC")
    n.add("Generator", "sea", bus="x", p_nom=99, marginal_cost=9)
    n.add("Generator", "shore", bus="y", p_nom=99, marginal_cost=[20, 45, 20, 70])
    n.add("Link", "inverter", bus0="z", bus1="town", p_nom=99)
    n.add("Transformer", "own", bus0="x", bus1="y", r=0.03, x=0.2, s_nom=30, v_ang_max=2)
    typed = {"type": "100 MVA 220/110 kV", "num_parallel": 0.02}
    n.add("Transformer", "typed", bus0="x", bus1="z", **typed)
    n.add("Line", "xz", bus0="x", bus1="z", r=0.9, x=5, s_nom=99, v_ang_max=1)
    n.add("Line", "yz", bus0="y", bus1="z", r=0.4, x=2, s_nom=99, v_ang_max=4, carrier="AC")
    return n


def storage():
    n = town("2h")
    n.snapshot_weightings.loc[:, :] = 2.0
    lossy = {"efficiency_store": 0.95, "efficiency_dispatch": 0.9, "standing_loss": 0.01}
    start = {"state_of_charge_initial": 11, "marginal_cost": 1.5, "marginal_cost_storage": 0.2}
    n.add("StorageUnit", "pump", bus="town", p_nom=20, max_hours=3, **lossy, **start)
    river = {"inflow": [9, 1, 0, 4], "p_min_pu": 0, "efficiency_store": 0, "max_hours": 2}
    n.add("StorageUnit", "dam", bus="town", p_nom=6, cyclic_state_of_charge=True, **river)
    tank = {"e_initial": 7, "marginal_cost": 3, "e_min_pu": [0, 0, 0.1, 0.2]}
    n.add("Store", "tank", bus="town", e_nom=18, **tank)
    n.add("Store", "loop", bus="town", e_nom=9, e_cyclic=True, standing_loss=0.02)
    return n


def weights():
    n = storage()
    n.snapshot_weightings["objective"] = 5.0
    n.add("Generator", "hydro", bus="town", p_nom=40, e_sum_max=130)
    return n


def uneven():
    n = town()
    for weight in n.snapshot_weightings:
        n.snapshot_weightings[weight] = [0.5, 3.0, 1.0, 48.0]
    n.add("StorageUnit", "pump", bus="town", p_nom=20, max_hours=2, efficiency_store=0.9)
    return n


def limits():
    n = town()
    n.add("Carrier", ["coal", "wood"], co2_emissions=[0.34, 0])
    coal = {"carrier": "coal", "efficiency": 0.4, "marginal_cost": 12, "p_init": 20}
    n.add("Generator", "coal", bus="town", p_nom=120, ramp_limit_up=0.2, **coal)
    n.add("Generator", "wood", bus="town", p_nom=30, carrier="wood", marginal_cost=5)
    n.add("Generator", "must", bus="town", p_nom=30, p_set=[4, None, 9, None], marginal_cost=90)
    n.add("Generator", "sink", bus="town", p_nom=10, sign=-1, marginal_cost=-50)
    n.add("GlobalConstraint", "co2", sense="<=", constant=170)
    wood = {"type": "operational_limit", "carrier_attribute": "wood"}
    n.add("GlobalConstraint", "wood", sense="==", constant=70, **wood)
    return n


def commitment():
    n = town()
    n.generators["marginal_cost_quadratic"] = 0.0
    unit = {"bus": "town", "committable": True, "p_min_pu": 0.6, "stand_by_cost": 40}
    dear = {"marginal_cost": 70, "min_up_time": 3, "shut_down_cost": 25}
    n.add("Generator", "dear", p_nom=30, **unit, **dear)
    cheap = {"marginal_cost": 10, "start_up_cost": 300, "up_time_before": 0, "min_down_time": 3}
    ramps = {"ramp_limit_up": 0.1, "ramp_limit_start_up": 0.65}
    n.add("Generator", "rested", p_nom=60, **unit, **cheap, **ramps)
    n.add("Generator", "resting", p_nom=50, down_time_before=1, **unit, **cheap)
    n.add("Generator", "stopped", p_nom=9, down_time_before=1, min_down_time=2, **unit)
    n.add("Bus", "gas")
    n.add("Generator", "well", bus="gas", p_nom=99, marginal_cost=24)
    turbine = {"committable": True, "p_min_pu": 0.5, "start_up_cost": 30, "up_time_before": 0}
    ends = {"bus0": "gas", "bus1": "town", "efficiency": 0.5}
    n.add("Link", "turbine", p_nom=40, ramp_limit_start_up=0.7, **ends, **turbine)
    return n


def sectors():
    n = town()
    n.add("Bus", ["gas", "heat", "air", "abroad"])
    n.add("Generator", "well", bus="gas", p_nom=500, marginal_cost=19)
    n.add("Generator", "boiler", bus="heat", p_nom=99, marginal_cost=9, marginal_cost_quadratic=0.4)
    n.add("Load", "heat", bus="heat", p_set=[70, 55, 62, 90])
    n.add("Link", "pump", bus0="town", bus1="heat", p_nom=9, efficiency=[2.5, 3, 3.4, 2.1])
    outputs = {"bus1": "town", "efficiency": 0.35, "bus2": "heat", "efficiency2": 0.45}
    n.add("Link", "chp", bus0="gas", p_nom=90, bus3="air", efficiency3=0.2, **outputs)
    slow = {"p_min_pu": 0.1, "ramp_limit_up": 0.2, "p_init": 5, "up_time_before": 0}
    ends = {"bus0": "gas", "bus1": "town", "efficiency": 0.55, "bus2": "air", "efficiency2": 0.2}
    n.add("Link", "turbine", p_nom=70, marginal_cost=1, **ends, **slow)
    n.add("Generator", "market", bus="abroad", p_nom=99, p_min_pu=-1, marginal_cost=[70, 9, 9, 99])
    cable = {"p_min_pu": -1, "efficiency": 0.9, "marginal_cost": 0.5}
    n.add("Link", "cable", bus0="abroad", bus1="town", p_nom=12, **cable)
    n.add("Carrier", "co2", co2_emissions=-1)
    n.add("Store", "air", bus="air", carrier="co2", e_nom=float("inf"), e_min_pu=-1)
    n.add("GlobalConstraint", "co2", sense="<=", constant=60)
    return n


def expansion():
    return random_network(2)


def expansion_too():
    return random_network(4)


def modules():
    return random_network(5)


DISPATCH = (grid, links, storage, weights, uneven, limits, commitment, sectors, direct)
for make in (*DISPATCH, expansion, expansion_too, modules):
    if sys.argv[1:] and make.__name__ not in sys.argv:
        continue
    network, folder = make(), Path(__file__).parent / "networks" / make.__name__
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    network.export_to_csv_folder(folder)
    for unused in folder.glob("*.json"):
        unused.unlink()
    if make is storage:
        network.export_to_netcdf(folder / "network.nc")
    options = {"solver_options": {"mip_rel_gap": 0}, "include_objective_constant": False}
    assert network.optimize(**options)[1] == "optimal"
    has_prices = make not in (commitment, modules)
    answer = network.buses_t.marginal_price if has_prices else pd.DataFrame(index=[0])
    answer.assign(cost=network.objective).round(6).to_csv(folder / "answer.csv", index=False)
