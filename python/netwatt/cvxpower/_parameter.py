"""Values that change between solves, and how a device's arguments are read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import InputError
from .._values import Floats


class Parameter:
    """Stands for an argument of a device. Each solve reads its `value` anew."""

    def __init__(
        self,
        shape: int | tuple[int, ...] = (),
        name: str | None = None,
        value: ArrayLike | None = None,
        *,
        nonneg: bool = False,
        nonpos: bool = False,
    ) -> None:
        self.shape = (shape,) if isinstance(shape, int) else tuple(shape)
        self._name, self._nonneg, self._nonpos = name or "parameter", nonneg, nonpos
        self.value = value

    def name(self) -> str:
        return self._name

    @property
    def value(self) -> Any:
        return self._value

    @value.setter
    def value(self, value: ArrayLike | None) -> None:
        if value is None:
            self._value: Any = None
            return
        array = np.array(value, float)
        if np.squeeze(array).shape != tuple(size for size in self.shape if size != 1):
            raise InputError(f"{self._name} has the shape {self.shape}, its value {array.shape}.")
        if (self._nonneg and (array < 0).any()) or (self._nonpos and (array > 0).any()):
            raise InputError(f"{self._name} was given a value of the wrong sign.")
        self._value = array.reshape(self.shape) if self.shape else array.item()


@dataclass
class Solved:
    """Holds what the last solve found, or None."""

    value: Floats | None = None


@dataclass(frozen=True)
class Arguments:
    """A device's arguments as they are now, in a problem of some periods and scenarios."""

    device: Any
    periods: int
    scenarios: int

    def array(self, name: str) -> Floats:
        """A row for each period and a column for each scenario."""
        given = getattr(self.device, name)
        given = getattr(given, "value", given)
        if given is None:
            raise self.error(name, "has no value")
        array = np.asarray(given, float)
        try:
            shaped = array.reshape(-1, 1) if array.ndim < 2 else array
            return np.broadcast_to(shaped, (self.periods, self.scenarios))
        except ValueError:
            problem = f"time_horizon is {self.periods} and num_scenarios {self.scenarios}"
            raise self.error(name, f"has the shape {array.shape}, but {problem}") from None

    def series(self, name: str, absent: float | None = None) -> Any:
        """As a netwatt model takes it; `absent` if the argument is None."""
        if getattr(self.device, name) is None:
            return absent
        return as_series(self.array(name))

    def number(self, name: str) -> float:
        array = self.array(name)
        if (array != array[0, 0]).any():
            raise self.error(name, "must be one number, the same in every period and scenario")
        return float(array[0, 0])

    def given(self, name: str) -> bool:
        return getattr(self.device, name) is not None

    def error(self, name: str, problem: str) -> InputError:
        return InputError(f"device {self.device.name!r}: {name} {problem}.")


def as_series(array: Floats) -> Any:
    if (array == array[0, 0]).all():
        return float(array[0, 0])
    if array.shape[1] == 1 or (array == array[:, :1]).all():
        return array[:, 0]
    return {"scenarios": {str(k): column for k, column in enumerate(array.T)}}
