"""A problem in the core's terms, and the core's solutions back in the user's."""

import math

import numpy as np

from malfatti import _core
from malfatti.checks import Floats
from malfatti.errors import PackingNotFound
from malfatti.packing import Contacts, make_contacts
from malfatti.problem import Problem, ball_volumes
from malfatti.solvers.bounds import power_of, upper_bound

_KINDS = np.array(["wall", "pair", "min_radius", "max_radius"])  # as in local/solution.hpp


class Instance:
    """The core works in the container's frame, with the largest weight and ratio scaled to 1."""

    def __init__(self, problem: Problem) -> None:
        if problem.min_radius.any():
            upper_bound(problem)  # refuses what is plainly impossible
        self.problem = problem
        self.frame = frame = problem.container._frame

        # Rounding into the user's units costs each radius a margin, which min_radius must survive.
        extent = np.abs([frame.lower, frame.upper]).max() + np.abs(frame.origin).max() / frame.scale
        margin = 2e-13 + 4e-16 * (problem.container.dim + 4) * extent
        bounded = problem.min_radius > 0
        lower = np.where(bounded, problem.min_radius / frame.scale + margin, 0.0)
        upper = np.maximum(problem.max_radius / frame.scale, lower)
        ratios = problem.ratios / problem.ratios.max()
        if problem._one_size and bounded.any():
            upper = np.maximum(upper, ratios * np.max(lower[bounded] / ratios[bounded]))

        self.compiled = _core.Instance(
            normals=frame.normals,
            offsets=frame.offsets,
            box_lower=frame.lower,
            box_upper=frame.upper,
            power=power_of(problem),
            weights=problem.weights / problem.weights.max(),
            ratios=ratios if problem._one_size else np.empty(0),
            lower=lower,
            upper=upper,
            leeway=4 * margin,
        )

    @property
    def unit(self) -> float:
        """The user's objective for each unit of the core's."""
        problem, scale = self.problem, self.frame.scale
        if problem._one_size:
            return scale / float(problem.ratios.sum())
        if problem.objective == "volume":
            scale = float(ball_volumes(np.array(scale), problem.container.dim))
        return scale * float(problem.weights.max())

    def to_frame(self, centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
        """A start, however wild, with magnitudes that the core can square."""
        with np.errstate(over="ignore"):
            centers, radii = self.frame.to_frame(centers, radii)
        return np.clip(centers, -1e100, 1e100), np.clip(radii, 0.0, 2.0)

    def to_user(self, solution: _core.Solution) -> tuple[Floats, Floats, Contacts]:
        if not solution.feasible:
            raise PackingNotFound(
                "found no packing with all radii at least min_radius; that is not proven impossible"
            )
        centers, radii = self.frame.to_user(solution.centers, solution.radii)
        table, forces = solution.contacts
        kind, ball, other = table.T

        # The core's constraints are lengths; Model's are multiples of them.
        factor = self.problem.ratios[ball] if self.problem._one_size else np.ones(len(ball))
        wall, pair = kind == 0, kind == 1
        factor[wall] = 1 / self.frame.row_norms[other[wall]]
        other[wall] = self.frame.rows[other[wall]]
        apart = np.linalg.norm(centers[ball[pair]] - centers[other[pair]], axis=1)
        factor[pair] = 0.5 / np.where(apart > 0, apart, np.inf)  # Two points may coincide.
        unit = self.unit / self.frame.scale
        multipliers = forces * factor * (unit if math.isfinite(unit) else 0.0)
        return centers, radii, make_contacts(_KINDS[kind], ball, other, multipliers)
