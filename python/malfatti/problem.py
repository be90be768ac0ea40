"""What is to be maximised: a container, a number of balls, an objective and radius bounds."""

import math
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from malfatti import checks
from malfatti.checks import Floats
from malfatti.errors import InputError
from malfatti.polytope import Polytope

Objective: TypeAlias = Literal["volume", "radii", "equal", "scale"]

MAX_BALLS = 1_000_000
MAX_COORDINATES = 20_000_000


def unit_ball_root(dim: int) -> float:
    """The n-th root of the unit ball's volume, which does not underflow in high dimension."""
    return math.sqrt(math.pi) * math.exp(-math.lgamma(dim / 2 + 1) / dim)


def ball_volumes(radii: Floats, dim: int) -> Floats:
    with np.errstate(over="ignore"):
        return (unit_ball_root(dim) * radii) ** dim


class Problem:
    """Pack `k` balls into `container`.

    `objective` is what to maximise:

    - "volume": the sum of `weights[i] * volume(r[i])`
    - "radii": the sum of `weights[i] * r[i]`
    - "equal": the common radius
    - "scale": s, where `r[i] = ratios[i] * s`

    `min_radius` and `max_radius` are one number, or one a ball. All four options are kept as arrays
    of length k: `weights` and `ratios` default to ones, and `max_radius` to infinity.
    """

    def __init__(
        self,
        container: Polytope,
        k: int,
        objective: Objective = "volume",
        *,
        weights: ArrayLike | None = None,
        ratios: ArrayLike | None = None,
        min_radius: ArrayLike = 0.0,
        max_radius: ArrayLike | None = None,
    ) -> None:
        self.container = checks.instance("container", container, Polytope)
        self.k = checks.integer("k", k, limit=min(MAX_BALLS, MAX_COORDINATES // container.dim))
        if not isinstance(objective, str) or objective not in get_args(Objective):
            raise checks.refuse("objective", objective, "'volume', 'radii', 'equal' or 'scale'")
        self.objective: Objective = objective
        if weights is not None and self._one_size:
            raise checks.refuse("objective", objective, "'volume' or 'radii' to take weights")
        if ratios is not None and objective != "scale":
            raise checks.refuse("objective", objective, "'scale' to take ratios")
        if ratios is None and objective == "scale":
            raise checks.refuse("ratios", ratios, f"{k} relative radii for objective 'scale'")
        self.weights = _shares("weights", weights, self.k)
        self.ratios = _shares("ratios", ratios, self.k)
        self.min_radius = _bounds("min_radius", min_radius, self.k)
        self.max_radius = _bounds(
            "max_radius", np.inf if max_radius is None else max_radius, self.k
        )
        self._check_bounds_agree()

    def __repr__(self) -> str:
        return f"Problem({self.container!r}, k={self.k}, objective={self.objective!r})"

    @property
    def _one_size(self) -> bool:
        """Whether all radii follow one variable s, as `ratios * s`."""
        return self.objective in ("equal", "scale")

    def _size_range(self) -> tuple[float, float]:
        """What the radius bounds leave for s."""
        sized = self.ratios > 0
        if np.any(self.min_radius[~sized] > 0):
            return math.inf, 0.0
        return (
            float(np.max(self.min_radius[sized] / self.ratios[sized])),
            float(np.min(self.max_radius[sized] / self.ratios[sized])),
        )

    def _value(self, radii: Floats) -> float:
        """The objective at these radii."""
        if self._one_size:
            sized = self.ratios > 0
            return float(np.min(radii[sized] / self.ratios[sized]))
        terms = ball_volumes(radii, self.container.dim) if self.objective == "volume" else radii
        return math.fsum((self.weights * terms).tolist())

    def _slopes(self, radii: Floats) -> Floats:
        """The derivatives of a weighted objective by the radii."""
        if self.objective != "volume":
            return self.weights
        dim = self.container.dim
        volumes = ball_volumes(radii, dim)
        at_zero = np.full(self.k, 2.0 if dim == 1 else 0.0)
        slopes: Floats = np.divide(dim * volumes, radii, out=at_zero, where=radii > 0)
        return self.weights * slopes

    def _check_bounds_agree(self) -> None:
        if not np.any(self.max_radius > 0):
            raise checks.refuse("max_radius", self.max_radius, "positive for some ball")
        if np.any(self.min_radius > self.max_radius):
            i = int(np.argmax(self.min_radius > self.max_radius))
            raise InputError(
                f"min_radius must be at most max_radius, got {self.min_radius[i]} "
                f"and {self.max_radius[i]} for ball {i}"
            )


def _shares(name: str, given: ArrayLike | None, k: int) -> Floats:
    shares = checks.floats(name, np.ones(k) if given is None else given)
    if shares.shape != (k,):
        raise checks.refuse(name, shares, f"of length k = {k}, one number a ball")
    if np.any(shares < 0):
        i = int(np.argmax(shares < 0))
        raise checks.refuse(f"{name}[{i}]", shares[i], "non-negative")
    if not shares.any():
        raise checks.refuse(name, shares, "positive for some ball, not all zero")
    return shares


def _bounds(name: str, given: ArrayLike, k: int) -> Floats:
    bounds = checks.floats(name, given, finite=False)
    if name == "min_radius" or not np.all(bounds == np.inf):
        checks.floats(name, bounds)
    if bounds.shape not in ((), (k,)):
        raise checks.refuse(name, bounds, f"one number, or of length k = {k}")
    if np.any(bounds < 0):
        raise checks.refuse(name, bounds, "non-negative")
    return checks.floats(name, np.broadcast_to(bounds, (k,)), finite=False)
