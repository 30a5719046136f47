"""Terminals, nets and groups, and the control loop."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from .._core import InputError
from .._values import Floats
from ._parameter import Arguments, Solved
from ._problem import OptimizationError as OptimizationError
from ._problem import Problem
from ._results import Results


class Terminal:
    """Where a device meets a net. Power is positive into the device."""

    def __init__(self) -> None:
        self.power_var = Solved()
        self.payment: Floats | None = None

    @property
    def power(self) -> Floats | None:
        return self.power_var.value


class Net:
    """Makes the powers at its terminals sum to zero."""

    def __init__(self, terminals: Sequence[Terminal], name: str | None = None) -> None:
        self.terminals = list(terminals)
        self.name = "Net" if name is None else name
        self.price: Floats | None = None

    @property
    def results(self) -> Results:
        return Results(price={self: self.price})


class Device:
    """What all devices and groups share. For one of your own, see `netwatt.Device`."""

    def __init__(self, terminals: Sequence[Terminal], name: str | None = None) -> None:
        self.terminals = list(terminals)
        self.name = type(self).__name__ if name is None else name
        self.problem: Any = None

    def init_problem(self, time_horizon: int = 1, num_scenarios: int = 1) -> None:
        """Makes `problem`. Its equally likely scenarios share their first period."""
        self.problem = Problem(self, time_horizon, num_scenarios)

    def optimize(
        self, time_horizon: int | None = None, num_scenarios: int | None = None, **options: Any
    ) -> Results:
        """Solves. A size that is left out is that of the last problem, or else 1."""
        periods, scenarios = self.problem.shape if self.problem else (1, 1)
        self.init_problem(
            periods if time_horizon is None else time_horizon,
            scenarios if num_scenarios is None else num_scenarios,
        )
        self.problem.solve(**options)
        return self.results

    @property
    def results(self) -> Results:
        terminals = {
            (device, position): terminal
            for device in self._members()
            for position, terminal in enumerate(device.terminals)
        }
        return Results(
            power={key: terminal.power for key, terminal in terminals.items()},
            payments={key: terminal.payment for key, terminal in terminals.items()},
            price={net: net.price for net in self._nets()},
            status=self.problem.status if self.problem else None,
        )

    def _members(self) -> Iterator[Device]:
        """All within it that is no group."""
        yield self

    def _nets(self) -> Iterator[Net]:
        yield from ()

    def _entry(self, given: Arguments) -> dict[str, Any]:
        """The device in a netwatt model, without its nets."""
        raise InputError(f"device {self.name!r} is of no known kind. Write it as a netwatt.Device.")

    def _keep(self, given: Arguments, states: dict[str, Floats]) -> None:
        """Takes the states that a solve found; there are none if it failed."""

    def _costs(self, given: Arguments, power: Floats) -> Floats:
        """In each period and scenario, given the power at the first terminal."""
        return 0 * power


class Group(Device):
    """Devices and the nets among them, as one device with the given terminals."""

    def __init__(
        self,
        devices: Sequence[Device],
        nets: Sequence[Net],
        terminals: Sequence[Terminal] = (),
        name: str | None = None,
    ) -> None:
        super().__init__(terminals, name)
        self.devices, self.nets = list(devices), list(nets)

    def _members(self) -> Iterator[Device]:
        for device in self.devices:
            yield from device._members()

    def _nets(self) -> Iterator[Net]:
        for device in self.devices:
            yield from device._nets()
        yield from self.nets


def run_mpc(
    device: Device,
    time_steps: int,
    predict: Callable[[int], object],
    execute: Callable[[int], object],
    **options: Any,
) -> tuple[float, Results]:
    """For each step t: `predict(t)`, solve the device's problem, `execute(t)`.

    Returns the total cost of the plans' first periods, and the results of those periods with one
    value for each step. Raises `OptimizationError` at a step that has no plan.
    """
    if device.problem is None:
        raise InputError("run_mpc needs a problem. Call init_problem(time_horizon) first.")
    cost, steps = 0.0, []
    for t in range(time_steps):
        predict(t)
        device.problem.solve(**options)
        if not device.problem.result.usable:
            raise OptimizationError(f"failed at step {t}: {device.problem.result!r}")
        cost += device.problem.first_cost()
        steps.append(device.results)
        execute(t)

    def firsts(field: str) -> dict[Any, Floats]:
        keys = getattr(device.results, field)
        return {k: np.array([getattr(each, field)[k][0].mean() for each in steps]) for k in keys}

    return cost, Results(firsts("power"), firsts("payments"), firsts("price"))
