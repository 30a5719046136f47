"""Plain SDDP on highspy, as a careful user would write it: the baseline of the policy workload.

Each stage is one warm-started HiGHS model. An iteration samples one path, solves every inflow of
every stage on the way back, and keeps every cut.
"""

import time
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from bench.problem import Floats

INFINITY = highspy.kHighsInf


@dataclass(frozen=True)
class HydroSystem:
    """Regions with one reservoir each, and a hub that is the last net."""

    capacity: Floats
    stored: Floats
    turbines: Floats
    first_inflow: Floats
    inflows: Floats  # by month, year and region
    demand: Floats  # by period and region
    plants: list[tuple[int, float, float, float]]  # region, least and most output, cost
    links: list[tuple[int, int, float, float]]  # from, to, capacity, cost
    shed_tiers: list[tuple[float, float]]  # share, cost
    spill_cost: float
    discount: float


class Stage:
    """Its first variables are the volumes and the future cost; its first rows, the water's."""

    def __init__(self, system: HydroSystem, period: int) -> None:
        self.highs: Any = highspy.Highs()
        for option, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
            self.highs.setOptionValue(option, value)
        self.regions = regions = len(system.capacity)
        self.inflows = system.inflows[period % 12] if period else system.first_inflow[None]
        self.inflows = self.inflows[np.argsort(self.inflows.sum(axis=1))]
        for bound in [*np.zeros(regions), *system.demand[period], 0]:
            self.highs.addRow(bound, bound, 0, [], [])
        for region in range(regions):
            self._add(0, 0, system.capacity[region], {region: 1})
        self._add(system.discount, 0, INFINITY, {})
        for region in range(regions):
            self._add(0, 0, system.turbines[region], {region: 1, regions + region: 1})
            self._add(system.spill_cost, 0, INFINITY, {region: 1})
            for share, cost in system.shed_tiers:
                self._add(cost, 0, share * system.demand[period, region], {regions + region: 1})
        for region, least, most, cost in system.plants:
            self._add(cost, least, most, {regions + region: 1})
        for source, target, most, cost in system.links:
            self._add(cost, 0, most, {regions + source: -1, regions + target: 1})

    def _add(self, cost: float, low: float, high: float, rows: dict[int, float]) -> None:
        self.highs.addCol(cost, low, high, len(rows), list(rows), list(rows.values()))

    def solve(self, water: Floats) -> tuple[float, Any]:
        for region, amount in enumerate(water.tolist()):
            self.highs.changeRowBounds(region, amount, amount)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self.highs.clearSolver()
            self.highs.run()
        return self.highs.getObjectiveValue(), self.highs.getSolution()

    def add_cut(self, volumes: Floats, value: float, slopes: Floats) -> None:
        count = self.regions + 1
        self.highs.addRow(value - slopes @ volumes, INFINITY, count, range(count), [*-slopes, 1])


@dataclass(frozen=True)
class Trained:
    bound: float
    seconds: float
    solves: int


def train(system: HydroSystem, periods: int, goal: float, most_seconds: float) -> Trained:
    """Iterates until the bound reaches `goal`, or the time is used up."""
    began, solves, bound = time.perf_counter(), 0, -np.inf
    random = np.random.default_rng(1)
    stages = [Stage(system, period) for period in range(periods)]
    regions = stages[0].regions
    while bound < goal and time.perf_counter() - began < most_seconds:
        path = [system.stored]
        for stage in stages[:-1]:
            _, solution = stage.solve(path[-1] + random.choice(stage.inflows))
            path.append(np.array(solution.col_value[:regions]))
        for period in range(periods - 1, 0, -1):
            stage, volumes = stages[period], path[period]
            results = [stage.solve(volumes + inflow) for inflow in stage.inflows]
            slopes = np.mean([solution.row_dual[:regions] for _, solution in results], axis=0)
            stages[period - 1].add_cut(volumes, float(np.mean([v for v, _ in results])), slopes)
            solves += 1 + len(results)
        bound, _ = stages[0].solve(system.stored + system.first_inflow)
    return Trained(bound, time.perf_counter() - began, solves)
