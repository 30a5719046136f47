"""Data frames as the engine's tables, and the engine's periods as an index."""

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._core import InputError


def zone_name(zone: dt.tzinfo) -> str | None:
    """As `time.zone` takes it, from zoneinfo, pytz, dateutil or a fixed offset; else None."""
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    if file := getattr(zone, "_filename", None):
        return str(file).rpartition("zoneinfo/")[2]
    if (offset := zone.utcoffset(None)) is None:
        return None
    minutes = round(offset.total_seconds() / 60)
    hours, rest = divmod(abs(minutes), 60)
    return f"{'+' if minutes > 0 else '-'}{hours:02}:{rest:02}" if minutes else "UTC"


def table_of(frame: pd.DataFrame, path: str) -> tuple[_core.Table, dict[str, str | None]]:
    """The table, and under `path` the zone of its times if they have one."""
    index = frame.index.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame.index
    if frame.empty:
        raise InputError(f"{path} holds no data.")
    columns = [(str(name), _numbers(column, path)) for name, column in frame.items()]
    if not isinstance(index, pd.DatetimeIndex):
        if index.dtype.kind not in "iu":
            raise InputError(
                f"{path} has an index that holds neither times nor row numbers. "
                "Convert it with pandas.to_datetime, or drop it with reset_index(drop=True)."
            )
        return _core.Table(np.empty(0, np.int64), False, columns), {}
    moments = index.tz_convert(None).to_numpy() if index.tz else index.to_numpy()
    seconds = moments.astype("datetime64[s]")
    if (seconds != moments).any():
        raise InputError(
            f"{path} has a time that is missing or not a whole second. "
            "Drop such rows, or round the times with index.round('s')."
        )
    table = _core.Table(seconds.astype(np.int64), index.tz is None, columns)
    return table, {path: zone_name(index.tz)} if index.tz else {}


def _numbers(column: pd.Series, path: str) -> Any:
    try:
        if column.dtype.kind in "mMc":
            raise TypeError
        return np.ascontiguousarray(column.to_numpy(dtype=float, na_value=np.nan))
    except (TypeError, ValueError):
        raise InputError(
            f"{path}: column {column.name!r} holds something other than numbers. "
            "Leave it out, or make it the index if it holds the times."
        ) from None


def index_of(time: _core.Timeline, first: int, end: int, *, ends: bool = False) -> pd.Index:
    """When the periods from `first` up to `end` start or end; by number if there are no dates."""
    name = "period_end" if ends else "time" if time.dated else "period"
    if not time.dated:
        return pd.RangeIndex(first + ends, end + ends, name=name)
    edges = time.edges(first, end).astype("datetime64[s]")
    index = pd.DatetimeIndex(edges[1:] if ends else edges[:-1], name=name)
    if not time.zone:
        return index
    zone: str | dt.tzinfo = time.zone
    if offset := re.fullmatch(r"([+-]\d\d):?(\d\d)", time.zone):
        hours, minutes = offset.groups()
        zone = dt.timezone(dt.timedelta(hours=int(hours), minutes=int(hours[0] + minutes)))
    return index.tz_localize("UTC").tz_convert(zone)
