"""The last step of every solver: from nearly feasible floats to a strictly feasible Result."""

import numpy as np

from malfatti.checks import Floats
from malfatti.errors import PackingNotFound
from malfatti.feasibility import pull_inside, shrink_to_fit
from malfatti.packing import Contacts, PointKind, Result, StopReason
from malfatti.problem import Problem
from malfatti.verification import verify

# Loose enough for the rounding of map coordinates and of very thin containers.
_STATIONARY = 1e-6


def finish(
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
    if problem._one_size:
        radii = _in_ratio(problem, radii)
    if np.any(radii < problem.min_radius):
        centers, radii = _fit_exactly(problem, centers, radii)

    residual = _kkt_residual(problem, centers, radii, contacts)
    point: PointKind = "stationary" if residual <= _STATIONARY else "feasible"
    sized = (problem.ratios > 0) & (problem.max_radius > 0) & (problem.min_radius == 0)
    if (
        point == "stationary"
        and not problem._one_size
        and np.any(radii[sized] <= 1e-10 * radii.max())
    ):
        point = "degenerate"
    value = problem._value(radii)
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
    size = problem._value(limits)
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
    if problem._one_size:
        widened = np.maximum(problem.ratios * problem._size_range()[0], problem.min_radius)
    if np.all(widened <= radii + grid) and verify(problem.container, snapped, widened).ok:
        return snapped, widened
    raise PackingNotFound(
        "found no packing with all radii at least min_radius, rounding included (the best falls "
        f"short by {np.max(problem.min_radius - radii):.1e}); that is not proven impossible"
    )


def _kkt_residual(problem: Problem, centers: Floats, radii: Floats, contacts: Contacts) -> float:
    """The largest unbalanced force, or force times gap, relative to the objective's largest pull
    on a radius and to the largest radius."""
    container, largest = problem.container, float(radii.max())
    pulls = problem._slopes(radii)
    scale = 1 / problem.ratios.max() if problem._one_size else pulls.max()
    if not (largest > 0 and 0 < scale < np.inf):
        return 1.0
    on_centers, on_radii, work = np.zeros_like(centers), np.zeros_like(radii), 0.0

    def push(
        ball: np.ndarray, force: Floats, toward: Floats | float, growth: float, gap: Floats
    ) -> None:
        nonlocal work
        np.add.at(on_centers, ball, force[:, None] * toward)
        np.add.at(on_radii, ball, growth * force)
        work = max(work, float(np.max(np.abs(force * gap), initial=0.0)))

    table = np.asarray(contacts)
    for kind in set(table["kind"].tolist()):
        rows = table[table["kind"] == kind]
        i, j, multiplier = rows["ball"], rows["other"], rows["multiplier"]
        if kind == "wall":
            norms = np.hypot.reduce(np.abs(container.A[j]), axis=1)
            normals = container.A[j] / norms[:, None]
            gap = container.b[j] / norms - np.sum(normals * centers[i], axis=1) - radii[i]
            push(i, multiplier * norms, normals, 1, gap)
        elif kind == "pair":
            arms = centers[j] - centers[i]
            lengths = np.maximum(np.linalg.norm(arms, axis=1), 1e-300)
            for ball, sign in ((i, 1), (j, -1)):
                toward = sign * arms / lengths[:, None]
                push(ball, 2 * multiplier * lengths, toward, 1, lengths - radii[i] - radii[j])
        else:
            bound, growth = (
                (problem.min_radius, -1) if kind == "min_radius" else (problem.max_radius, 1)
            )
            push(i, multiplier / problem.ratios[i], 0.0, growth, radii[i] - bound[i])

    if problem._one_size:
        growing = abs(1 - float(problem.ratios @ on_radii)) * scale
    else:
        growing = float(np.abs(pulls - on_radii).max())
    return float(max(growing, np.abs(on_centers).max(), work / largest) / scale)
