"""Policies for a model's random inputs."""

from __future__ import annotations

import datetime as dt
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _core
from ._errors import NoScheduleError
from ._model import Source, assembled
from ._result import Result
from ._running import RunOptions, interruptible, seconds_of
from ._values import FilePath

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Policy:
    """What each state is worth in each period of one model, from which every decision follows."""

    def __init__(self, policy: _core.Policy) -> None:
        self._policy = policy

    def save(self, path: FilePath) -> None:
        """Writes the file that `load_policy` and the command line's `--policy` read."""
        self._policy.save(os.fspath(path))

    def to_dict(self) -> dict[str, Any]:
        return self._policy.document()


@dataclass(frozen=True, repr=False)
class Training:
    """A policy, and as `result` the means over simulated paths, with the bound in its details."""

    result: Result
    _policy: _core.Policy | None

    @property
    def policy(self) -> Policy:
        if self._policy is None:
            raise NoScheduleError(repr(self.result))
        return Policy(self._policy)

    def __repr__(self) -> str:
        return repr(self.result)

    def _repr_html_(self) -> str:
        return self.result._repr_html_()


def load_policy(path: FilePath) -> Policy:
    return Policy(_core.Policy.load(os.fspath(path)))


def engine_policy(policy: Policy | FilePath) -> _core.Policy:
    return (policy if isinstance(policy, Policy) else load_policy(policy))._policy


def train_policy(
    model: Source,
    *,
    method: Literal["sddp", "sdp"] = "sddp",
    resume: Policy | FilePath | None = None,
    checkpoint: FilePath | None = None,
    checkpoint_every: float | str | dt.timedelta = 30,
    **options: Unpack[RunOptions],
) -> Training:
    """Finds a policy as the model's `policy` section says, and simulates it.

    With sddp, training goes on from `resume`, or else from `checkpoint` if that file exists. It is
    saved there every `checkpoint_every`.
    """
    whole = assembled(model)
    if resume is None and checkpoint is not None and Path(checkpoint).exists():
        resume = checkpoint
    seconds = seconds_of("checkpoint_every", checkpoint_every)
    start = None if resume is None else engine_policy(resume)
    file = None if checkpoint is None else os.fspath(checkpoint)

    def job(run: _core.Run) -> Training:
        result, policy = _core.train_policy(whole, method, start, file, seconds, run)
        return Training(Result(result), policy)

    training = interruptible(job, options)
    training.result._told()
    return training


def simulate_policy(
    model: Source, policy: Policy | FilePath, **options: Unpack[RunOptions]
) -> Result:
    """Runs a policy on the observed data of the random inputs, or else on sampled paths."""
    given = (assembled(model), engine_policy(policy))
    return interruptible(lambda run: Result(_core.simulate_policy(*given, run)), options)._told()
