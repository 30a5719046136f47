"""Turns what users pass into what can stand in a model."""

import datetime as dt
import decimal
import numbers
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._core import InputError
from ._tables import table_of, zone_name

Floats: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
Series: TypeAlias = float | str | Sequence[float] | NDArray[Any] | pd.Series | Mapping[str, Any]
Duration: TypeAlias = str | dt.timedelta
Section: TypeAlias = Mapping[str, Any]

_DEEPEST = 64


@dataclass
class Reading:
    """Reads values, and collects by path the tables and time zones that they bring along."""

    tables: dict[str, _core.Table] = field(default_factory=dict)
    zones: dict[str, str | None] = field(default_factory=dict)

    def value(self, given: Any, path: str, depth: int = 0) -> Any:
        if depth > _DEEPEST:
            raise InputError(f"{path[:60]}... nests over {_DEEPEST} deep, or contains itself.")
        if isinstance(given, pd.Series):
            return self._series(given, path)
        if isinstance(given, pd.DataFrame) and path.endswith(".sessions"):
            rows = given.reset_index() if given.index.name else given
            records = rows.astype(object).where(rows.notna(), None).to_dict("records")
            return self.value(records, path, depth + 1)
        if isinstance(given, Mapping):
            return self._map(given, path, depth)
        if isinstance(given, np.ndarray | pd.Index):
            if given.ndim == 1 and given.dtype.kind in "fiu":
                return np.ascontiguousarray(np.ma.filled(_as_floats(given), np.nan))
            return self.value(given.tolist(), path, depth + 1)
        if isinstance(given, list | tuple | range):
            return [self.value(item, f"{path}.{i}", depth + 1) for i, item in enumerate(given)]
        if isinstance(given, dt.datetime) and given.tzinfo and path.startswith("time."):
            self.zones[path] = zone_name(given.tzinfo)
        return _scalar(given, path)

    def _map(self, given: Mapping[Any, Any], path: str, depth: int) -> dict[str, Any]:
        read = {}
        for key, item in given.items():
            name = str(key if isinstance(key, int) else _scalar(key, path))
            if item is not None:
                read[name] = self.value(item, f"{path}.{name}", depth + 1)
        return read

    def _series(self, given: pd.Series, path: str) -> Any:
        if not isinstance(given.index, pd.DatetimeIndex | pd.PeriodIndex):
            if given.index.dtype.kind not in "iu":
                raise InputError(
                    f"{path} has an index that holds neither times nor row numbers. "
                    "Convert it with pandas.to_datetime, or pass the values with to_numpy()."
                )
            return self.value(given.to_numpy(), path)
        self.tables[path], zones = table_of(given.to_frame("value"), path)
        self.zones.update(zones)
        return f"{table_name(path)}.value"


def table_name(path: str) -> str:
    """The name of the table that holds the series at `path`. Distinct paths get distinct names."""
    name = path.removeprefix("devices.")
    for character in "%-/\\$":
        name = name.replace(character, f"%{ord(character):02X}")
    return name.replace(".", "-")


def plain(given: Any, what: str) -> Any:
    """A value that may hold no series with times."""
    reading = Reading()
    value = reading.value(given, what)
    if reading.tables:
        raise InputError(f"{what} cannot be a series with times.")
    return value


def _as_floats(given: Any) -> Any:
    return given.to_numpy(float) if isinstance(given, pd.Index) else given.astype(float)


def _scalar(given: Any, path: str) -> Any:
    if given is None or isinstance(given, bool):
        return given
    if isinstance(given, str):
        return given.encode(errors="replace").decode()
    if isinstance(given, np.bool_):
        return bool(given)
    if isinstance(given, np.datetime64 | np.timedelta64):
        given = pd.Timestamp(given) if isinstance(given, np.datetime64) else pd.Timedelta(given)
    if given is pd.NaT or given is pd.NA:
        raise InputError(f"{path} is {given}. Give a value, or leave it out.")
    if isinstance(given, numbers.Real | decimal.Decimal):
        if isinstance(given, int) and abs(given) > sys.float_info.max:
            raise InputError(f"{path} is too large a number.")
        return float(given)
    if isinstance(given, dt.date | dt.time):
        return given.isoformat()
    if isinstance(given, dt.timedelta):
        return f"{given.total_seconds():.15g}s"
    if isinstance(given, os.PathLike):
        return str(Path(given).absolute())
    raise InputError(
        f"{path} is of type {type(given).__name__}, which cannot stand in a model. "
        "Give a number, a text, a list, an array, a pandas series or a dictionary."
    )
