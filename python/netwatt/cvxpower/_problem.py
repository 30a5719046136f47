"""Turns a group into a netwatt model at each solve, and hands the result back to its parts."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import InputError
from .._errors import warn
from .._model import Model
from .._result import Result
from .._solve import solve
from .._values import Floats
from ._parameter import Arguments

if TYPE_CHECKING:
    from ._network import Device, Terminal

# Those of CVXPY itself, and those that it hands on to ECOS, OSQP and SCS.
_OPTIONS_OF_CVXPY = (
    *("solver", "verbose", "warm_start", "max_iters", "max_iter"),
    *("abstol", "reltol", "feastol", "eps", "eps_abs", "eps_rel"),
)


class OptimizationError(Exception):
    """There is no plan, or the solver gave up."""


def _unique_names(things: Iterable[Any]) -> dict[Any, str]:
    """cvxpower's names are only for display, and so may repeat."""
    names: dict[Any, str] = {}
    taken: set[str] = set()
    for position, thing in enumerate(things):
        if thing in names:
            raise InputError(f"{thing.name!r} is in the group twice.")
        name = str(thing.name).replace(".", "_")
        while not name or name in taken:
            name += f"#{position}"
        names[thing] = name
        taken.add(name)
    return names


class Problem:
    """After `solve`, it holds `status` and `value`, and as `result` netwatt's own account."""

    status: str | None
    value: float | None
    result: Result | None

    def __init__(self, root: Device, periods: int, scenarios: int) -> None:
        if periods < 1 or scenarios < 1:
            raise InputError("time_horizon and num_scenarios must be at least 1.")
        self.shape = (periods, scenarios)
        self._root = root
        self._devices = _unique_names(root._members())
        self._nets = _unique_names(root._nets())
        self._net_of = self._connections()
        self._forget()

    def solve(self, **options: Any) -> float:
        """Returns the cost, which is infinite if there is no plan. `options` are netwatt's."""
        self._forget()
        unused = [name for name in _OPTIONS_OF_CVXPY if options.pop(name, None)]
        warn(f"{name} is an option of CVXPY, and has no effect here" for name in unused)
        self.result = result = solve(self.model(), **options)
        if result.status == "failed":
            raise OptimizationError(result.message)
        self.status = "optimal_inaccurate" if result.status == "feasible" else result.status
        if result.usable:
            self._distribute(result)
            self.value = result.cost
        else:
            self.value = math.inf if result.status == "infeasible" else -math.inf
        return self.value

    def model(self) -> Model:
        """The netwatt model, with the parameters' present values."""
        periods, scenarios = self.shape
        model = Model(time={"periods": periods})
        if scenarios > 1:
            model["scenarios.probabilities"] = dict.fromkeys(range(scenarios), 1 / scenarios)
        for device, name in self._devices.items():
            entry = device._entry(Arguments(device, *self.shape))
            keys = ["net"] if len(device.terminals) == 1 else ["from", "to"]
            for key, terminal in zip(keys, device.terminals, strict=True):
                entry[key] = self._net_of.get(terminal) or _open_end(model, f"{name}.{key}.open")
            model.add(name, entry)
        return model

    def first_cost(self) -> float:
        """The cost of the plan's first period."""
        total = 0.0
        for device in self._devices:
            if (power := device.terminals[0].power) is not None:
                total += device._costs(Arguments(device, *self.shape), power)[0].mean()
        return float(total)

    def _connections(self) -> dict[Terminal, str]:
        for device in (self._root, *self._devices):
            if hasattr(device, "cost") or hasattr(device, "constraints"):
                raise InputError(
                    f"device {device.name!r} has a cost or constraints of its own, which would "
                    "need CVXPY. Write it as a netwatt.Device, in a netwatt.Model."
                )
        free = {terminal for device in self._devices for terminal in device.terminals}
        net_of = {}
        for net, name in self._nets.items():
            for terminal in net.terminals:
                if terminal not in free:
                    problem = (
                        "joins two nets" if terminal in net_of else "is of no device in the group"
                    )
                    raise InputError(f"net {net.name!r} has a terminal that {problem}.")
                free.remove(terminal)
                net_of[terminal] = name
        return net_of

    def _forget(self) -> None:
        self.status = self.value = self.result = None
        for net in self._nets:
            net.price = None
        for device in self._devices:
            device._keep(Arguments(device, *self.shape), {})
            for terminal in device.terminals:
                terminal.power_var.value = terminal.payment = None

    def _distribute(self, result: Result) -> None:
        power, price = self._arrays(result, "power"), self._arrays(result, "price")
        states: dict[str, dict[str, Floats]] = {}
        for key, values in self._arrays(result, "state").items():
            owner, _, state = key.rpartition(".")
            states.setdefault(owner, {})[state] = values
        for net, name in self._nets.items():
            net.price = price.get(name)
        for device, name in self._devices.items():
            device._keep(Arguments(device, *self.shape), states.get(name, {}))
            keys = [name] if len(device.terminals) == 1 else [f"{name}.from", f"{name}.to"]
            for key, terminal in zip(keys, device.terminals, strict=True):
                terminal.power_var.value = power[key]
                terminal.payment = power[key] * price.get(self._net_of.get(terminal, ""), 0.0)

    def _arrays(self, result: Result, field: str) -> dict[str, Floats]:
        parts = [getattr(each._result, field)() for each in result.scenarios.values() or [result]]
        names = parts[0][0]
        stacked = np.stack([values.reshape(len(names), self.shape[0]) for _, values in parts], 2)
        return dict(zip(names, stacked, strict=True))


def _open_end(model: Model, name: str) -> str:
    """A terminal that joins no net may take or give any power, for free."""
    model.add(name, {"type": "generator", "net": name, "power_min": -math.inf})
    return name
