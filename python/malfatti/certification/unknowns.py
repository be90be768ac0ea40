"""A packing as one vector x, and the objective as a polynomial in it."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from malfatti.certification.decimals import (
    Decimals,
    decimals,
    largest,
    power_of_ten,
    shortened,
    zeros,
)
from malfatti.objective import is_tied, power_of, value_at
from malfatti.problem import Problem
from malfatti.support.checks import Floats, Ints


class Unknowns:
    """All coordinates of the centres, then the sizes: the radii, or the s that they follow.

    A coordinate is `unit * x`, and a size `size_unit * x`. Two vectors are never further apart than
    their packings' centres and radii are, in units of `unit`.
    """

    def __init__(self, problem: Problem, centers: Floats, radii: Floats) -> None:
        self.problem = problem
        self.k, self.dim = k, dim = problem.k, problem.container.dim
        tied = is_tied(problem)
        sizes = self._sizes_of(radii)
        lengths = problem.ratios * sizes
        typical = np.median(lengths[lengths >= 1e-6 * lengths.max()])
        exponent = round(math.log2(typical))
        self.unit, self.per_unit = Decimal(2.0**exponent), Decimal(2.0**-exponent)

        stretch = Decimal(f"{1.01 / np.hypot.reduce(problem.ratios):.3e}" if tied else 1)
        self.size_unit = self.unit * stretch
        self.count = k * dim + len(sizes)
        self.sizes: Ints = np.arange(k * dim, self.count)
        self.size_of: Ints = self.sizes[np.zeros(k, dtype=np.int64)] if tied else self.sizes
        self.ratios = decimals(problem.ratios)
        self.rates: Decimals = self.ratios * stretch  # a radius, in units, for each x of its size
        self.start: Decimals = self.vector(centers, radii)
        self.least, self.most = _size_bounds(problem)

        # The solvers see the objective times `gain`, which makes the forces about 1.
        self.power = power_of(problem)
        self.weights = decimals([1.0] if tied else problem.weights)
        self.gain = Decimal(1)
        wanted = Decimal(math.isqrt(k) if tied else 1)
        self.gain = power_of_ten(wanted.adjusted() - largest(self.slopes(self.start)).adjusted())

    def vector(self, centers: Floats, radii: Floats) -> Decimals:
        sizes = self._sizes_of(radii) / float(self.size_unit)
        return np.append(decimals(centers) * self.per_unit, shortened(sizes))

    def centers(self, x: Decimals) -> Decimals:
        return np.asarray(x[: self.k * self.dim].reshape(self.k, self.dim) * self.unit)

    def radii(self, x: Decimals) -> Decimals:
        radii: Decimals = x[self.size_of] * self.rates * self.unit
        return radii

    def table(self, x: Decimals) -> Decimals:
        """A row for each ball: its centre and its radius."""
        return np.column_stack([self.centers(x), self.radii(x)])

    def worth(self, sizes: Decimals) -> Decimal:
        """The objective, but for the volume of the unit ball."""
        return sum(self.weights * sizes**self.power, Decimal(0))

    @property
    def valued(self) -> Ints:
        """The unknowns that the objective depends on."""
        return self.sizes[np.flatnonzero(self.weights)]

    def slopes(self, x: Decimals) -> Decimals:
        """The gradient of `gain` times the objective."""
        return self._taylor(x, 1)

    def bends(self, x: Decimals) -> Decimals:
        """Half the diagonal of its Hessian, which has no other entry. They grow with |x|."""
        return self._taylor(np.abs(x), 2)

    def _sizes_of(self, radii: Floats) -> Floats:
        return np.array([value_at(self.problem, radii)]) if is_tied(self.problem) else radii

    def _taylor(self, x: Decimals, order: int) -> Decimals:
        terms = zeros(self.count)
        if self.power >= order:
            factor = self.gain * math.comb(self.power, order) * self.size_unit**self.power
            rest = x[self.sizes] ** (self.power - order) if self.power > order else 1
            terms[self.sizes] = self.weights * factor * rest
        return terms


def _size_bounds(problem: Problem) -> tuple[list[Fraction], list[Fraction | None]]:
    """For each size, in the user's units. None stands for no bound."""
    sized = np.flatnonzero(problem.ratios > 0)
    least, most = (
        [
            Fraction(bound) / Fraction(ratio)
            for bound, ratio in zip(bounds[sized], problem.ratios[sized], strict=True)
            if bound < math.inf
        ]
        for bounds in (problem.min_radius, problem.max_radius)
    )
    if is_tied(problem):
        return [max(least)], [min(most, default=None)]
    return least, [*most] or [None] * problem.k
