"""A result, as data frames."""

from __future__ import annotations

import html
import os
from typing import Any, Literal

import numpy as np
import pandas as pd

from . import _core
from ._errors import NoScheduleError, warn
from ._plot import plot_result
from ._tables import index_of
from ._values import FilePath, Floats

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "failed"]


class Result:
    """A schedule with its prices and payments, or the reason why there is none.

    Power is positive into a device, and states are those at the end of each period. Each access
    gives a new frame. With scenarios, the numbers are expectations. Unless the result is `usable`,
    asking for them raises `NoScheduleError`.
    """

    def __init__(self, result: _core.Result) -> None:
        self._result = result

    @property
    def status(self) -> Status:
        return self._result.status

    @property
    def usable(self) -> bool:
        """Whether the status is optimal or feasible."""
        return self._result.usable

    @property
    def message(self) -> str:
        """Why there is no schedule."""
        return self._result.message

    @property
    def cost(self) -> float:
        """The sum of the devices' costs."""
        return self._schedule.cost

    @property
    def objective(self) -> float:
        """What was minimised: the risk measure or worst case if there is one, else the cost."""
        return self.cost if self._result.objective is None else self._result.objective

    @property
    def time(self) -> pd.Index:
        """The periods' starts in the model's zone, or their numbers if there are no dates."""
        return index_of(self._result.time, 0, len(self._result.time))

    @property
    def period_end(self) -> pd.Index:
        """The periods' ends: the instants that the levels in `state` describe."""
        return index_of(self._result.time, 0, len(self._result.time), ends=True)

    @property
    def hours(self) -> pd.Series:
        """The periods' lengths."""
        time = self._result.time
        return pd.Series(np.diff(time.edges(0, len(time))) / 3600, self.time, name="hours")

    @property
    def power(self) -> pd.DataFrame:
        """A column for each device, or "line.from" and "line.to" for two terminals."""
        return self._frame(*self._schedule.power())

    @property
    def price(self) -> pd.DataFrame:
        """The cost of one more unit of energy: a column for each net."""
        return self._frame(*self._schedule.price())

    @property
    def state(self) -> pd.DataFrame:
        """Columns such as "battery.energy", by the periods' starts.

        A level is that at the period's end; `state.set_axis(result.period_end)` labels it so.
        """
        return self._frame(*self._schedule.state())

    @property
    def payment(self) -> pd.Series:
        """What each device pays over all periods; negative if it is paid."""
        return pd.Series(self._schedule.payment(), dtype=float, name="payment")

    @property
    def device_cost(self) -> pd.Series:
        return pd.Series(self._schedule.device_cost(), dtype=float, name="cost")

    @property
    def statement(self) -> pd.DataFrame:
        """Cost and energy by month, device and component. The costs add up to `cost`."""
        columns = ["month", "device", "component", "cost", "energy"]
        return pd.DataFrame(self._schedule.statement(), columns=columns)

    @property
    def size(self) -> pd.Series:
        """How much is built of each size. `details["sizing"]` tells what that saves.

        To run any method on these sizes, set `model["fixed_sizes"] = result.size.to_dict()`.
        """
        return pd.Series(self._schedule.size(), dtype=float, name="size")

    @property
    def metrics(self) -> pd.Series:
        return pd.Series(self._schedule.metrics(), dtype=float, name="metric")

    @property
    def limit_price(self) -> dict[str, float | pd.Series]:
        """For each of the model's limits a number, or a series unless it holds per horizon."""
        return {
            name: pd.Series(price, self.time, float, name) if isinstance(price, list) else price
            for name, price in self._schedule.limit_price().items()
        }

    @property
    def scenarios(self) -> dict[str, Result]:
        """The result given each scenario."""
        return {name: Result(result) for name, _, result in self._schedule.scenarios()}

    @property
    def probabilities(self) -> pd.Series:
        shares = {name: share for name, share, _ in self._schedule.scenarios()}
        return pd.Series(shares, dtype=float, name="probability")

    @property
    def binding_limits(self) -> pd.DataFrame:
        """The devices' limits that hold the plan back, the most valuable first."""
        columns = ["device", "parameter", "periods", "worth"]
        return pd.DataFrame(self._result.binding_limits(), columns=columns)

    @property
    def conflicts(self) -> pd.DataFrame:
        """What no plan can meet, or what a controller missed."""
        columns = ["where", "period", "shortfall", "unit", "message"]
        return pd.DataFrame(self._result.conflicts(), columns=columns)

    @property
    def warnings(self) -> list[str]:
        return self._result.warnings()

    @property
    def solver(self) -> dict[str, Any]:
        """Method, iterations, seconds and gap."""
        return self._result.solver()

    @property
    def details(self) -> dict[str, Any]:
        """What only one method reports, under the keys of the command line's JSON."""
        return self._result.details() or {}

    def unit(self, name: Literal["power", "price", "energy", "money"] | str) -> str:
        """The unit of a kind of quantity, or of a column of `state`."""
        kinds = {kind: f"{{{kind}}}" for kind in ("power", "energy", "money")}
        kinds["price"] = "{money}/{energy}"
        return self._result.spell(kinds.get(name) or self._result.state_unit()[name])

    def plot(
        self, start: Any = None, end: Any = None, *, figsize: tuple[float, float] | None = None
    ) -> Any:
        """Draws power, prices and states above each other. Returns matplotlib's axes.

        `start` and `end` pick periods as in `frame.loc[start:end]`, so both are included:
        `plot("2026-07-14", "2026-07-20")` draws seven days.
        """
        return plot_result(self, start, end, figsize)

    def save(self, folder: FilePath) -> None:
        """Writes the files of `--out`: summary.json, the tables and report.html."""
        self._result.save(os.fspath(folder))

    def to_json(self) -> str:
        """What `--json` prints."""
        return self._result.to_json()

    def to_html(self) -> str:
        """The report, as one page that needs no other file."""
        return self._result.to_html()

    def __repr__(self) -> str:
        return self._result.to_text() if self.usable else f"{self.status}: {self.message}"

    def _repr_html_(self) -> str:
        """The report runs in a frame of its own, so its styles and the notebook's stay apart."""
        return (
            f'<iframe srcdoc="{html.escape(self.to_html())}" sandbox="allow-scripts" '
            'title="netwatt result" style="width:100%;height:640px;border:0;resize:vertical">'
            "</iframe>"
        )

    @property
    def _schedule(self) -> _core.Result:
        if not self.usable:
            raise NoScheduleError(repr(self))
        return self._result

    def _frame(self, names: list[str], values: Floats) -> pd.DataFrame:
        time = self.time
        return pd.DataFrame(values.reshape(len(names), len(time)).T, time, names, copy=False)

    def _told(self) -> Result:
        """Issues the warnings."""
        warn(self.warnings)
        return self
