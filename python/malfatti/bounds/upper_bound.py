"""Upper bounds that take no search.

The paper's Lagrangian dual is infinite. A finite one keeps each radius within its range and
dualises only the redundant constraint that the balls have no more volume than the container:

    Σ wᵢ rᵢᵖ  ≤  λ Rⁿ + Σ max (wᵢ rᵖ - λ rⁿ : lowᵢ ≤ r ≤ highᵢ)      for every λ ≥ 0,

where p is 1 or n, and a ball of radius R has the container's volume. The ranges come from the
user's bounds and from `Capacity`, which caps the j-th largest radius. With a spacing, the radii
in the constraint are padded by half of it. In the plane, `cells` also counts the room that is
lost between the circles. See docs/bounds.md.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from malfatti.bounds.capacity import Capacity
from malfatti.bounds.cells import Cells
from malfatti.bounds.periodic import PeriodicCapacity
from malfatti.bounds.room import allowance
from malfatti.bounds.walled import walled_capacity
from malfatti.containers.container import geometry_of
from malfatti.errors import PackingNotFound
from malfatti.objective import is_tied, power_of, size_range
from malfatti.problem import Problem
from malfatti.support import checks
from malfatti.support.ball_volume import unit_ball_root
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS, SMALLEST, TINY
from malfatti.support.wording import count

_SAMPLE = 4096
_SAMPLE_FOR_PRICES = 64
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

    Raises `PackingNotFound` if the same inequalities show that `min_radius` or `spacing` is
    impossible.
    """
    checks.instance("problem", problem, Problem)
    capacity = capacity_of(problem)
    most, inequality = capacity.most_points()
    if most < problem.k:
        raise PackingNotFound(
            f"impossible: {count(problem.k, 'ball')} cannot keep a spacing of {problem.spacing:g} "
            f"in the container, however small they are: at most {int(most):,} can ({inequality})",
            impossible=True,
        )
    low, high = capacity.radius_range(problem.min_radius, problem.max_radius)
    if low.any() and _largest_size(capacity, low, capacity.dim).value < 1:
        gaps = " with these gaps" if problem.spacing or problem.margin else ""
        raise PackingNotFound(
            f"impossible: balls as large as min_radius cannot all fit in the container{gaps}",
            impossible=True,
        )
    if is_tied(problem):
        return _bound_size(problem, capacity, capacity.scale)
    if not np.any((problem.weights > 0) & (problem.max_radius > 0)):
        return Bound(0.0, "max_radius")

    high = np.minimum(high, capacity.inradius)
    sums = _Sums(problem, capacity.scale, capacity.room, capacity.pad)
    # The heaviest weight on the largest ball is worth at least as much as any other assignment.
    weights, floors, ceilings = (np.sort(each)[::-1] for each in (problem.weights, low, high))
    ceilings = np.minimum(ceilings, capacity.caps(np.arange(1, problem.k + 1)))
    inequality = capacity.cap(problem.k)[1]
    limit = "max_radius" if high.min() < capacity.inradius else "inradius"
    bounds = [
        Bound(sums.plain(problem.weights, high), limit),
        Bound(sums.lagrangian(problem.weights, low, high), "Lagrangian"),
        Bound(sums.lagrangian(weights, floors, ceilings), f"Lagrangian with {inequality} caps"),
    ]
    if (cells := capacity.cells(problem.k)) is not None:
        bounds.append(Bound(sums.cells(weights, floors, ceilings, *cells), "cells"))
    return _best(*bounds)


def capacity_of(problem: Problem) -> Capacity:
    geometry = geometry_of(problem.container)
    if geometry.walls.periods.count:
        return PeriodicCapacity(geometry, problem.spacing, problem.margin)
    return walled_capacity(problem)


def value_in_user_units(problem: Problem, value: float, length: float, weight: float) -> float:
    """An upper bound on Σ w rᵖ, with radii in units of `length` and weights in units of `weight`,
    as an upper bound on the problem's objective."""
    power = power_of(problem)
    unit = unit_ball_root(power) if problem.objective == "volume" else 1.0
    # Logarithms, because in high dimension the factors overflow where their product does not.
    terms = [math.log(value + TINY), math.log(weight), power * math.log(length)]
    terms.append(power * math.log(unit))
    error = allowance(power) + 8 * EPS * sum(map(abs, terms))
    with np.errstate(over="ignore"):
        return float(np.exp(sum(terms) + error)) + _UNDERFLOW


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
    points, ratios = np.count_nonzero(ratios == 0), np.sort(ratios[ratios > 0])[::-1]
    # Among equal ratios the last has the lowest cap.
    ranks = np.flatnonzero(np.append(ratios[1:] < ratios[:-1], True)) + 1
    with np.errstate(over="ignore"):
        rank = ranks[np.argmin(capacity.caps(ranks) / ratios[ranks - 1]) if len(ranks) > 1 else 0]
    radius, inequality = capacity.cap(int(rank))
    largest = _largest_by_volume(capacity, np.append(ratios / ratios[0], np.zeros(points)), dim)
    return _best(
        Bound(radius / float(ratios[rank - 1]) * (1 + 4 * EPS), inequality),
        Bound(largest / float(ratios[0]) * (1 + allowance(dim)), "volume"),
    )


def _largest_by_volume(capacity: Capacity, ratios: Floats, dim: int) -> float:
    """A bound on s if the padded radii `ratios * s` fit. The ratios descend from 1."""
    low, high = 0.0, capacity.room / float(math.fsum((ratios**dim).tolist()) ** (1 / dim))
    if capacity.pad == 0:
        return high
    sample, counts = _sample(len(ratios))
    for _ in range(48):
        size = (low + high) / 2
        shares = np.minimum((ratios[sample] * size + capacity.pad) / capacity.room, 2.0)
        low, high = (low, size) if counts @ shares**dim > 1 + allowance(dim) else (size, high)
    return high


def _sample(k: int, most: int = _SAMPLE) -> tuple[Ints, Ints]:
    """The last ball of each of a few groups, which grow in size, and how many are in each."""
    if k <= most:
        return np.arange(k), np.ones(k, np.int64)
    sample = np.unique(np.geomspace(1, k, most).astype(np.int64)) - 1
    return sample, np.diff(sample, prepend=-1)


@dataclass(frozen=True)
class _Sums:
    """Bounds on Σ w rᵖ from ranges of radii in the frame, in the user's units."""

    problem: Problem
    scale: float
    room: float
    pad: float

    def plain(self, weights: Floats, high: Floats) -> float:
        terms = weights / weights.max() * (high / high.max()) ** power_of(self.problem)
        return self._to_user(float(terms.sum()), weights, float(high.max()))

    def lagrangian(self, weights: Floats, low: Floats, high: Floats) -> float:
        dim, k = self.problem.container.dim, self.problem.k
        unit = float(high.max()) + self.pad
        if dim * math.log(self.room / unit) >= math.log(k):
            return self.plain(weights, high)  # The volume does not bind, and might overflow.
        shares, floors, ceilings = weights / weights.max(), low / unit, high / unit
        budget, pad = (self.room / unit) ** dim * (1 + allowance(dim)), self.pad / unit

        # Any multiplier gives a bound, so a sample of the balls is enough to choose it.
        sample, counts = _sample(k)
        sampled = shares[sample], floors[sample], ceilings[sample]
        cheap, dear = 1e-30, 1e30
        for _ in range(48):
            price = math.sqrt(cheap * dear)
            used = counts @ (self._best_radii(price, pad, *sampled) + pad) ** dim
            cheap, dear = (price, dear) if used > budget else (cheap, price)

        radii = self._best_radii(dear, pad, shares, floors, ceilings)
        gain = float(np.sum(shares * radii ** power_of(self.problem)))
        cost = dear * float(np.sum((radii + pad) ** dim))
        error = (allowance(dim) + k * EPS) * (gain + cost + dear * budget)
        if pad:  # In a near tie, rounding may have picked the wrong end of a range.
            error += 16 * dim * EPS * dear * float(np.sum((ceilings + pad) ** dim))
        return self._to_user(max(gain - cost + dear * budget + error, 0), weights, unit)

    def cells(self, weights: Floats, low: Floats, high: Floats, area: float, sides: int) -> float:
        """The three arrays descend, so a group's ends bound all its balls."""
        k, power, unit = self.problem.k, power_of(self.problem), float(high[0]) + self.pad
        if math.sqrt(area / (6 * k)) >= unit:
            return math.inf  # The area does not bind, and might overflow.
        shares, low, high = weights / weights[0], low / unit, high / unit
        area = area / unit**2 * (1 + allowance(2))

        def grouped(most: int) -> Cells:
            last, counts = _sample(k, most)
            first = last - counts + 1
            ranges = low[last], high[first]
            return Cells(counts, shares[first], *ranges, power, self.pad / unit, area, sides)

        # What the balls are worth at most, by their ceilings and by the area alone.
        by_area = math.sqrt(area * float(shares @ shares)) if power == 1 else area
        prices = grouped(_SAMPLE_FOR_PRICES).prices(min(float(shares @ high**power), by_area))
        return self._to_user(max(grouped(_SAMPLE).bound(prices), 0), weights, unit)

    def _best_radii(
        self, price: float, pad: float, weights: Floats, low: Floats, high: Floats
    ) -> Floats:
        """Where w rᵖ - price · (r + pad)ⁿ is largest."""
        dim = self.problem.container.dim
        if power_of(self.problem) != dim:
            return np.clip((weights / (dim * price)) ** (1 / (dim - 1)) - pad, low, high)
        if pad == 0:
            return np.where(weights > price, high, low)
        gains, costs = high**dim - low**dim, (high + pad) ** dim - (low + pad) ** dim
        return np.where(weights * gains > price * costs, high, low)

    def _to_user(self, value: float, weights: Floats, unit: float) -> float:
        value *= 1 + self.problem.k * EPS
        return value_in_user_units(self.problem, value, self.scale * unit, float(weights.max()))
