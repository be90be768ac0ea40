"""A problem in the core's terms, and the core's solutions back in the user's."""

import contextlib
import math

import numpy as np

from malfatti.bounds.upper_bound import upper_bound
from malfatti.compiled import _core
from malfatti.contacts import Contacts, make_contacts, multipliers_per_force
from malfatti.containers.container import geometry_of, periods_of
from malfatti.containers.frame import Frame
from malfatti.containers.periodic_geometry import OWN_IMAGE
from malfatti.errors import InputError, PackingNotFound
from malfatti.feasibility.strict_result import strictly_feasible
from malfatti.objective import ASK_FIT, demands, is_tied, power_of, value_name
from malfatti.problem import Problem
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats

_KINDS = np.array(["wall", "pair", "min_radius", "max_radius"])  # as in local/solution.hpp
_LEAST_SECONDS = 0.5
_LEEWAY = (
    4  # allowances; more than were added, so that balls which fit only by touching still count
)


def rounding_allowance(frame: Frame) -> float:
    """More than a radius loses on its way from the frame to a strictly feasible packing."""
    extent = np.abs([frame.lower, frame.upper]).max() + np.abs(frame.origin).max() / frame.scale
    extent += 2 * frame.largest_radius
    return float(2e-13 + 4e-16 * (frame.walls.dim + 4) * extent)


class CoreProblem:
    """The core works in the container's frame, with the largest weight and ratio scaled to 1.

    Its balls are padded by half the spacing, and its walls are moved to match that and the margin.
    """

    def __init__(self, problem: Problem) -> None:
        if problem.min_radius.any() or problem.spacing:
            upper_bound(problem)  # refuses what is plainly impossible
        self.problem = problem
        # One ball between walls has no use for a spacing, and a huge one would take its digits.
        self._periods = periods_of(problem.container)
        spacing = problem.spacing if problem.k > 1 or self._periods.count else 0.0
        self.frame = frame = geometry_of(problem.container).search_frame.inset(
            problem.margin - spacing / 2
        )
        self._pad = spacing / 2 / frame.scale

        if not math.isfinite(self.unit * problem.k):
            raise InputError(
                f"the {value_name(problem)} may be beyond the range of floats, as the container's "
                f"inradius is {problem.container.inradius:.3g}; scale it or the weights down"
            )

        # Rounding into the user's units costs each radius a little, which min_radius must survive.
        self.allowance = rounding_allowance(frame)
        self.compiled = self._compile(self.allowance)

    def _compile(self, spare: float) -> _core.Problem:
        """With `min_radius` and the padding each raised by `spare`."""
        problem, frame = self.problem, self.frame
        bounded = problem.min_radius > 0
        lower = np.where(bounded, problem.min_radius / frame.scale + spare, 0.0)
        upper = np.maximum(problem.max_radius / frame.scale, lower)
        ratios = problem.ratios / problem.ratios.max()
        if is_tied(problem) and bounded.any():
            upper = np.maximum(upper, ratios * np.max(lower[bounded] / ratios[bounded]))
        pad = self._pad + spare if self._pad else 0.0
        return _core.Problem(
            frame.compiled,
            power=power_of(problem),
            weights=problem.weights / problem.weights.max(),
            ratios=ratios if is_tied(problem) else np.empty(0),
            lower=lower + pad,
            upper=upper + pad,
            pad=pad,
            leeway=_LEEWAY * self.allowance,
        )

    @property
    def unit(self) -> float:
        """The user's objective for each unit of the core's."""
        problem, scale = self.problem, self.frame.scale
        if is_tied(problem):
            return scale / float(problem.ratios.sum())
        if problem.objective == "volume":
            scale = float(ball_volumes(np.array(scale), problem.container.dim))
        return scale * float(problem.weights.max())

    def to_frame(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        """A start, however wild, with magnitudes that the core can square."""
        with np.errstate(over="ignore"):
            centers, radii = self.frame.to_frame(self._periods.wrapped(centers), radii)
        return np.clip(centers, -1e100, 1e100), np.clip(radii, 0.0, 2.0) + self._pad

    def with_room(self, solution: _core.Solution, seconds: float) -> _core.Solution:
        """The solution, refined again if it took so much leeway that rounding would lose it.

        The core cannot tell such a shortfall from an exact fit. The second time, its bounds are
        raised by more than the leeway, so that whatever it accepts survives.
        """
        if not solution.feasible or not (self._pad or self.problem.min_radius.any()):
            return solution
        centers, radii = self.frame.to_user(solution.centers, solution.radii - self._pad)
        if np.all(radii >= self.problem.min_radius + self.allowance * self.frame.scale):
            return solution
        with contextlib.suppress(PackingNotFound):
            strictly_feasible(self.problem, centers, radii)
            return solution
        roomy = self._compile((_LEEWAY + 2) * self.allowance)
        # It is a rounding error away, so one thread will do. Without it there is no packing, so it
        # may pass the time limit a little.
        seconds = max(seconds, _LEAST_SECONDS)
        again, interrupted = _core.refine(roomy, solution.centers, solution.radii, seconds, 1)
        if interrupted:
            raise KeyboardInterrupt
        return again if again.feasible else solution

    def to_user(self, solution: _core.Solution) -> tuple[Floats, Floats, Contacts]:
        if not solution.feasible:
            advice = f". {ASK_FIT}" if self.problem.min_radius.any() else ""
            raise PackingNotFound(
                f"found no packing with {demands(self.problem)}; that is not proven impossible"
                + advice
            )
        centers, radii = self.frame.to_user(solution.centers, solution.radii - self._pad)
        table, forces = solution.contacts(self.frame.walls.periods.compiled)
        (kind, ball, other), images = table.T[:3], table[:, 3:]
        other[kind == 0] = self.frame.wall_numbers[other[kind == 0]]
        contacts = make_contacts(_KINDS[kind], ball, other, forces, images)
        if self._periods.count:
            centers = self._wrapped(centers, contacts)
        contacts["multiplier"] *= multipliers_per_force(self.problem, centers, contacts)
        unit = self.unit / self.frame.scale
        contacts["multiplier"] *= unit if math.isfinite(unit) else 0.0
        return centers, radii, contacts

    def _wrapped(self, centers: Floats, contacts: Contacts) -> Floats:
        """The centres in the cell. The contacts are changed to suit, and to name own images."""
        periods, ball, other = self._periods, contacts["ball"], contacts["other"]
        inside = periods.wrapped(centers)
        sides = np.where(periods.sides > 0, periods.sides, np.inf)
        turns = np.rint((centers - inside) / sides).astype(np.int64)
        pair = contacts["kind"] == "pair"
        contacts["image"][pair] += turns[other[pair]] - turns[ball[pair]]
        own = (contacts["kind"] == "wall") & (other == OWN_IMAGE)
        contacts["kind"][own], other[own] = "pair", ball[own]
        contacts["image"][own, sides.argmin()] = 1
        contacts["multiplier"][own] /= 2  # A pair pushes on the ball from both ends.
        return inside
