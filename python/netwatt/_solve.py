"""One plan, with everything known in advance."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Literal

from . import _core
from ._core import InputError
from ._errors import warn
from ._model import Source, assembled
from ._result import Result
from ._running import RunOptions, interruptible
from ._values import FilePath

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    model: Source,
    *,
    method: str = "central",
    uncertainty: Literal["nominal", "robust", "interval"] = "nominal",
    yardsticks: bool = False,
    **options: Unpack[RunOptions],
) -> Result:
    """The best schedule, with its prices and payments.

    Args:
        model: A `Model`, or a path that `load` takes.
        method: central, admm, cooperative, dual-ascent, decentralized or dp.
        uncertainty: For interval inputs: robust plans for the worst case, and interval gives the
            range of the cost.
        yardsticks: Whether to plan a run of two weeks or more again with its stores and flexible
            loads at rest, so that the report shows the saving.
        options: threads, time_limit, gap and progress.

    Bad input raises `InputError`. A model without a plan gives a result that is not `usable`.
    """
    kinds = _core.Uncertainty.__members__
    if uncertainty not in kinds:
        raise InputError(f"uncertainty is {uncertainty!r}. Choose from {', '.join(kinds)}.")
    whole = assembled(model)
    kind = kinds[uncertainty]
    return interruptible(
        lambda run: Result(_core.solve(whole, method, kind, yardsticks, run)), options
    )._told()


def check(model: Source) -> dict[str, Any]:
    """Validates a model without solving it, and tells how it was read: time, series, tables."""
    description = _core.check(assembled(model))
    warn(description["warnings"])
    return description


def export_mps(model: Source, path: FilePath) -> None:
    """Writes the program that `solve` would solve, for another solver."""
    _core.export_mps(assembled(model), os.fspath(path))
