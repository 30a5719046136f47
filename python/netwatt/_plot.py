"""Draws a result with matplotlib."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._errors import NoScheduleError

if TYPE_CHECKING:
    from ._result import Result

_MOST_LINES = 10


def _readable(frame: pd.DataFrame, combine: str) -> pd.DataFrame:
    """Combines a group's copies if there are many lines, and then keeps the largest."""
    if frame.shape[1] > _MOST_LINES:
        kinds = [re.sub(r"/[^/]+/", "/*/", name, count=1) for name in frame]
        frame = frame.T.groupby(kinds, sort=False).agg(combine).T
    return frame.loc[:, frame.columns.isin(frame.abs().sum().nlargest(_MOST_LINES).index)]


def _panels(result: Result) -> list[tuple[str, pd.DataFrame, bool]]:
    """Each panel's label, its lines, and whether they hold throughout a period."""
    panels = [
        (f"power in [{result.unit('power')}]", _readable(result.power, "sum"), True),
        (f"price [{result.unit('price')}]", _readable(result.price, "mean"), True),
    ]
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


def pyplot() -> Any:
    try:
        import matplotlib.pyplot
    except ImportError as error:
        raise ImportError(
            "plot() needs matplotlib, the extra `plot`: pip install matplotlib"
        ) from error
    return matplotlib.pyplot


def plot_result(result: Result, figsize: tuple[float, float] | None) -> Any:
    if not (panels := _panels(result)):
        raise NoScheduleError("this result holds no schedule to draw; see its details")
    size = figsize or (10, 2.4 * len(panels))
    _, grid = pyplot().subplots(
        len(panels), sharex=True, squeeze=False, figsize=size, layout="constrained"
    )
    edges = _edges(result)
    for axes, (label, lines, is_held) in zip(grid[:, 0], panels, strict=True):
        for name, values in lines.items():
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
