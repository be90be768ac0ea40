"""Upper bounds that take no search.

The paper's Lagrangian dual is infinite. A finite one keeps each radius within its range and
dualises only the redundant constraint that the balls have no more volume than the container:

    Σ wᵢ rᵢᵖ  ≤  λ Rⁿ + Σ max (wᵢ rᵖ - λ rⁿ : lowᵢ ≤ r ≤ highᵢ)      for every λ ≥ 0,

where p is 1 or n, and a ball of radius R has the container's volume. The ranges come from the
user's bounds and from `Capacity`, which caps the j-th largest radius. See docs/bounds.md.
"""

import functools
import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from malfatti.bounds.capacity import Capacity, margin
from malfatti.bounds.enclosure import enclose
from malfatti.containers.container import Container
from malfatti.errors import PackingNotFound
from malfatti.objective import is_tied, power_of, size_range
from malfatti.problem import Problem
from malfatti.support import checks
from malfatti.support.ball_volume import unit_ball_root
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS, SMALLEST, TINY

_SAMPLE = 4096
_UNDERFLOW = 4 * SMALLEST  # Below 1e-308, a relative allowance rounds away.


@dataclass(frozen=True)
class Bound:
    """No packing is worth more than `value`, rounding included. `method` names the argument."""

    value: float
    method: str

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def upper_bound(problem: Problem) -> Bound:
    """A value that no packing exceeds, at once, for any objective, k and dimension.

    Raises `PackingNotFound` if the same inequalities show that `min_radius` is impossible.
    """
    checks.instance("problem", problem, Problem)
    capacity = capacity_of(problem.container)
    enclosure = enclose(problem.container)
    low, high = enclosure.radius_range(problem.min_radius, problem.max_radius)
    if low.any() and _largest_size(capacity, low, enclosure.dim).value < 1:
        raise PackingNotFound(
            "impossible: balls as large as min_radius cannot all fit in the container",
            impossible=True,
        )
    if is_tied(problem):
        return _bound_size(problem, capacity, enclosure.scale)
    if not np.any((problem.weights > 0) & (problem.max_radius > 0)):
        return Bound(0.0, "max_radius")

    high = np.minimum(high, enclosure.inradius)
    sums = _Sums(problem, enclosure.scale, capacity.room)
    # The heaviest weight on the largest ball is worth at least as much as any other assignment.
    weights, floors, ceilings = (np.sort(each)[::-1] for each in (problem.weights, low, high))
    ceilings = np.minimum(ceilings, capacity.caps(np.arange(1, problem.k + 1)))
    inequality = capacity.cap(problem.k)[1]
    limit = "max_radius" if high.min() < enclosure.inradius else "inradius"
    return _best(
        Bound(sums.plain(problem.weights, high), limit),
        Bound(sums.lagrangian(problem.weights, low, high), "Lagrangian"),
        Bound(sums.lagrangian(weights, floors, ceilings), f"Lagrangian with {inequality} caps"),
    )


def value_in_user_units(problem: Problem, value: float, length: float, weight: float) -> float:
    """An upper bound on Σ w rᵖ, with radii in units of `length` and weights in units of `weight`,
    as an upper bound on the problem's objective."""
    power = power_of(problem)
    unit = unit_ball_root(power) if problem.objective == "volume" else 1.0
    # Logarithms, because in high dimension the factors overflow where their product does not.
    terms = [math.log(value + TINY), math.log(weight), power * math.log(length)]
    terms.append(power * math.log(unit))
    error = margin(power) + 8 * EPS * sum(map(abs, terms))
    with np.errstate(over="ignore"):
        return float(np.exp(sum(terms) + error)) + _UNDERFLOW


@functools.lru_cache(maxsize=8)
def capacity_of(container: Container) -> Capacity:
    return Capacity(enclose(container))


def _best(*bounds: Bound) -> Bound:
    """The lowest; of those that differ only by their allowance for rounding, the first."""
    lowest = min(bound.value for bound in bounds)
    return next(bound for bound in bounds if bound.value <= lowest * (1 + 1e-10))


def _bound_size(problem: Problem, capacity: Capacity, scale: float) -> Bound:
    smallest, largest = size_range(problem)
    if problem.max_radius[problem.ratios > 0].all():  # Otherwise it is exactly 0.
        largest = largest * (1 + 2 * EPS) + _UNDERFLOW
    fitting = _largest_size(capacity, problem.ratios, problem.container.dim)
    fits = (fitting.value + _UNDERFLOW) * scale * (1 + 4 * EPS) + _UNDERFLOW
    bound = _best(Bound(largest, "max_radius"), Bound(fits, fitting.method))
    if smallest * (1 - 4 * EPS) > bound.value:
        raise PackingNotFound(
            f"impossible: min_radius needs a value of {smallest:.10g}, "
            f"and none is above {bound.value:.10g} ({bound.method})",
            impossible=True,
        )
    return bound


def _largest_size(capacity: Capacity, ratios: Floats, dim: int) -> Bound:
    """A bound on s, in the frame, if balls of radii `ratios * s` fit."""
    ratios = np.sort(ratios[ratios > 0])[::-1]
    # Among equal ratios the last has the lowest cap.
    ranks = np.flatnonzero(np.append(ratios[1:] < ratios[:-1], True)) + 1
    with np.errstate(over="ignore"):
        rank = ranks[np.argmin(capacity.caps(ranks) / ratios[ranks - 1]) if len(ranks) > 1 else 0]
    radius, inequality = capacity.cap(int(rank))
    bulk = math.fsum(((ratios / ratios[0]) ** dim).tolist()) ** (1 / dim)
    return _best(
        Bound(radius / float(ratios[rank - 1]) * (1 + 4 * EPS), inequality),
        Bound(capacity.room / bulk / float(ratios[0]) * (1 + margin(dim)), "volume"),
    )


@dataclass(frozen=True)
class _Sums:
    """Bounds on Σ w rᵖ from ranges of radii in the frame, in the user's units."""

    problem: Problem
    scale: float
    room: float

    def plain(self, weights: Floats, high: Floats) -> float:
        terms = weights / weights.max() * (high / high.max()) ** power_of(self.problem)
        return self._to_user(float(terms.sum()), weights, high)

    def lagrangian(self, weights: Floats, low: Floats, high: Floats) -> float:
        dim, k = self.problem.container.dim, self.problem.k
        shares, floors, ceilings = weights / weights.max(), low / high.max(), high / high.max()
        if dim * math.log(self.room / high.max()) >= math.log(k):
            return self.plain(weights, high)  # The volume does not bind, and might overflow.
        budget = (self.room / high.max()) ** dim * (1 + margin(dim))

        # Any multiplier gives a bound, so a sample of the balls is enough to choose it.
        sample = np.arange(k) if k <= _SAMPLE else np.unique(np.geomspace(1, k, _SAMPLE) // 1) - 1
        sample = sample.astype(np.int64)
        counts = np.diff(sample, prepend=-1)
        sampled = shares[sample], floors[sample], ceilings[sample]
        cheap, dear = 1e-30, 1e30
        for _ in range(48):
            price = math.sqrt(cheap * dear)
            used = counts @ self._best_radii(price, *sampled) ** dim
            cheap, dear = (price, dear) if used > budget else (cheap, price)

        radii = self._best_radii(dear, shares, floors, ceilings)
        gain = float(np.sum(shares * radii ** power_of(self.problem)))
        cost = dear * float(np.sum(radii**dim))
        error = (margin(dim) + k * EPS) * (gain + cost + dear * budget)
        return self._to_user(max(gain - cost + dear * budget + error, 0), weights, high)

    def _best_radii(self, price: float, weights: Floats, low: Floats, high: Floats) -> Floats:
        """Where w rᵖ - price · rⁿ is largest."""
        dim = self.problem.container.dim
        if power_of(self.problem) == dim:
            return np.where(weights > price, high, low)
        return np.clip((weights / (dim * price)) ** (1 / (dim - 1)), low, high)

    def _to_user(self, value: float, weights: Floats, high: Floats) -> float:
        value *= 1 + self.problem.k * EPS
        length = self.scale * float(high.max())
        return value_in_user_units(self.problem, value, length, float(weights.max()))
