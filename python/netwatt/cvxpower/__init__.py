"""The interface of cvxpower, by Moehle, Busseti, Boyd and Wytock, on netwatt's engine.

Change `from cvxpower import *` to `from netwatt.cvxpower import *`. Costs are per period, and
arrays have a row for each period and a column for each scenario.
"""

import numpy as np

from ._devices import (
    CurtailableLoad,
    DeferrableLoad,
    FixedLoad,
    Generator,
    Storage,
    ThermalLoad,
    TransmissionLine,
)
from ._network import Device, Group, Net, OptimizationError, Terminal, run_mpc
from ._parameter import Parameter
from ._results import Results

__all__ = [
    "CurtailableLoad",
    "DeferrableLoad",
    "Device",
    "FixedLoad",
    "Generator",
    "Group",
    "Net",
    "OptimizationError",
    "Parameter",
    "Results",
    "Storage",
    "Terminal",
    "ThermalLoad",
    "TransmissionLine",
    "np",
    "run_mpc",
]
