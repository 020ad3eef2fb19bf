"""How likely a rare, extreme event is, for a model written in NumPy.

Subclass `Model`, or write a function of random inputs, and pass it to `estimate`. `run` runs a configuration, and `load`
opens a run folder. Each returns a `Result`. A `Campaign` chooses experiments that are made elsewhere.
"""

from ._campaign import Campaign
from ._errors import InputError, LongshotError, ModelError, SetupError
from ._model import Model
from ._paths import Mean, Paths
from ._result import Cost, Estimate, Result, load
from ._runs import estimate, run
from ._version import VERSION

__version__ = VERSION

__all__ = [
    "Campaign",
    "Cost",
    "Estimate",
    "InputError",
    "LongshotError",
    "Mean",
    "Model",
    "ModelError",
    "Paths",
    "Result",
    "SetupError",
    "estimate",
    "load",
    "run",
]
