"""Forecasts and closed-loop control."""

from __future__ import annotations

import copy
import datetime as dt
import os
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _core
from ._core import InputError
from ._model import Source, assembled
from ._policy import Policy, engine_policy
from ._result import Result
from ._running import RunOptions, interruptible
from ._tables import index_of
from ._values import FilePath, Floats, plain

if TYPE_CHECKING:
    from typing_extensions import Unpack


class History:
    """What has been measured of a column, up to and including the present period."""

    def __init__(self, time: _core.Timeline, values: Floats) -> None:
        self._time = time
        #: One for each period, the oldest first. NaN is a gap.
        self.values = values

    def to_series(self) -> pd.Series:
        """The values with their times."""
        return pd.Series(self.values, index_of(self._time, 0, len(self.values)))

    def next_times(self, count: int) -> pd.Index:
        """When the periods that are to be forecast start."""
        return index_of(self._time, len(self.values), len(self.values) + count)


class Forecaster:
    """The base of a forecaster of your own. Each run works on a deep copy of the one you pass."""

    def fit(self, past: History, leads: int) -> None:
        """Called before the first forecast and at each refit. Plans look `leads` periods ahead."""

    def predict(self, past: History, count: int) -> ArrayLike:
        """The values of the `count` periods that follow `past`."""
        raise NotImplementedError(f"{type(self).__name__} has no method predict")


class _EngineForecaster:
    """A user's forecaster, as the engine calls it."""

    def __init__(self, column: str, forecaster: Forecaster) -> None:
        self._column, self._forecaster = column, copy.deepcopy(forecaster)

    def fit(self, time: _core.Timeline, values: Floats, leads: int) -> None:
        self._forecaster.fit(History(time, values), leads)

    def predict(self, time: _core.Timeline, values: Floats, count: int) -> Floats:
        future = np.array(self._forecaster.predict(History(time, values), count), float)
        if future.shape != (count,) or not np.isfinite(future).all():
            shown = np.array2string(future, threshold=6)
            raise InputError(
                f"the forecaster of {self._column!r} returned {shown}, "
                f"but must return {count} finite numbers."
            )
        return future


@dataclass(frozen=True)
class Forecasts:
    """Fitted forecasts with their scores. Pass it as `fitted` to spare fitting them again."""

    result: Result
    fitted: dict[str, Any]

    @property
    def scores(self) -> pd.DataFrame:
        """The errors on unseen data, with a row for each column and lead."""
        names = ["lead", "lead_hours", "rmse", "mae", "bias", "persistence_rmse"]
        frames = {
            column: pd.DataFrame({name: scored[name] for name in names if name in scored})
            for column, scored in self.result.details["forecasts"].items()
        }
        return pd.concat(frames, names=["column"]).droplevel(1).set_index("lead", append=True)

    def save(self, path: FilePath) -> None:
        """Writes the file that `fitted` and the command line's `--fitted` take."""
        _core.save_fitted(plain(self.fitted, "fitted"), os.fspath(path))

    def __repr__(self) -> str:
        return repr(self.result)

    def _repr_html_(self) -> str:
        return self.result._repr_html_()


Forecasters: TypeAlias = Mapping[str, Forecaster] | None
Fitted: TypeAlias = Forecasts | FilePath | None


def _forecasting(forecasters: Forecasters, fitted: Fitted) -> _core.Forecasting:
    factories = {}
    for column, forecaster in (forecasters or {}).items():
        if not isinstance(forecaster, Forecaster):
            raise InputError(f"the forecaster of {column!r} must be an instance of Forecaster.")
        factories[column] = partial(_EngineForecaster, column, forecaster)
    document = fitted.fitted if isinstance(fitted, Forecasts) else fitted
    return _core.Forecasting(factories, plain(document, "fitted"))


def forecast(
    model: Source,
    *,
    forecasters: Forecasters = None,
    fitted: Fitted = None,
    **options: Unpack[RunOptions],
) -> Forecasts:
    """Fits the forecasts on the rows before `time.start`, and scores them on the model's periods.

    `forecasters` are your own, by "table.column"; they replace the model's method for that column.
    """
    whole, forecasting = assembled(model), _forecasting(forecasters, fitted)

    def job(run: _core.Run) -> Forecasts:
        result, document = _core.forecast(whole, forecasting, run)
        return Forecasts(Result(result), document)

    forecasts = interruptible(job, options)
    forecasts.result._told()
    return forecasts


def simulate(
    model: Source,
    *,
    method: str = "central",
    runs: int = 1,
    yardsticks: bool = True,
    forecasters: Forecasters = None,
    fitted: Fitted = None,
    **options: Unpack[RunOptions],
) -> Result:
    """Closed-loop control over the data: forecast, plan, carry out, repeat.

    Args:
        method: How each plan is made, as in `solve`.
        runs: How often to repeat a random simulation; `details["runs"]` holds the spread.
        yardsticks: Whether to work out the costs with hindsight, without control and by the
            self-consumption rule.
        forecasters: Your own, by "table.column".
        fitted: What `forecast` returned or saved.
    """
    whole, forecasting = assembled(model), _forecasting(forecasters, fitted)
    job = partial(_core.simulate, whole, method, runs, yardsticks, forecasting)
    return interruptible(lambda run: Result(job(run)), options)._told()


@dataclass(frozen=True, repr=False)
class Step:
    """One live step: the plan from now on, and the state to pass to the next."""

    plan: Result
    #: It can be stored as JSON. Without a usable plan it is the state that was given.
    state: dict[str, Any] | None

    @property
    def set_points(self) -> pd.Series:
        """The power into each device for now."""
        return pd.Series(self.plan._schedule.details()["set_points"], dtype=float, name="power")

    @property
    def intents(self) -> pd.DataFrame:
        """For each store and flexible load: its `intent`, `power`, `power_min` and `power_max`.

        It should take its site's surplus, clipped to those two bounds, which may be infinite.
        """
        columns = ["intent", "power", "power_min", "power_max"]
        intents = self.plan._schedule.details()["intents"]
        frame = pd.DataFrame(list(intents.values()), index=list(intents), columns=columns)
        bounds = {"power_min": -np.inf, "power_max": np.inf}
        return frame.astype(dict.fromkeys(bounds, float)).fillna(bounds)

    def __repr__(self) -> str:
        return repr(self.set_points if self.plan.usable else self.plan)


def step(
    model: Source,
    state: Mapping[str, Any] | FilePath | None = None,
    *,
    at: int | str | dt.datetime | None = None,
    measured: Mapping[str, float] | None = None,
    from_now: bool = False,
    dry_run: bool = False,
    policy: Policy | FilePath | None = None,
    forecasters: Forecasters = None,
    fitted: Fitted = None,
    **options: Unpack[RunOptions],
) -> Step:
    """One live step of the controller that `simulate` runs.

    Args:
        state: The last step's `state`, None for the first, or a file that the steps keep.
        at: A time in the period to decide, or its index; by default now.
        measured: States at the start of that period, such as {"battery.energy": 4.2}.
        from_now: `measured` holds the states at the moment `at`; plan what remains of the period.
        dry_run: Write no file.
        policy: Decides in place of a plan, on the observed values of the random inputs.
    """
    whole, forecasting = assembled(model), _forecasting(forecasters, fitted)
    present = _core.StepInput(plain(at, "at"), dict(measured or {}), bool(from_now))
    given = (plain(state, "state"), not dry_run, present)
    decider = None if policy is None else engine_policy(policy)

    def job(run: _core.Run) -> Step:
        plan, next_state = _core.step(whole, *given, forecasting, decider, run)
        return Step(Result(plan), next_state)

    stepped = interruptible(job, options)
    stepped.plan._told()
    return stepped


class Controller:
    """Model predictive control that lives across steps.

    It decides as `step` does, but holds the state itself, and keeps its tables, fitted forecasts
    and solver for as long as they serve. It notices when a table's file changes.

    Args:
        state: An earlier controller's `state`, or a file. The file is read once, if it exists, and
            is replaced after each step.
    """

    def __init__(
        self,
        model: Source,
        state: Mapping[str, Any] | FilePath | None = None,
        *,
        policy: Policy | FilePath | None = None,
        forecasters: Forecasters = None,
        fitted: Fitted = None,
    ) -> None:
        given = plain(state, "state")
        self._file = str(Path(given).resolve()) if isinstance(given, str) else None
        self._lock = threading.Lock()
        decider = None if policy is None else engine_policy(policy)
        forecasting = _forecasting(forecasters, fitted)
        self._engine = _core.Controller(assembled(model), given, forecasting, decider)

    @property
    def state(self) -> dict[str, Any] | None:
        """All that the controller must remember. It can be stored as JSON."""
        with self._lock:
            return self._engine.state()

    def step(
        self,
        *,
        at: int | str | dt.datetime | None = None,
        measured: Mapping[str, float] | None = None,
        from_now: bool = False,
        **options: Unpack[RunOptions],
    ) -> Step:
        """Decides the present period. The arguments are those of the function `step`."""
        present = _core.StepInput(plain(at, "at"), dict(measured or {}), bool(from_now))

        def job(run: _core.Run) -> Step:
            with self._lock:
                plan = Result(self._engine.step(present, run))
                if self._file is not None and plan.usable:
                    self._engine.save(self._file)
                return Step(plan, self._engine.state())

        stepped = interruptible(job, options)
        stepped.plan._told()
        return stepped

    def update(self, model: Source) -> None:
        """Goes on with an edited model, or one with newer tables, unless that cannot be read."""
        whole = assembled(model)
        with self._lock:
            self._engine.update(whole)
