"""One model, run for every combination of some values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _core
from ._core import InputError
from ._model import Source, assembled
from ._result import Result
from ._running import RunOptions, interruptible
from ._values import FilePath, Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Sweep:
    """The outcome of `sweep`. A notebook shows it as a page with its table and its chart."""

    def __init__(self, result: Result) -> None:
        self._result = result

    @property
    def table(self) -> pd.DataFrame:
        """A row for each point, by its values: status, cost, its components, metrics, message."""
        sweep = self._result.details["sweep"]
        frame = pd.DataFrame(sweep["table"]).set_index([axis["name"] for axis in sweep["axes"]])
        return frame.astype(dict.fromkeys(frame.columns.difference(["status", "message"]), float))

    def plot(self, column: str = "cost", **style: Any) -> Any:
        """Draws a column over the first path, with a line for each setting of the others."""
        values = self.table[column]
        others = list(range(1, values.index.nlevels))
        return (values.unstack(others) if others else values).plot(
            **{"marker": "o", "ylabel": column, **style}
        )

    def save(self, folder: FilePath) -> None:
        """Writes the files of `--out`: sweep.csv, summary.json and report.html."""
        self._result.save(folder)

    def __repr__(self) -> str:
        return repr(self._result)

    def _repr_html_(self) -> str:
        return self._result._repr_html_()


def _axis(paths: str | tuple[str, ...], values: Iterable[Any]) -> tuple[list[str], list[Any]]:
    names = [paths] if isinstance(paths, str) else list(paths)
    label = ",".join(names)
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{label} has {values!r} for its values. Give a list of them.")
    reading = Reading()
    read = [reading.value(value, label) for value in values]
    if reading.tables:
        raise InputError(
            f"{label} has a series with times among its values. "
            'Add them with Model.add_table, and list their names, such as "prices.high".'
        )
    return names, read


def sweep(
    model: Source,
    values: Mapping[Any, Iterable[Any]],
    *,
    simulate: bool = False,
    method: str = "central",
    **options: Unpack[RunOptions],
) -> Sweep:
    """Runs the model for every combination of the values, on all cores.

    Args:
        model: A `Model`, or a path that `load` takes.
        values: For each path, such as "devices.battery.energy_max", the values that it takes.
            The paths in a tuple change together.
        simulate: Run closed-loop control at each point, rather than one plan.
        method: As for `solve` and `simulate`.
        options: threads, time_limit (for the whole sweep), gap and progress.

    A point that fails has its message in the table, and the others go on.
    """
    axes = [_axis(paths, listed) for paths, listed in values.items()]
    whole = assembled(model)
    found = interruptible(
        lambda run: Sweep(Result(_core.sweep(whole, axes, simulate, method, run))), options
    )
    found._result._told()
    return found
