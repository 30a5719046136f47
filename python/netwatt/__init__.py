"""Plans and controls networks of generators, storage and loads.

>>> import netwatt as nw
>>> model = nw.Model()
>>> model.add("house", nw.fixed_load(net="home", power=[1, 3]))
>>> model.add("grid", nw.grid_tie(net="home", buy_price=0.5))
>>> nw.solve(model).cost
2.0
"""

from _netwatt_command import find_time_zones as _find_time_zones

from . import devices
from ._control import Controller, Forecaster, Forecasts, History, Step, forecast, simulate, step
from ._core import Axis, Expression, InputError, Window, __version__, schema
from ._dynamic import DynamicSolution, Trajectory, solve_dynamic
from ._errors import Interrupted, ModelWarning, NoScheduleError
from ._markov import FittedChain, MarkovChain, fit_markov_chain
from ._model import Model, example, examples, load
from ._own_device import Device, choice, flag, number, report, series
from ._policy import Policy, Training, load_policy, simulate_policy, train_policy
from ._result import Result
from ._running import Progress
from ._solve import check, export_mps, solve
from ._sweep import Sweep, sweep
from .devices import *  # noqa: F403

_find_time_zones()

__all__ = [
    "Axis",
    "Controller",
    "Device",
    "DynamicSolution",
    "Expression",
    "FittedChain",
    "Forecaster",
    "Forecasts",
    "History",
    "InputError",
    "Interrupted",
    "MarkovChain",
    "Model",
    "ModelWarning",
    "NoScheduleError",
    "Policy",
    "Progress",
    "Result",
    "Step",
    "Sweep",
    "Training",
    "Trajectory",
    "Window",
    "__version__",
    "check",
    "choice",
    "example",
    "examples",
    "export_mps",
    "fit_markov_chain",
    "flag",
    "forecast",
    "load",
    "load_policy",
    "number",
    "report",
    "schema",
    "series",
    "simulate",
    "simulate_policy",
    "solve",
    "solve_dynamic",
    "step",
    "sweep",
    "train_policy",
]
__all__ += devices.__all__
