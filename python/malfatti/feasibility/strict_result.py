"""The last step of every solver: from nearly feasible floats to a strictly feasible Result."""

import numpy as np

from malfatti.contacts import Contacts
from malfatti.errors import PackingNotFound
from malfatti.feasibility.kkt_residual import kkt_residual
from malfatti.feasibility.shrinking import pull_inside, shrink_to_fit
from malfatti.objective import is_tied, size_range, value_at
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.protocols import PointKind, StopReason
from malfatti.support.checks import Floats
from malfatti.verification import verify

# Loose enough for the rounding of map coordinates and of very thin containers.
_STATIONARY = 1e-6


def strict_result(
    problem: Problem,
    centers: Floats,
    radii: Floats,
    contacts: Contacts,
    *,
    stop: StopReason,
    seed: int | None = None,
    elapsed: float = 0.0,
    iterations: int = 0,
    history: Floats | None = None,
) -> Result:
    """Make a packing strictly feasible, then measure what that leaves."""
    centers = pull_inside(problem.container, centers)
    radii = shrink_to_fit(problem.container, centers, np.clip(radii, 0.0, problem.max_radius))
    if is_tied(problem):
        radii = _in_ratio(problem, radii)
    if np.any(radii < problem.min_radius):
        centers, radii = _fit_exactly(problem, centers, radii)

    residual = kkt_residual(problem, centers, radii, contacts)
    point: PointKind = "stationary" if residual <= _STATIONARY else "feasible"
    sized = (problem.ratios > 0) & (problem.max_radius > 0) & (problem.min_radius == 0)
    if (
        point == "stationary"
        and not is_tied(problem)
        and np.any(radii[sized] <= 1e-10 * radii.max())
    ):
        point = "degenerate"
    value = value_at(problem, radii)
    if history is None:
        history = np.empty((0, 2))
    return Result(
        problem.container,
        centers,
        radii,
        problem=problem,
        value=value,
        stop=stop,
        point=point,
        kkt_residual=residual,
        contacts=contacts,
        seed=seed,
        elapsed=elapsed,
        iterations=iterations,
        history=_ending_at(history, elapsed, value),
    )


def _ending_at(history: Floats, elapsed: float, value: float) -> Floats:
    """The history with its last value as rounding left it."""
    reached = history[:, 1] >= value - 1e-9 * abs(value)
    when = history[reached, 0][0] if reached.any() else elapsed
    return np.vstack([history[~reached], [when, value]])


def _in_ratio(problem: Problem, limits: Floats) -> Floats:
    """The largest radii `ratios * s` within the limits."""
    size = value_at(problem, limits)
    while np.any(problem.ratios * size > limits):
        size = float(np.nextafter(size, 0))
    radii = problem.ratios * size
    # Where the bounds leave no range, no float s may hit them all.
    return np.where(limits >= problem.min_radius, np.maximum(radii, problem.min_radius), radii)


def _fit_exactly(problem: Problem, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """Balls that fit only by touching leave no margin for rounding, but they may need none: four
    circles of radius 1/4 in the unit square have short binary fractions for centres."""
    grid = 2.0 ** (np.floor(np.log2(problem.container.inradius)) - 24)
    snapped = np.round(centers / grid) * grid
    widened = np.maximum(shrink_to_fit(problem.container, snapped, radii), problem.min_radius)
    if is_tied(problem):
        widened = np.maximum(problem.ratios * size_range(problem)[0], problem.min_radius)
    if np.all(widened <= radii + grid) and verify(problem.container, snapped, widened).ok:
        return snapped, widened
    raise PackingNotFound(
        "found no packing with all radii at least min_radius, rounding included (the best falls "
        f"short by {np.max(problem.min_radius - radii):.1e}); that is not proven impossible"
    )
