"""What is to be maximised: a container, a number of balls, an objective and radius bounds."""

from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, geometry_of
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats

Objective: TypeAlias = Literal["volume", "radii", "equal", "scale"]

MAX_BALLS = 1_000_000
MAX_COORDINATES = 20_000_000


def most_balls(dim: int) -> int:
    return min(MAX_BALLS, MAX_COORDINATES // dim)


class Problem:
    """Pack `k` balls into `container`.

    `objective` is what to maximise:

    - "volume": the sum of `weights[i] * volume(r[i])`
    - "radii": the sum of `weights[i] * r[i]`
    - "equal": the common radius
    - "scale": s, where `r[i] = ratios[i] * s`

    `min_radius` and `max_radius` are one number, or one a ball. All four options are kept as arrays
    of length k: `weights` and `ratios` default to ones, and `max_radius` to infinity.

    `spacing` is the least distance between two balls, and `margin` that between a ball and any wall
    or obstacle.
    """

    def __init__(
        self,
        container: Container,
        k: int,
        objective: Objective = "volume",
        *,
        weights: ArrayLike | None = None,
        ratios: ArrayLike | None = None,
        min_radius: ArrayLike = 0.0,
        max_radius: ArrayLike | None = None,
        spacing: float = 0.0,
        margin: float = 0.0,
    ) -> None:
        self.container = checks.instance("container", container, Container)
        self.k = checks.integer("k", k, limit=most_balls(container.dim))
        if not isinstance(objective, str) or objective not in get_args(Objective):
            raise checks.refuse("objective", objective, "'volume', 'radii', 'equal' or 'scale'")
        self.objective: Objective = objective
        if weights is not None and objective in ("equal", "scale"):
            raise checks.refuse("objective", objective, "'volume' or 'radii' to take weights")
        if ratios is not None and objective != "scale":
            raise checks.refuse("objective", objective, "'scale' to take ratios")
        if ratios is None and objective == "scale":
            raise checks.refuse("ratios", ratios, f"{k} relative radii for objective 'scale'")
        self.weights = _shares("weights", weights, self.k)
        self.ratios = _shares("ratios", ratios, self.k)
        self.min_radius = _bounds("min_radius", min_radius, self.k)
        self.max_radius = _upper_bounds(max_radius, self.k)
        self._check_bounds_agree()
        self.spacing = checks.length("spacing", spacing)
        self.margin = checks.length("margin", margin)
        if self.margin >= (widest := geometry_of(container).widest_margin):
            rule = f"less than the container's inradius, {widest:.10g}, to leave room"
            raise checks.refuse("margin", margin, rule)

    def __repr__(self) -> str:
        gaps = {"spacing": self.spacing, "margin": self.margin}
        shown = "".join(f", {name}={gap:g}" for name, gap in gaps.items() if gap)
        return f"Problem({self.container!r}, k={self.k}, objective={self.objective!r}{shown})"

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


def _upper_bounds(given: ArrayLike | None, k: int) -> Floats:
    """Infinite for all balls, or for none."""
    bounds = checks.floats("max_radius", np.inf if given is None else given, finite=False)
    return _bounds("max_radius", bounds, k, finite=not np.all(bounds == np.inf))


def _bounds(name: str, given: ArrayLike, k: int, *, finite: bool = True) -> Floats:
    bounds = checks.floats(name, given, finite=finite)
    if bounds.shape not in ((), (k,)):
        raise checks.refuse(name, bounds, f"one number, or of length k = {k}")
    if np.any(bounds < 0):
        raise checks.refuse(name, bounds, "non-negative")
    return checks.floats(name, np.broadcast_to(bounds, (k,)), finite=False)
