"""cvxpower's devices as netwatt's, with periods of one hour so that costs are per period.

Any argument may be a `Parameter`.
"""

import math
from dataclasses import dataclass
from typing import Any

from .. import _own_device as own
from .._core import Window
from .._values import Floats
from ._network import Device, Terminal
from ._parameter import Arguments, Solved, as_series


class _Equipment(Device):
    name: Any
    _terminal_count = 1

    def __post_init__(self) -> None:
        super().__init__([Terminal() for _ in range(self._terminal_count)], self.name)


def _interval(given: Arguments) -> float:
    length = given.number("len_interval")
    if not length > 0:
        raise given.error("len_interval", "must be above 0")
    return length


@dataclass(eq=False, repr=False)
class Generator(_Equipment):
    """Produces g = −p at the cost alpha g² + beta g + gamma in each period.

    From `power_init` on, g changes by at least `ramp_min` ≤ 0 and at most `ramp_max` ≥ 0, both
    times `len_interval`. Without `power_min`, g may be negative.
    """

    power_min: Any = None
    power_max: Any = None
    ramp_min: Any = None
    ramp_max: Any = None
    power_init: Any = 0
    alpha: Any = 0
    beta: Any = 0
    gamma: Any = 0
    name: Any = None
    len_interval: Any = 1

    def _entry(self, given: Arguments) -> dict[str, Any]:
        entry = {
            "type": "generator",
            "power_min": given.series("power_min", -math.inf),
            "power_max": given.series("power_max"),
            "cost_quadratic": given.series("alpha"),
            "cost_linear": given.series("beta"),
            "cost_fixed": given.series("gamma"),
        }
        for theirs, ours, sign in (("ramp_min", "ramp_down", -1), ("ramp_max", "ramp_up", 1)):
            if not given.given(theirs):
                continue
            entry[ours] = sign * given.number(theirs) * _interval(given)
            entry["power_init"] = given.number("power_init") if given.given("power_init") else None
            if entry[ours] < 0:
                raise given.error(theirs, "has the wrong sign: ramp_min ≤ 0 ≤ ramp_max")
        return entry

    def _costs(self, given: Arguments, power: Floats) -> Floats:
        return given.array("alpha") * power**2 - given.array("beta") * power + given.array("gamma")


@dataclass(eq=False, repr=False)
class FixedLoad(_Equipment):
    """Takes exactly `power`."""

    power: Any = None
    name: Any = None

    def _entry(self, given: Arguments) -> dict[str, Any]:
        return {"type": "fixed_load", "power": as_series(given.array("power"))}


@dataclass(eq=False, repr=False)
class CurtailableLoad(_Equipment):
    """Takes between 0 and `power`. Each unit that it misses costs `alpha`."""

    power: Any = None
    alpha: Any = None
    name: Any = None

    def _entry(self, given: Arguments) -> dict[str, Any]:
        demand, penalty = as_series(given.array("power")), as_series(given.array("alpha"))
        return {"type": "curtailable_load", "power": demand, "shed_cost": penalty}

    def _costs(self, given: Arguments, power: Floats) -> Floats:
        return given.array("alpha") * (given.array("power") - power)


@dataclass(eq=False, repr=False)
class DeferrableLoad(_Equipment):
    """Takes `energy` = `len_interval` Σ p, in the periods from `time_start` to `time_end`.

    Both are included. Below 0 they count from the end, so that -1 is the last period.
    """

    energy: Any = 0
    power_max: Any = None
    time_start: Any = 0
    time_end: Any = None
    name: Any = None
    len_interval: Any = 1.0

    def _entry(self, given: Arguments) -> dict[str, Any]:
        def period(name: str, absent: int) -> float:
            position = given.number(name) if given.given(name) else absent
            return position + given.periods if position < 0 else position

        return {
            "type": "deferrable_load",
            "energy": given.number("energy") / _interval(given),
            "power_max": given.series("power_max"),
            "start": max(period("time_start", 0), 0),
            "end": min(period("time_end", -1) + 1, given.periods),
        }


@dataclass(eq=False, repr=False)
class Storage(_Equipment):
    """Stores `len_interval` p in each period, without loss; `energy.value` holds the levels.

    It ends with at least `energy_final`. Each unit left at the end costs `final_energy_price`.
    """

    discharge_max: Any = 0
    charge_max: Any = None
    energy_init: Any = 0
    energy_final: Any = None
    energy_max: Any = None
    name: Any = None
    len_interval: Any = 1.0
    final_energy_price: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.energy = Solved()

    def _entry(self, given: Arguments) -> dict[str, Any]:
        length = _interval(given)
        entry = {
            "type": "storage",
            "charge_max": given.series("charge_max"),
            "discharge_max": given.series("discharge_max"),
            "energy_init": given.number("energy_init") / length,
        }
        if given.given("energy_max"):
            entry["energy_max"] = as_series(given.array("energy_max") / length)
        if given.given("energy_final"):
            entry["energy_final_min"] = given.number("energy_final") / length
        if given.given("final_energy_price"):
            entry["final_value"] = -given.number("final_energy_price") * length
        return entry

    def _keep(self, given: Arguments, states: dict[str, Floats]) -> None:
        self.energy.value = states["energy"] * _interval(given) if states else None

    def _costs(self, given: Arguments, power: Floats) -> Floats:
        costs = 0 * power
        if given.given("final_energy_price") and self.energy.value is not None:
            costs[-1] = given.number("final_energy_price") * self.energy.value[-1]
        return costs


class _SteppedThermalLoad(own.Device):
    """netwatt's own thermal load integrates exactly, whereas cvxpower's takes Euler steps."""

    temp_init = own.number("°C", "Temperature at the start.")
    temp_min = own.series("°C", "Lowest temperature.", default=-math.inf)
    temp_max = own.series("°C", "Highest temperature.", default=math.inf)
    temp_amb = own.series("°C", "Temperature of the surroundings.")
    power_max = own.series("{power}", "Greatest power.", default=math.inf, minimum=0)
    amb_conduct_coeff = own.series("{power}/°C", "Heat flow per degree.")
    efficiency = own.series("", "Heat removed per unit of power; negative if it heats.")
    capacity = own.number("{energy}/°C", "Heat stored per degree.", minimum=1e-30)
    temp = own.report("°C", "Temperature.")

    def write(self, window: Window) -> None:
        before = window.incoming("temp", self.temp_init)
        for t in window.periods:
            power = window.variable("power", t, 0, self.power_max)
            temp = window.variable("temp", t)
            gap = window.value(self.temp_amb, t) - before
            heat = window.value(self.amb_conduct_coeff, t) * gap
            heat -= window.value(self.efficiency, t) * power
            window.equate("heat", t, temp, before + heat / self.capacity)
            window.require("temperature", "°C", t, self.temp_min, temp, self.temp_max)
            window.power(t, power)
            window.report(self.temp, t, temp)
            before = temp
        window.outgoing("temp", before)


@dataclass(eq=False, repr=False)
class ThermalLoad(_Equipment):
    """Keeps θ' = θ + (amb_conduct_coeff (temp_amb − θ) − efficiency p) / capacity within limits.

    After a solve, `temp.value` holds the temperatures at the end of each period.
    """

    temp_init: Any = None
    temp_min: Any = None
    temp_max: Any = None
    temp_amb: Any = None
    power_max: Any = None
    amb_conduct_coeff: Any = None
    efficiency: Any = None
    capacity: Any = None
    name: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.temp = Solved()

    def _entry(self, given: Arguments) -> dict[str, Any]:
        names = ("temp_min", "temp_max", "temp_amb", "power_max", "amb_conduct_coeff", "efficiency")
        return _SteppedThermalLoad.of(
            temp_init=given.number("temp_init"),
            capacity=given.number("capacity"),
            **{name: given.series(name) for name in names},
        )

    def _keep(self, given: Arguments, states: dict[str, Floats]) -> None:
        self.temp.value = states.get("temp")


@dataclass(eq=False, repr=False)
class TransmissionLine(_Equipment):
    """Carries at most `power_max` either way, and loses `alpha` times the squared flow."""

    alpha: Any = 0.0
    power_max: Any = None
    name: Any = None

    _terminal_count = 2

    def _entry(self, given: Arguments) -> dict[str, Any]:
        loss = given.number("alpha")
        return {"type": "line", "power_max": given.series("power_max"), "loss_quadratic": loss}
