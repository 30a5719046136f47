"""Functions, docstrings and type stubs for devices, all from the engine's description of each."""

import inspect
import keyword
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from . import _core

Description = dict[str, Any]

_TYPES = {
    "number": "float",
    "integer": "int",
    "flag": "bool",
    "text": "str",
    "duration": "Duration",
    "series": "Series",
    "numbers": "Sequence[float]",
    "curve": "Sequence[Sequence[float]]",
    "section": "Section",
    "sections": "Sequence[Section]",
    "terminals": "Mapping[str, Series]",
    "value": "Any",
}

_STUB_HEADER = """\
# Written by `make stubs` from the devices' descriptions.

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from ._values import Duration, FilePath, Section, Series

def group(
    *,
    devices: Mapping[str, Section],
    ports: Sequence[str] | Mapping[str, str] | None = None,
    for_each: FilePath | None = None,
    sizes: Mapping[str, Section] | None = None,
) -> dict[str, Any]: ...
"""


def python_name(name: str) -> str:
    """`from` becomes `from_`."""
    return name + "_" if keyword.iskeyword(name) else name


def model_name(name: str) -> str:
    return name[:-1] if keyword.iskeyword(name[:-1]) and name.endswith("_") else name


def _parameters(device: Description) -> list[Description]:
    net = {"kind": "text", "unit": "", "meaning": "The net that it joins.", "required": True}
    return [net | {"name": name} for name in device["terminals"]] + list(device["parameters"])


def _type(parameter: Description) -> str:
    if parameter["kind"] == "choice":
        return "Literal[" + ", ".join(f'"{word}"' for word in parameter["choices"]) + "]"
    return _TYPES[parameter["kind"]] + (" | Section" if parameter.get("may_be_size") else "")


def _annotation(parameter: Description) -> str:
    is_plain = parameter["required"] or parameter["kind"] == "value"
    return _type(parameter) + ("" if is_plain else " | None")


def _entry(item: Description, name: str, indent: str) -> Iterator[str]:
    unit = item["unit"].replace("{", "").replace("}", "")
    facts = [unit, item.get("rule"), f"default {item['default']}" if "default" in item else ""]
    note = "; ".join(filter(None, facts))
    text = f"{name}: {item['meaning']}" + (f" ({note})" if note else "")
    yield textwrap.fill(text, 92, initial_indent=indent, subsequent_indent=indent + "    ")
    for field in item.get("fields", []):
        yield from _entry(field, f"- {field['name']}", indent + "    ")


def docstring(device: Description) -> str:
    lines = [device["summary"], "", "Args:"]
    for parameter in _parameters(device):
        lines += _entry(parameter, python_name(parameter["name"]), "    ")
    if device["reports"]:
        lines += ["", "States:"]
    for report in device["reports"]:
        lines += _entry(report, report["name"], "    ")
    return "\n".join(lines)


def signature(device: Description) -> inspect.Signature:
    """A parameter that is None is left out of the model, so that the engine's default holds."""
    return inspect.Signature(
        [
            inspect.Parameter(
                python_name(parameter["name"]),
                inspect.Parameter.KEYWORD_ONLY,
                default=inspect.Parameter.empty if parameter["required"] else None,
                annotation=_annotation(parameter),
            )
            for parameter in _parameters(device)
        ]
    )


def device_function(device: Description) -> Callable[..., dict[str, Any]]:
    def make(**parameters: Any) -> dict[str, Any]:
        return {"type": device["name"]} | {model_name(k): v for k, v in parameters.items()}

    make.__name__ = make.__qualname__ = device["name"]
    make.__module__ = "netwatt.devices"
    make.__doc__ = docstring(device)
    make.__dict__["__signature__"] = signature(device)
    return make


def stubs() -> str:
    """The text of devices.pyi."""
    devices = _core.device_types()
    lines = [_STUB_HEADER]
    for device in devices:
        lines += [f"def {device['name']}(", "    *,"]
        for parameter in _parameters(device):
            default = "" if parameter["required"] else " = None"
            lines.append(
                f"    {python_name(parameter['name'])}: {_annotation(parameter)}{default},"
            )
        lines += [") -> dict[str, Any]:", textwrap.indent(f'"""{docstring(device)}\n"""\n', "    ")]
    names = sorted(["group", *(device["name"] for device in devices)])
    return "\n".join([*lines, "__all__ = [", *(f'    "{name}",' for name in names), "]", ""])


def write_stubs(path: str) -> None:
    Path(path).write_text(stubs(), encoding="utf-8")
