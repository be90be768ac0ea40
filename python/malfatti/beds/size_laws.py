"""Radii from a law of sizes: one radius, a SciPy distribution or a sieve.

They are the law's evenly spaced quantiles, and not independent draws. A few large grains hold much
of a bed's mass, and a draw would miss its grading by several percent.
"""

import math
import numbers
from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from malfatti.beds.sieve import Sieve
from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.problem import most_balls
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats

_Quantiles: TypeAlias = Callable[[Floats], Floats]
_PILOT = 1000  # balls, from which their number is first estimated
_ESTIMATES = 4


class Distribution(Protocol):
    """Such as a frozen one of `scipy.stats`."""

    def ppf(self, q: Floats, /) -> object: ...


def is_law(sizes: object) -> bool:
    return isinstance(sizes, Sieve) or hasattr(sizes, "ppf") or hasattr(sizes, "icdf")


def so_many_radii(law: object, k: int, dim: int, seed: int) -> Floats:
    """In random order."""
    return np.random.default_rng(seed).permutation(_evenly(_quantiles(law, dim), k))


def radii_filling(law: object, container: Container, density: float, seed: int) -> Floats:
    """As many as take up this share of the container, to within half of the smallest one."""
    if isinstance(law, Sieve) and law.unit and container.unit not in (None, law.unit):
        raise InputError(
            f"the sieve is in {law.unit} and the container in {container.unit}; "
            f"read_sieve(..., unit={container.unit!r}) converts it"
        )
    dim, wanted = container.dim, density * container.volume
    quantiles, limit = _quantiles(law, dim), most_balls(dim)
    k, estimates = _PILOT, 0
    while True:
        radii = _evenly(quantiles, k)
        volumes = ball_volumes(radii, dim)
        with np.errstate(divide="ignore", over="ignore"):
            needed = k * wanted / volumes.sum()
        estimates += 1
        if needed > limit + 0.5 and (k == limit or needed > 10 * limit):
            raise InputError(
                f"a density of {density:g} takes about {needed:.3g} balls of these sizes, above "
                f"the limit of {limit:,}; check the units, or fill a smaller container"
            )
        if k - 0.5 <= needed <= k + 0.5 or (needed <= k and estimates >= _ESTIMATES):
            break
        k = min(max(math.ceil(needed), k + 1 if needed > k else 1), limit)
    order = np.random.default_rng(seed).permutation(k)
    radii = radii[order][_without_excess(volumes[order], float(volumes.sum() - wanted))]
    if not len(radii):
        raise InputError(
            f"one ball of radius {quantiles(np.array([0.5]))[0]:g} is far more than a density of "
            f"{density:g} allows in this container; check the units"
        )
    return radii


def _without_excess(volumes: Floats, excess: float) -> NDArray[np.bool_]:
    """Which to keep. The first ones go that bring the total nearer to what is wanted."""
    kept = np.ones(len(volumes), dtype=bool)
    while (small := kept & (volumes < excess + volumes.min() / 2)).any():
        kept[first := small.argmax()] = False
        excess -= volumes[first]
    return kept


def _quantiles(law: object, dim: int) -> _Quantiles:
    if isinstance(law, Sieve):
        return lambda shares: law.radii_at(shares, dim)
    if isinstance(law, numbers.Real):
        radius = checks.number("the radius", law, positive=True)
        return lambda shares: np.full(len(shares), radius)
    if not is_law(law):
        raise checks.refuse(
            "the sizes",
            law,
            "one radius, a SciPy distribution of radii or a Sieve, if their number is to be "
            "chosen; the balls of a list are all placed",
        )
    inverse: _Quantiles = getattr(law, "ppf", None) or getattr(law, "icdf")  # noqa: B009
    return inverse


def _evenly(quantiles: _Quantiles, k: int) -> Floats:
    try:
        radii = np.asarray(quantiles((np.arange(k) + 0.5) / k), dtype=np.float64)
    except TypeError:
        raise InputError(
            "the distribution lacks its parameters: freeze it, as in scipy.stats.lognorm(0.3)"
        ) from None
    if radii.shape != (k,) or not np.all(np.isfinite(radii) & (radii > 0)):
        raise InputError(
            f"the distribution must give positive radii, and gives {np.min(radii):g}; check its "
            "parameters, or cut off its tail, as scipy.stats.truncnorm does"
        )
    return radii
