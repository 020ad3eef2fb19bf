"""The contract of a model."""

from abc import ABC, abstractmethod
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Model(ABC):
    """A system that is stepped in time, many states at once.

    Each row of `x` is one state, and must not depend on the other rows. All randomness comes from `draws`, which are
    independent and standard normal, and have a row for each state. A model that depends on the time keeps it in a column of
    its state.

    States may have any shape (n, ...). One with several dimensions is taken for fields on a grid, which four optional attributes
    describe: `dims` names its dimensions, as in ("field", "y", "x"); `fields` names the fields; `periodic` lists the axes that wrap
    round; and `shifts` lists those along which a shift changes neither the equations nor the observable.

    Two more methods are optional. `emulate(x)` returns a cheap forecast of the states `emulated_steps` later, and gets no draws.
    `score(x, t)` returns, for each state at the time t, the logarithm of the factor by which to favour it.
    """

    dt: float
    """The model time of one step."""

    steps: int
    """The steps from the start to the horizon."""

    start_draws: int = 0
    """How many draws one state needs to start."""

    step_draws: int = 0
    """How many draws one state needs for each step."""

    emulated_steps: int = 0
    """How many steps one call of `emulate` covers, if the model has that method."""

    forkable: bool = True
    """Whether `step` may be called in forked copies of this process, once it has proved slow. What it changes in `self` is then lost."""

    symmetry: Literal["none", "shifts", "shifts-and-reflection"] = "none"
    """What leaves the equations and the observable unchanged, if the state is a periodic field."""

    @abstractmethod
    def start(self, draws: Array) -> ArrayLike:
        """The states at time 0, of shape (n, ...), from draws of shape (n, start_draws)."""

    @abstractmethod
    def step(self, x: Array, draws: Array) -> ArrayLike:
        """The states one step later, from draws of shape (n, step_draws). It may change `x` and return it."""

    @abstractmethod
    def observe(self, x: Array) -> ArrayLike:
        """The quantity whose extremes are wanted, of shape (n,)."""
