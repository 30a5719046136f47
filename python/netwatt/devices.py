"""A function for each type of device. What it returns goes to `Model.add`."""

from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._signatures import device_function
from ._values import FilePath, Section


def group(
    *,
    devices: Mapping[str, Section],
    ports: Sequence[str] | Mapping[str, str] | None = None,
    for_each: FilePath | None = None,
    sizes: Mapping[str, Section] | None = None,
) -> dict[str, Any]:
    """A device made of devices.

    Args:
        devices: Its members, by name.
        ports: The nets that it shares with the outside, or a map from inner to outer name.
        for_each: A file with a `name` column. There is one copy for each row, in which
            "$column" stands for the row's cell.
        sizes: Sizes of its own, by name. Each copy has one of each.
    """
    keys = {"devices": devices, "ports": ports, "for_each": for_each, "sizes": sizes}
    return {"type": "group", **keys}


_functions = {device["name"]: device_function(device) for device in _core.device_types()}
globals().update(_functions)
__all__ = ["group"]
__all__ += list(_functions)
