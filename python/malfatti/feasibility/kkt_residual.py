"""How far a packing and its contacts are from a KKT point."""

import numpy as np

from malfatti.contacts import Contacts, multipliers_per_force, pairs_of
from malfatti.containers.container import geometry_of, periods_of
from malfatti.objective import is_tied, slopes_at
from malfatti.problem import Problem
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import TINY


def kkt_residual(problem: Problem, centers: Floats, radii: Floats, contacts: Contacts) -> float:
    """The largest unbalanced force, or force times gap, relative to the objective's largest pull
    on a radius and to the largest radius."""
    largest, pulls = float(radii.max()), slopes_at(problem, radii)
    scale = 1 / problem.ratios.max() if is_tied(problem) else pulls.max()
    if not (largest > 0 and 0 < scale < np.inf):
        return 1.0
    on_centers, on_radii, work = np.zeros_like(centers), np.zeros_like(radii), 0.0
    bearing = np.zeros_like(centers)  # what a wall that is touched all round can take up

    def push(ball: Ints, force: Floats, toward: Floats | float, growth: float, gap: Floats) -> None:
        nonlocal work
        np.add.at(on_centers, ball, force[:, None] * toward)
        np.add.at(on_radii, ball, growth * force)
        work = max(work, float(np.max(np.abs(force * gap), initial=0.0)))

    table, units = np.asarray(contacts), multipliers_per_force(problem, centers, contacts)
    forces = table["multiplier"] / np.where(units > 0, units, np.inf)
    for kind in np.unique(table["kind"]).tolist():
        rows = table["kind"] == kind
        i, j, force = table["ball"][rows], table["other"][rows], forces[rows]
        if kind == "wall":
            walls = geometry_of(problem.container).walls
            distances, outward = walls.touch(j, centers[i])
            free = walls.free_axes(j, centers[i])
            np.add.at(bearing, i, force[:, None] * free)
            push(i, force, outward * (1 - free), 1, distances - radii[i] - problem.margin)
        elif kind == "pair":
            arms = periods_of(problem.container).arms(centers, pairs_of(contacts))
            lengths = np.maximum(np.linalg.norm(arms, axis=1), TINY)
            gaps = lengths - radii[i] - radii[j] - problem.spacing
            for ball, sign in ((i, 1), (j, -1)):
                push(ball, force, sign * arms / lengths[:, None], 1, gaps)
        elif kind == "min_radius":
            push(i, force, 0.0, -1, radii[i] - problem.min_radius[i])
        else:
            push(i, force, 0.0, 1, radii[i] - problem.max_radius[i])

    if bearing.any():
        # Forces have the objective's units, so their squares may overflow or vanish.
        sideways = np.hypot.reduce(on_centers * (bearing > 0), axis=1, initial=TINY)
        on_centers *= 1 - np.minimum(bearing, sideways[:, None]) / sideways[:, None]
    if is_tied(problem):
        growing = abs(1 - float(problem.ratios @ on_radii)) * scale
    else:
        growing = float(np.abs(pulls - on_radii).max())
    return float(max(growing, np.abs(on_centers).max(), work / largest) / scale)
