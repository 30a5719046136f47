"""Closed-loop control of a home with a battery, a car and a heat pump, over 20 scenarios.

Our time is the whole process's, with forecasts and the choice among equal plans. A peer's is that
of its updates and solves, on plans from the states that our run went through. Its scenarios are
the home's 20 days before.
"""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any

import highspy
import numpy as np
import piqp

from bench import inputs
from bench.harness import Bench, repeated
from bench.peers import highs_model, piqp_arguments
from bench.problem import NO_VARIABLE, Builder, Floats, Indices, Problem
from bench.report import Figure, duration
from bench.workloads.control import printed
from bench.workloads.everyday import CAR, TARIFF, battery, metered
from bench.workloads.site import site_model

HOURS, DAY, SCENARIOS, STEPS, PEER_STEPS = 0.25, 96, 20, 192, 12
START = "2011-11-01 00:00"
TOLERANCE, TARGET = 1e-6, 5
PUMP: dict[str, Any] = {"type": "thermal_load", "power_max": 3, "cop": 3, "conductance": 0.2}
PUMP |= {"heat_capacity": 8, "ambient": 5, "temperature_init": 20}
PUMP |= {"temperature_min": 19, "temperature_max": 22}
HOME = metered(1, 5) | {"battery": battery(10, 4), "car": CAR, "pump": PUMP, "grid": TARIFF}

# Takes the first plan, and returns the timed call that solves each plan and gives its cost.
Peer = Callable[[Problem], Callable[[Problem], float]]


def home_plan(now: int, state: tuple[float, float, float], net_load: Floats) -> Problem:
    """From the stored energy, the temperature and all that the car has got since the start.

    `net_load` has a row a scenario. All share the first period.
    """
    builder, count = Builder(), len(net_load)
    begins = np.concatenate([[now], np.tile(now + np.arange(1, DAY), count)]) * HOURS
    hour, shape = begins % 24, begins.shape
    first = np.arange(len(begins)) == 0
    weight = np.where(first, HOURS, HOURS / count)

    def earlier(variables: Indices) -> Indices:
        before = np.roll(variables, 1)
        before[1 :: DAY - 1], before[0] = variables[0], NO_VARIABLE
        return before

    def store(
        start: float, bounds: tuple[Any, Any], keep: float, gain: float, *flows: tuple[Any, Indices]
    ) -> None:
        level, side = builder.variables(shape, *bounds), gain + keep * start * first
        builder.rows(shape, side, side, [(1, level), (-keep, earlier(level)), *flows])

    charge, discharge = builder.variables(shape, 0, 4), builder.variables(shape, 0, 4)
    store(state[0], (0, 10), 1, 0, (-0.95 * HOURS, charge), (HOURS / 0.95, discharge))
    heat, keep = builder.variables(shape, 0, 3), math.exp(-HOURS * 0.2 / 8)
    store(state[1], (19, 22), keep, 5 * (1 - keep), (-(1 - keep) * 3 / 0.2, heat))
    is_home = (hour >= 18) | (hour < 7)
    car = builder.variables(shape, 0, 7 * is_home)
    asked = 8 * (1 + (begins + 6) // 24)
    can_wait = np.minimum(8, 7 * ((7 - HOURS - hour) % 24) * is_home)
    store(state[2], (asked - can_wait, asked), 1, 0, (-HOURS, car))

    price = np.select([hour < 7, hour < 16, hour < 21, hour < 23], [0.17, 0.28, 0.45, 0.28], 0.17)
    bought = builder.variables(shape, 0, cost=price * weight)
    sold = builder.variables(shape, 0, cost=-0.06 * weight)
    load = np.concatenate([net_load[0, :1], net_load[:, 1:].ravel()])
    uses = [(-1, each) for each in (sold, charge, heat, car)]
    builder.rows(shape, load, load, [(1, bought), (1, discharge), *uses])
    return builder.problem()


def piqp_peer(first: Problem) -> Callable[[Problem], float]:
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_rel = TOLERANCE / 10
    solver.settings.eps_duality_gap_abs = solver.settings.eps_duality_gap_rel = TOLERANCE / 10
    solver.setup(**piqp_arguments(first))

    def solve(plan: Problem) -> float:
        solver.update(c=plan.cost, b=plan.row_lower, x_l=plan.lower, x_u=plan.upper)
        solver.solve()
        return float(solver.result.info.primal_obj)

    return solve


def highs_peer(first: Problem) -> Callable[[Problem], float]:
    """Its simplex starts each plan from the last one's basis."""
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1}.items():
        solver.setOptionValue(option, value)
    solver.passModel(highs_model(first))
    rows, columns = (np.arange(count, dtype=np.int32) for count in first.matrix.shape)

    def solve(plan: Problem) -> float:
        solver.changeColsCost(len(columns), columns, plan.cost)
        solver.changeColsBounds(len(columns), columns, plan.lower, plan.upper)
        solver.changeRowsBounds(len(rows), rows, plan.row_lower, plan.row_upper)
        solver.run()
        return float(solver.getObjectiveValue())

    return solve


def time_peer(peer: Peer, plans: list[Problem]) -> tuple[float, Floats]:
    """The seconds of a plan after the first, and the costs of those plans."""
    solve = peer(plans[0])
    solve(plans[0])
    began = time.perf_counter()
    costs = np.array([solve(plan) for plan in plans[1:]])
    return (time.perf_counter() - began) / len(costs), costs


def run(bench: Bench) -> Iterator[Figure]:
    if not bench.wants(title := "a home in closed loop, 20 scenarios"):
        return
    folder = bench.folder("home_loop")
    meter = inputs.home_meter(bench).loc["2011-10":"2011-11"].resample("15min").ffill()
    inputs.write_table(folder / "site.csv", meter)
    net_load, origin = (meter["GC"] - 5 * meter["GG"]).to_numpy(), meter.index.get_loc(START)

    day = {"time": {"start": START, "periods": DAY}}
    ours = printed(bench, "solve", inputs.write_model(folder, site_model(HOME) | day, "day"))
    known = home_plan(0, (0, 20, 0), net_load[None, origin : origin + DAY])
    error = abs(highs_peer(known)(known) / ours["cost"] - 1)
    yield Figure(title, f"a known day's costs differ by {error:.0e}", correct=error <= TOLERANCE)

    sections = {
        "time": {"start": START, "periods": STEPS},
        "forecasts": {"site.*": {"method": "daily_mean", "days": SCENARIOS, "min": 0}},
        "control": {"horizon": "24h", "scenarios": SCENARIOS},
    }
    model = inputs.write_model(folder, site_model(HOME) | sections)

    def simulate() -> tuple[float, Any]:
        began = time.perf_counter()
        result = printed(bench, "simulate", model, "--no-yardsticks")
        return (time.perf_counter() - began) / STEPS, result

    seconds, ours = min(repeated(simulate, 10, 3), key=lambda run: run[0])
    yield Figure("  netwatt", f"{duration(seconds)} a plan")

    def plan_at(t: int) -> Problem:
        stored, warmth = (ours["state"][k][t - 1] for k in ("battery.energy", "pump.temperature"))
        days = origin + t - DAY * np.arange(1, SCENARIOS + 1)
        futures = net_load[days[:, None] + np.arange(DAY)]
        futures[:, 0] = net_load[origin + t]
        return home_plan(t, (stored, warmth, HOURS * sum(ours["power"]["car"][:t])), futures)

    stretches = [[plan_at(t + k) for k in range(PEER_STEPS)] for t in range(8, STEPS - DAY, 32)]
    timings = {
        name: [time_peer(peer, plans) for plans in stretches]
        for name, peer in {"HiGHS": highs_peer, "PIQP": piqp_peer}.items()
    }
    exact = np.concatenate([costs for _, costs in timings["HiGHS"]])
    fastest = math.inf
    for name, runs in timings.items():
        each = float(np.mean([spent for spent, _ in runs]))
        errors = abs(np.concatenate([costs for _, costs in runs]) - exact) / np.maximum(1, exact)
        error = float(np.quantile(errors, 0.95))
        counted = "" if error <= TOLERANCE else ", so not counted"
        fastest = fastest if counted else min(fastest, each)
        yield Figure(f"  {name}", f"{duration(each)} a plan; costs differ by {error:.0e}{counted}")
    yield Figure("  speed", f"{fastest / seconds:.2f} times the fastest peer; target {TARGET}")
