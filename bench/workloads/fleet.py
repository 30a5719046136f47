"""Home batteries flatten a substation's demand over 48 hours."""

import math
from collections.abc import Iterator

from numpy.typing import ArrayLike

from bench import inputs
from bench.harness import Bench
from bench.inputs import Fleet
from bench.problem import Builder, Indices, Problem, at_start, previous
from bench.report import Comparison

EFFICIENCY = 0.95
LOSSES = {
    "charge_efficiency": EFFICIENCY,
    "discharge_efficiency": EFFICIENCY,
    "switching": "within_period",
}


def flatten(
    builder: Builder, fleet: Fleet, charging: list[tuple[ArrayLike, Indices]], offset: ArrayLike = 0
) -> Problem:
    """The batteries draw `charging` + `offset`; the cost is the squared distance from the mean."""
    demand = (fleet.load - fleet.solar).sum(axis=0)
    distance = builder.variables(demand.shape, quadratic=1)
    side = demand.mean() - demand - offset
    builder.rows(demand.shape, side, side, [*charging, (-1, distance)])
    return builder.problem()


def lossless_by_energy(fleet: Fleet) -> Problem:
    """One variable a home and hour: power is the change in stored energy."""
    builder, shape = Builder(), fleet.load.shape
    energy = builder.variables(shape, 0, fleet.capacity[:, None])
    start, rate = at_start(fleet.start, shape[1]), fleet.rate[:, None]
    change: list[tuple[ArrayLike, Indices]] = [(1, energy), (-1, previous(energy))]
    builder.rows(shape, start - rate, start + rate, change)
    return flatten(builder, fleet, change, -start.sum(axis=0))


def lossless_by_power(fleet: Fleet) -> Problem:
    """Twice the variables, but only bounds and equations."""
    builder, shape = Builder(), fleet.load.shape
    energy = builder.variables(shape, 0, fleet.capacity[:, None])
    power = builder.variables(shape, -fleet.rate[:, None], fleet.rate[:, None])
    start = at_start(fleet.start, shape[1])
    builder.rows(shape, start, start, [(1, energy), (-1, previous(energy)), (-1, power)])
    return flatten(builder, fleet, [(1, power)])


def lossy(fleet: Fleet) -> Problem:
    builder, shape = Builder(), fleet.load.shape
    energy = builder.variables(shape, 0, fleet.capacity[:, None])
    charge, discharge = builder.variables(shape, 0), builder.variables(shape, 0)
    start = at_start(fleet.start, shape[1])
    flows = [(-EFFICIENCY, charge), (1 / EFFICIENCY, discharge)]
    builder.rows(shape, start, start, [(1, energy), (-1, previous(energy)), *flows])
    builder.rows(shape, -math.inf, fleet.rate[:, None], [(1, charge), (1, discharge)])
    return flatten(builder, fleet, [(1, charge), (-1, discharge)])


def run(bench: Bench) -> Iterator[Comparison]:
    for homes, target in ((300, 10), (3000, 40)):
        fleet = inputs.fleet(bench, homes)
        if bench.wants(title := f"{homes} homes without losses"):
            model = fleet.write(bench.folder(f"fleet{homes}"))
            forms = [lossless_by_energy(fleet), lossless_by_power(fleet)]
            is_large = homes > 1000
            yield bench.compare(title, model, forms, 30 if is_large else target, is_large)
        if bench.wants(title := f"{homes} homes with losses"):
            model = fleet.write(bench.folder(f"fleet{homes}_lossy"), **LOSSES)
            yield bench.compare(title, model, [lossy(fleet)], target)
