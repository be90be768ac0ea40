"""The last step of every solver: from nearly feasible floats to a strictly feasible Result."""

from typing import Any

import numpy as np

from malfatti.contacts import Contacts
from malfatti.errors import PackingNotFound
from malfatti.feasibility.exact_fit import fit_exactly
from malfatti.feasibility.float_check import passes_in_floats
from malfatti.feasibility.kkt_residual import kkt_residual
from malfatti.feasibility.shrinking import pull_inside, shrink_for
from malfatti.objective import ASK_FIT, demands, is_tied, value_at
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.protocols import PointKind, StopReason
from malfatti.search_statistics import Statistics
from malfatti.support.checks import Floats
from malfatti.verification import verify

# Loose enough for the rounding of map coordinates and of very thin containers.
_STATIONARY = 1e-6
_LOSS = 1e-6  # likewise
_FINISHING_SECONDS = 1.5e-6  # for each ball and squared dimension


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
    start: tuple[Floats, Floats] | None = None,
    statistics: Statistics | None = None,
    polish_skipped: bool = False,
) -> Result:
    """Make a packing strictly feasible, then measure what that leaves.

    If that loses too much, as where radii sit at `min_radius`, a feasible `start` stands instead.
    """
    try:
        centers, radii = strictly_feasible(problem, centers, radii)
        reached = value_at(problem, radii)
    except PackingNotFound:
        if start is None or not is_feasible(problem, *start):
            raise
        reached = -np.inf
    if (
        start is not None
        and reached < value_at(problem, start[1]) * (1 - _LOSS)
        and is_feasible(problem, *start)
    ):
        centers, radii = start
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
        statistics=statistics or Statistics(),
        polish_skipped=polish_skipped,
    )


def strictly_feasible(problem: Problem, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """Nearly the same balls. Raises `PackingNotFound` if rounding leaves none."""
    wanted = np.clip(radii, 0.0, problem.max_radius)
    centers = pull_inside(problem.container, centers, problem.margin)
    radii = shrink_for(problem, centers, wanted)
    if np.all(radii >= problem.min_radius):
        return centers, radii
    if (exact := fit_exactly(problem, centers, wanted)) is not None:
        return exact
    raise PackingNotFound(
        f"found no packing with {demands(problem)}, rounding included (the best falls short by "
        f"{np.max(problem.min_radius - radii):.1e}); that is not proven impossible. {ASK_FIT}"
    )


def is_feasible(problem: Problem, centers: Floats, radii: Floats) -> bool:
    """Exactly and in floats, radius bounds and ratios included."""
    if len(radii) != problem.k or np.any(
        (radii < problem.min_radius) | (radii > problem.max_radius)
    ):
        return False
    if is_tied(problem) and not np.allclose(
        radii, problem.ratios * value_at(problem, radii), 1e-15, 0
    ):
        return False
    balls = problem.container, centers, radii
    gaps: dict[str, Any] = {"spacing": problem.spacing, "margin": problem.margin}
    return verify(*balls, **gaps).ok and passes_in_floats(*balls, **gaps)


def _ending_at(history: Floats, elapsed: float, value: float) -> Floats:
    """The history with its last value as rounding left it."""
    reached = history[:, 1] >= value - 1e-9 * abs(value)
    when = history[reached, 0][0] if reached.any() else elapsed
    return np.vstack([history[~reached], [when, value]])


def finishing_time(problem: Problem, limit: float) -> float:
    """The seconds to keep back from a time limit for `strict_result`."""
    return min(_FINISHING_SECONDS * problem.k * problem.container.dim**2, limit / 4)
