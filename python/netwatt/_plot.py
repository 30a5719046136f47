"""Draws a result with matplotlib."""

from __future__ import annotations

import datetime
import numbers
import re
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._core import InputError
from ._errors import NoScheduleError

if TYPE_CHECKING:
    from ._result import Result

_MOST_LINES = 10
_MOST_CARRIERS = 4


def _readable(frame: pd.DataFrame, combine: str) -> pd.DataFrame:
    """Combines a group's copies if there are many lines, and then keeps the largest."""
    if frame.shape[1] > _MOST_LINES:
        kinds = [re.sub(r"/[^/]+/", "/*/", name, count=1) for name in frame]
        frame = frame.T.groupby(kinds, sort=False).agg(combine).T
    return frame.loc[:, frame.columns.isin(frame.abs().sum().nlargest(_MOST_LINES).index)]


def _carriers(result: Result) -> dict[str, list[str]]:
    """The columns of `power` by kind of energy. Lines join nets into one; converters do not."""
    devices = [
        (kind, terminals, [re.sub(r"/[^/]+/", "/*/", net, count=1) for net in nets])
        for kind, terminals, nets in result._result.layout()
    ]
    joined: dict[str, str] = {}

    def first(net: str) -> str:
        while net in joined:
            joined[net] = joined.get(joined[net], joined[net])
            net = joined[net]
        return net

    for kind, _, nets in devices:
        if kind == "line" and first(nets[0]) != first(nets[1]):
            joined[first(nets[1])] = first(nets[0])
    carriers: dict[str, list[str]] = {}
    for _, terminals, nets in devices:
        for terminal, net in zip(terminals, nets, strict=True):
            carriers.setdefault(first(net), []).append(terminal)
    if not 1 < len(carriers) <= _MOST_CARRIERS:
        return {"": list(result.power)}
    return dict(sorted(carriers.items(), key=lambda carrier: -len(carrier[1])))


def _panels(result: Result) -> list[tuple[str, pd.DataFrame, bool]]:
    """Each panel's label, its lines, and whether they hold throughout a period."""
    power = result.power
    carriers = _carriers(result)
    panels = []
    for name, terminals in carriers.items():
        where = f"{name}: " if len(carriers) > 1 else ""
        label = f"{where}power in [{result.unit('power')}]"
        panels.append((label, _readable(power[terminals], "sum"), True))
    panels.append((f"price [{result.unit('price')}]", _readable(result.price, "mean"), True))
    state = result.state
    units = {name: result._result.spell(u) for name, u in result._result.state_unit().items()}
    for unit in dict.fromkeys(units.get(name, "") for name in state):
        names = [name for name in state if units.get(name, "") == unit]
        lines = _readable(state[names], "mean" if "°" in unit else "sum")
        is_rate = unit in ("", result.unit("power"))
        panels.append((f"state [{unit}]" if unit else "state", lines, is_rate))
    return [panel for panel in panels if not panel[1].empty]


def _edges(result: Result) -> Any:
    time = result.time
    if not isinstance(time, pd.DatetimeIndex):
        return np.arange(len(time) + 1)
    end = time[-1] + pd.Timedelta(hours=result.hours.iloc[-1])
    return time.append(pd.DatetimeIndex([end])).to_pydatetime()


def _periods(time: pd.Index, start: Any, end: Any) -> slice:
    """The positions that `frame.loc[start:end]` takes. Times without a zone are on the model's."""

    def localised(moment: Any) -> Any:
        if not isinstance(time, pd.DatetimeIndex) or not isinstance(moment, datetime.date):
            return moment
        if not isinstance(moment, datetime.datetime):
            return moment.isoformat()
        stamp = pd.Timestamp(moment)
        return stamp if stamp.tz else stamp.tz_localize(time.tz, True, "shift_forward")

    has_dates = isinstance(time, pd.DatetimeIndex)
    span = f"The result runs from {time[0]} to {time[-1]}."
    if any(isinstance(x, numbers.Integral) == has_dates for x in (start, end) if x is not None):
        kind = "dates or times" if has_dates else "numbers of periods, as the model has no dates"
        raise InputError(f"start and end are {start!r} and {end!r}, but must be {kind}. {span}")
    try:
        found = time.slice_indexer(localised(start), localised(end))
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{start!r} to {end!r} is no range of the result's time. {span}"
        ) from error
    if len(time[found]) == 0:
        raise InputError(f"no period starts from {start!r} to {end!r}. {span}")
    return slice(*found.indices(len(time))[:2])


def pyplot() -> Any:
    try:
        import matplotlib.pyplot
    except ImportError as error:
        raise ImportError(
            "plot() needs matplotlib, the extra `plot`: pip install matplotlib"
        ) from error
    return matplotlib.pyplot


def plot_result(result: Result, start: Any, end: Any, figsize: tuple[float, float] | None) -> Any:
    if not (panels := _panels(result)):
        raise NoScheduleError("this result holds no schedule to draw; see its details")
    periods = _periods(result.time, start, end)
    size = figsize or (10, 2.4 * len(panels))
    _, grid = pyplot().subplots(
        len(panels), sharex=True, squeeze=False, figsize=size, layout="constrained"
    )
    edges = _edges(result)[periods.start : periods.stop + 1]
    for axes, (label, lines, is_held) in zip(grid[:, 0], panels, strict=True):
        for name, values in lines.iloc[periods].items():
            if is_held:
                axes.step(edges, [*values, values.iloc[-1]], where="post", label=name)
            else:
                axes.plot(edges[1:], values.to_numpy(), label=name)
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    _label_time(grid[-1, 0], result.time)
    return grid[:, 0]


def _label_time(axes: Any, time: pd.Index) -> None:
    if not isinstance(time, pd.DatetimeIndex):
        axes.set_xlabel("period")
        return
    from matplotlib import dates

    locator = dates.AutoDateLocator(tz=time.tz)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=time.tz))
