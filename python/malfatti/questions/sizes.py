"""Balls of given sizes, as a problem for `pack`: they fit if its scale reaches 1."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from malfatti.bounds.upper_bound import capacity_of, upper_bound
from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.errors import PackingNotFound
from malfatti.feasibility.exact_fit import fit_exactly
from malfatti.feasibility.shrinking import shrink_to_fit
from malfatti.packing import Packing, Result
from malfatti.problem import MAX_BALLS, Problem, most_balls
from malfatti.space import Space
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

TOLERANCE = 1e-10
LOOSEST_TOLERANCE = 0.01
_ROUNDING = 1e-11  # what a tight packing may lose on its way to strict feasibility
_SHORT_BITS = 24  # as in the grid of `fit_exactly`
_MOST_FITTED_EXACTLY = 5_000  # it takes rational arithmetic


@dataclass(frozen=True)
class FitSpace(Space):
    """A space for balls of given sizes, and the share of a radius that may be shaved."""

    tolerance: float

    @classmethod
    def checked(
        cls, container: Container, spacing: float, margin: float, tolerance: float
    ) -> "FitSpace":
        if not 0 <= checks.number("tolerance", tolerance) <= LOOSEST_TOLERANCE:
            rule = f"a share of the radius from 0 to {LOOSEST_TOLERANCE:g}"
            raise checks.refuse("tolerance", tolerance, rule)
        return cls(
            checks.instance("container", container, Container),
            checks.length("spacing", spacing),
            checks.length("margin", margin),
            float(tolerance),
        )

    @property
    def most_balls(self) -> int:
        return most_balls(self.container.dim)

    @property
    def least_scale(self) -> float:
        """Below this the balls do not fit, however shaved."""
        return (1 - self.tolerance) * (1 - 4 * EPS)

    @property
    def target(self) -> float:
        """The scale to search for. An exact fit comes out a rounding error short of 1."""
        return 1 - max(min(self.tolerance, TOLERANCE) / 2, _ROUNDING)

    @property
    def has_room(self) -> bool:
        """Whether the margin leaves any. If not, there is no problem to pose."""
        return self.margin < geometry_of(self.container).widest_margin

    @property
    def largest_radius(self) -> float:
        """No larger ball fits in the true shape, even alone."""
        geometry = geometry_of(self.container)
        periods = geometry.walls.periods
        between_walls = geometry.widest_margin if periods.count else geometry.cover.frame.scale
        room = min(
            between_walls * (1 + 1e-6) - self.margin,
            (periods.shortest * (1 + 1e-6) - self.spacing) / 2,
        )
        return room / self.least_scale

    def least_size(self, radius: float) -> float:
        """Scaled by less than this, the true shape plainly cannot hold such a ball.

        It is a coarse test, which keeps absurd sizes from the finer ones.
        """
        geometry, radius = geometry_of(self.container), radius * self.least_scale
        widest = geometry.cover.frame.scale
        between_walls = geometry.widest_margin if geometry.walls.periods.count else widest
        return max(radius / (1.01 * widest), (radius + self.margin) / (1.01 * between_walls))

    def problem_for(self, radii: Floats, min_radius: ArrayLike = 0.0) -> Problem:
        return self.problem(len(radii), "scale", ratios=radii, min_radius=min_radius)

    def packing(self, centers: Floats, radii: Floats) -> Packing:
        return Packing(self.container, centers, radii, spacing=self.spacing, margin=self.margin)

    def shrunk_to_fit(self, centers: Floats, radii: Floats) -> Floats:
        return shrink_to_fit(
            self.container, centers, radii, spacing=self.spacing, margin=self.margin
        )

    def empty(self) -> Packing:
        return self.packing(np.empty((0, self.container.dim)), np.empty(0))

    def at_true_size(self, result: Result | None) -> Packing | None:
        """The balls of a result of `problem_for`, if they fit: shaved only if floats demand it."""
        if result is None:
            return None
        return self._within(result.centers, result.radii, result.problem.ratios)

    def placed(self, centers: Floats, radii: Floats) -> Packing | None:
        """Likewise for balls of these radii at these centres."""
        if not len(radii):
            return self.empty()
        return self._within(centers, self.shrunk_to_fit(centers, radii), radii)

    def _within(self, centers: Floats, fitting: Floats, radii: Floats) -> Packing | None:
        if np.any(fitting < radii * min(self.least_scale, 1 - 2.0**-_SHORT_BITS)):
            return None
        if np.any(fitting < radii) and len(radii) <= _MOST_FITTED_EXACTLY:
            moved = self._from_first_ball(centers)
            exact = fit_exactly(self.problem_for(radii, radii), moved, fitting)
            if exact is not None and self._needs_no_rounding(exact[0], radii):
                return self.packing(exact[0], radii)
        if np.any(radii - fitting > self.tolerance * radii):
            return None
        return self.packing(centers, np.minimum(fitting, radii))

    def rules_out(self, radii: Floats) -> bool:
        """Whether the classical inequalities prove that these balls do not fit."""
        if self.least_size(float(radii.max())) > 1:
            return True
        try:
            return upper_bound(self._bounding.problem_for(radii)).value < self.least_scale
        except PackingNotFound as error:
            return error.impossible

    def capacity(self, radius: float) -> float:
        """By the same inequalities, no more balls of this radius fit."""
        if self.least_size(radius) > 1:
            return 0
        capacity = capacity_of(self._bounding.problem_for(np.ones(1)))
        least = np.array([radius * self.least_scale])
        return capacity.most_balls(float(capacity.radius_range(least, least)[0][0]))

    @property
    def _bounding(self) -> "FitSpace":
        """What holds without the margin holds with it."""
        return self if self.has_room else replace(self, margin=0.0)

    def _from_first_ball(self, centers: Floats) -> Floats:
        """Moved along the axes that wrap, so that an exact fit has short numbers."""
        periods = periods_of(self.container)
        if not periods.count:
            return centers
        wraps = periods.sides > 0
        moved = periods.wrapped(centers - wraps * centers[0])
        # Rounding must not put a part of the first ball's row at the far face.
        moved[wraps & (periods.sides - moved < 2.0**-_SHORT_BITS * self.container.inradius)] = 0.0
        return moved

    def _needs_no_rounding(self, centers: Floats, radii: Floats) -> bool:
        """With gaps or edges, a check in floats rounds twice, and may fail balls that touch."""
        if not (self.spacing or self.margin or geometry_of(self.container).walls.segments.count):
            return True
        grid = 2.0 ** np.floor(np.log2(self.container.inradius) - _SHORT_BITS)
        numbers = np.concatenate([centers.ravel(), radii, [self.spacing, self.margin]])
        return not np.fmod(numbers, grid).any()


def checked_radii(given: ArrayLike) -> Floats:
    return checks.radii("radii", given, MAX_BALLS)


def shaved_share(packing: Packing, radii: Floats | float) -> float:
    return float(np.max((radii - packing.radii) / radii, initial=0.0))
