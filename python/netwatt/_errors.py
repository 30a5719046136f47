"""Exceptions and warnings, beside the engine's `InputError`."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any


class NoScheduleError(RuntimeError):
    """Numbers were asked of a result that has none. The message says why it has none."""


class ModelWarning(UserWarning):
    """What the command line prints after "warning:"."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a long call. `result` is what the call would return with the work done."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


def warn(messages: Iterable[str]) -> None:
    """Issues each message in the name of the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == "netwatt":
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level)
