"""A model, built in code or read from a file."""

import os
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias

import pandas as pd

from . import _core
from ._core import InputError
from ._errors import warn
from ._own_device import Device, OwnDevice, define_in, qualified_name
from ._tables import table_of
from ._values import FilePath, Reading, Section, table_name


class Model:
    """Devices, and the nets that they join. It is checked when it is used.

    The keywords are the sections of a model file: `name`, `units`, `time`, `data`, `devices`,
    `limits`, `scenarios`, `forecasts`, `control` and so on. Values are copied as they are given.
    """

    def __init__(self, **sections: Any) -> None:
        self._document = _core.Model()
        self._tables: dict[str, _core.Table] = {}  # By the path at which they were given.
        self._zones: dict[str, str | None] = {}  # Likewise.
        self._types: dict[str, type[Device]] = {}
        for name, section in sections.items():
            self[name] = section

    def add(self, name: str, device: Section) -> None:
        """Adds what a function such as `storage` returns. Use `model[path] = ...` to change it."""
        path = f"devices.{name}"
        if not isinstance(device, Mapping) or not isinstance(device.get("type"), str):
            raise InputError(f"{path} is no device. Make one with a function such as storage().")
        if self._document.has(["devices", name]):
            raise InputError(
                f"the name {name!r} is used twice. To replace it, set model[{path!r}]."
            )
        reading = Reading()
        parameters = reading.value(device, path)
        self._define_types_in(device)
        self._document.add(name, parameters.pop("type"), parameters)
        self._tables |= reading.tables
        self._zones |= reading.zones

    def add_table(self, name: str, frame: pd.DataFrame, **options: Any) -> None:
        """Makes the columns available as "name.column". `options` are those of a file's table."""
        self[f"data.{name}"] = frame
        if options:
            self._document.set(f"data.{name}", Reading().value(options, f"data.{name}"))

    def define(self, device_class: type[Device]) -> None:
        """Lets `type:` name a device of your own. Adding such a device does that too."""
        known = self._types.get(device_class.type_name, device_class)
        if qualified_name(known) != qualified_name(device_class):
            raise InputError(
                f"{qualified_name(known)} and {qualified_name(device_class)} are both the type "
                f"{known.type_name!r}. Give one of them another type_name."
            )
        self._types[device_class.type_name] = device_class

    def __setitem__(self, path: str, value: Any) -> None:
        """Replaces what stands at a path such as "devices.battery.energy_max"; None removes it."""
        reading = Reading()
        read = reading.value(_without_frames(value, path, reading), path)
        self._define_types_in(value)
        self._document.set(path, read)
        replaced = [key for key in self._tables | self._zones if _within(path, key)]
        for key in replaced:
            if not _mentions(read, f"{table_name(key)}.value"):
                self._tables.pop(key, None)
                self._zones.pop(key, None)
        self._tables |= reading.tables
        for key in reading.tables:
            self._zones.pop(key, None)
        self._zones |= reading.zones

    def __getitem__(self, path: str) -> Any:
        """A copy of what stands at a path. Changing the copy does not change the model."""
        value: Any = self.to_dict()
        rest = path
        while rest:
            if isinstance(value, list):
                value = {str(position): item for position, item in enumerate(value)}
            keys = [k for k in value if _within(k, rest)] if isinstance(value, dict) else []
            if not keys:
                raise KeyError(path)
            key = max(keys, key=len)
            value, rest = value[key], rest[len(key) + 1 :]
        return value

    def __delitem__(self, path: str) -> None:
        self[path]  # Raises KeyError if nothing is there.
        self[path] = None

    def to_dict(self) -> dict[str, Any]:
        """The model as its file would hold it."""
        return dict(self._document.get([]))

    def copy(self) -> "Model":
        """A model that can be changed without changing this one."""
        other = Model()
        other._document = self._document.copy()
        other._tables, other._zones = dict(self._tables), dict(self._zones)
        other._types = dict(self._types)
        return other

    __copy__ = copy

    def __deepcopy__(self, memo: Any) -> "Model":
        return self.copy()

    def save(self, path: FilePath, *, overwrite: bool = False) -> None:
        """Writes a model file, and beside it NAME.csv for each table that was given in code."""
        model, file = self._assembled(), Path(path)
        for each in (file, *(file.parent / f"{name}.csv" for name in model.table_names())):
            if each.exists() and not overwrite:
                raise InputError(f"{each} exists. Name another folder, or pass overwrite=True.")
        _core.save_model(model, str(file))

    def __repr__(self) -> str:
        devices = self._document.get(["devices"]) or {}
        return f"<Model {self._document.get(['name']) or 'without a name'}: {len(devices)} devices>"

    def _repr_html_(self) -> str:
        rows = {}
        for name, device in (self._document.get(["devices"]) or {}).items():
            parameters = dict(device) if isinstance(device, dict) else {}
            kind = parameters.pop("type", "")
            rows[name] = (kind, ", ".join(f"{k}={str(v)[:40]}" for k, v in parameters.items()))
        frame = pd.DataFrame(list(rows.values()), list(rows), ["type", "parameters"])
        return str(frame.to_html(max_rows=30, justify="left"))

    def _define_types_in(self, value: Any) -> None:
        if isinstance(value, OwnDevice):
            self.define(value.device_class)
        elif isinstance(value, Mapping):
            for item in value.values():
                self._define_types_in(item)

    def _assembled(self) -> _core.Model:
        """All that the engine needs, as it is now."""
        model = self._document.copy()
        for path, table in self._tables.items():
            is_named = path.startswith("data.")
            model.add_table(path.removeprefix("data.") if is_named else table_name(path), table)
        if self._zones and not model.has(["time", "zone"]):
            model.set("time.zone", self._common_zone())
        for device_class in self._types.values():
            define_in(model, device_class)
        return model

    def _common_zone(self) -> str:
        """Data in UTC say nothing of the local clock, so any other zone prevails."""
        zones = set(self._zones.values()) - {"UTC"} or {"UTC"}
        if len(zones) == 1 and (zone := zones.pop()):
            return zone
        found = {zone or "a zone without a name": path for path, zone in self._zones.items()}
        listed = ", ".join(f"{path} is in {zone}" for zone, path in found.items())
        raise InputError(f"the model has no zone, and {listed}. Set model['time.zone'].")


class PypsaNetwork(Protocol):
    """What is needed of a `pypsa.Network`."""

    def export_to_csv_folder(self, path: str, /) -> None: ...


Source: TypeAlias = Model | FilePath | PypsaNetwork


def _within(outer: str, path: str) -> bool:
    return path == outer or path.startswith(outer + ".")


def _mentions(value: Any, text: str) -> bool:
    if isinstance(value, dict):
        return any(_mentions(item, text) for item in value.values())
    return isinstance(value, str) and value == text


def _without_frames(value: Any, path: str, reading: Reading) -> Any:
    """Takes the data frames out of the section `data`, and makes them tables."""
    if path == "data" and isinstance(value, Mapping):
        return {name: _without_frames(v, f"data.{name}", reading) for name, v in value.items()}
    if not path.startswith("data.") or not isinstance(value, pd.DataFrame | pd.Series):
        return value
    if path.count(".") > 1:
        raise InputError(f"{path}: the name of a table can hold no dot.")
    if isinstance(value, pd.Series):
        value = value.to_frame("value" if value.name is None else value.name)
    reading.tables[path], zones = table_of(value, path)
    reading.zones |= zones
    return None


def load(
    path: FilePath | PypsaNetwork, *, dc_model: Literal["matpower", "powermodels"] | None = None
) -> Model:
    """Reads a model file, a MATPOWER `.m` case, or a PyPSA network: a `pypsa.Network`, its `.nc`
    file or its folder of CSV files.

    `dc_model` is the form of a case's flows. The model's tables are read whenever it is used.
    """
    if hasattr(path, "export_to_csv_folder"):
        with tempfile.TemporaryDirectory(prefix="network-") as folder:
            path.export_to_csv_folder(folder)
            return load(folder, dc_model=dc_model)
    name, model = os.fspath(path), Model()
    is_case = name.lower().endswith(".m") and not Path(name).is_dir()
    if dc_model not in (None, "matpower", "powermodels") or (dc_model and not is_case):
        raise InputError("dc_model is matpower or powermodels, and only for a MATPOWER case.")
    if is_case:
        document, warnings = _core.import_matpower(name, dc_model == "powermodels")
    elif Path(name).is_dir() or name.endswith(".nc"):
        document, warnings = _core.import_pypsa(name)
    else:
        document, warnings = _core.load_model(name), []
    warn(warnings)
    model._document = document.anchored(str(Path(document.folder).absolute()))
    return model


def assembled(source: Source) -> _core.Model:
    return (source if isinstance(source, Model) else load(source))._assembled()


def examples() -> dict[str, str]:
    """The bundled examples: a summary for each name."""
    return _core.examples()


@cache
def _scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="netwatt-examples-")


def example(name: str, folder: FilePath | None = None) -> Model:
    """Loads a bundled example, whose files go into `folder` or else a temporary one."""
    target = Path(_scratch_folder().name, name) if folder is None else Path(folder)
    _core.copy_example(name, str(target))
    return load(target / "model.yaml")
