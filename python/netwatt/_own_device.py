"""Devices written in Python."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, cast

from . import _core
from ._core import InputError, Window
from ._signatures import model_name

_REQUIRED: Any = object()


@dataclass(frozen=True)
class _Declaration:
    kind: _core.FieldKind
    unit: str
    meaning: str
    default: Any = None
    minimum: float = -math.inf
    maximum: float = math.inf
    choices: Sequence[str] = ()
    bounding: str = ""

    def field(self, name: str) -> _core.Field:
        required = self.default is _REQUIRED
        default = None if required or self.default is None else float(self.default)
        texts = [model_name(name), self.unit, self.meaning, self.bounding]
        limits = (self.minimum, self.maximum)
        return _core.Field(self.kind, texts, *limits, required, default, list(self.choices))


def number(
    unit: str,
    meaning: str,
    *,
    default: float = _REQUIRED,
    minimum: float = -math.inf,
    maximum: float = math.inf,
) -> float:
    """Declares a parameter that is one number. In `unit`, {power}, {energy} and {money} stand for
    the model's units."""
    kind = _core.FieldKind.number
    return cast(float, _Declaration(kind, unit, meaning, default, minimum, maximum))


def series(
    unit: str,
    meaning: str,
    *,
    default: float = _REQUIRED,
    minimum: float = -math.inf,
    maximum: float = math.inf,
    bounding: Literal["state_floor", "state_ceiling", "floor", "ceiling"] | None = None,
) -> _core.Series:
    """Declares a parameter that takes every form of series. `Window.value` reads it.

    Values that change within a period are averaged, unless `bounding` says that they bound a level
    ("state_floor", "state_ceiling") or must hold throughout the period ("floor", "ceiling").
    """
    kind = _core.FieldKind.series
    declared = _Declaration(kind, unit, meaning, default, minimum, maximum, (), bounding or "")
    return cast(_core.Series, declared)


def flag(meaning: str, *, default: bool = False) -> bool:
    """Declares a parameter that is true or false."""
    return cast(bool, _Declaration(_core.FieldKind.flag, "", meaning, default))


def choice(meaning: str, words: Sequence[str]) -> str:
    """Declares a parameter that is one of `words`, by default the first."""
    return cast(str, _Declaration(_core.FieldKind.choice, "", meaning, choices=words))


def report(unit: str, meaning: str) -> _core.Report:
    """Declares a column of the result's `state`. `Window.report` fills it."""
    return cast(_core.Report, _Declaration(_core.FieldKind.report, unit, meaning))


class OwnDevice(dict[str, Any]):
    """An entry of a model's devices that knows the class of its type."""

    device_class: type["Device"]


class Device:
    """The base of a device of your own.

    Declare parameters as class attributes with `number`, `series`, `flag` and `choice`, and state
    the mathematics in `write`. The engine makes the instances, whose attributes hold the values.

    `class Tank(Device, role="store")` tells a controller what the device is for: a load,
    flexible_load, deferrable_load, store, generator, meter or link. Otherwise that is inferred.
    """

    #: What a model's `type:` names; by default the name of the class, in snake case.
    type_name: ClassVar[str]
    #: The parameters that name its nets.
    terminals: ClassVar[Sequence[str]] = ("net",)

    _device_role: ClassVar[_core.DeviceRole] = _core.DeviceRole.unstated

    def __init_subclass__(cls, role: str | None = None) -> None:
        if role is not None:
            roles = _core.DeviceRole.__members__
            if role not in roles:
                raise InputError(f"there is no role {role!r}. Use one of {', '.join(roles)}.")
            cls._device_role = roles[role]
        if "type_name" not in vars(cls):
            cls.type_name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        if cls.type_name in ["group", *(device["name"] for device in _core.device_types())]:
            raise InputError(f"{cls.type_name!r} is a built-in type. Set another type_name.")

    def __init__(self) -> None:
        """Takes no parameters: `of` does."""

    @classmethod
    def of(cls, **parameters: Any) -> dict[str, Any]:
        """A device of this type with these nets and parameters, for `Model.add`."""
        device = OwnDevice({model_name(k): v for k, v in parameters.items()}, type=cls.type_name)
        device.device_class = cls
        return device

    def check(self) -> tuple[str, str] | None:
        """To refuse a parameter, return its name and what is wrong: ("low", "is above high")."""
        return None

    def write(self, window: Window) -> None:
        """Writes variables, constraints, costs and powers for `window.periods`."""
        raise NotImplementedError(f"{type(self).__name__} has no method write")


def qualified_name(device_class: type[Device]) -> str:
    return f"{device_class.__module__}.{device_class.__qualname__}"


def define_in(model: _core.Model, device_class: type[Device]) -> None:
    attributes = {k: v for base in reversed(device_class.__mro__) for k, v in vars(base).items()}
    declared = {name: each for name, each in attributes.items() if isinstance(each, _Declaration)}
    terminals = device_class.terminals
    names = ["type", *terminals, *map(model_name, declared)]
    if isinstance(terminals, str) or not terminals or len(set(names)) < len(names):
        raise InputError(
            f"{qualified_name(device_class)}: terminals must be a list of at least one name, and "
            "no name may be `type` or be used twice."
        )

    def create(values: dict[str, Any]) -> Device:
        device = device_class()
        vars(device).update({name: values[model_name(name)] for name in declared})
        return device

    fields = [each.field(name) for name, each in declared.items()]
    _core.define(
        model, device_class.type_name, list(terminals), fields, create, device_class._device_role
    )
