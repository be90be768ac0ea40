"""The paper's steps 2 and 3: a linear programme that tests a packing for stationarity.

With the constraints c(y) ≤ 0 and their Jacobian J, the gap is

    min |c|ᵀm  subject to  Jᵀm = ∇F, m ≥ 0.

At a feasible point |c| = -c, and the gap is zero exactly at KKT points. The dual programme,
max ∇Fᵀd subject to J d ≤ |c|, shows what it measures: the most that a step d gains to first order.

It is solved in rounds, over the near constraints and with d confined to a box. Constraints that d
breaks are added, and the box is widened where it binds. When neither happens,
the optimum is that of the whole programme. A balanced gap of zero needs no such check, as no
constraint can take it lower.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import geometry_of, refuse_periodic
from malfatti.objective import value_at
from malfatti.problem import Problem
from malfatti.stationarity.formulation import Evaluator, Formulation
from malfatti.stationarity.model import Model
from malfatti.stationarity.multiplier_program import TOLERANCE, MultiplierProgram
from malfatti.stationarity.unitless_problem import UnitlessProblem, is_far_from_feasible
from malfatti.support import checks
from malfatti.support.checks import Floats, Ints
from malfatti.support.json_values import json_number

ALL_PAIRS_UP_TO = 200  # balls; beyond that, multipliers are listed for near pairs only

_TOUCHING = 1e-3  # the first round takes what is this near, in radii
_BOX_GROWTH = 8


@dataclass(frozen=True, eq=False, repr=False)
class DualGap:
    """The verdict of `dual_gap`.

    `gap` is in the units of the objective, whose value at the point is `value`. `feasible` allows
    for rounding: overlaps up to 1e-9 of the largest radius. `accepted` means that the point is
    feasible and `gap <= epsilon * value`.

    `multipliers` has one entry for each constraint of `Model(problem, pairs, walls=walls)`. Up to
    200 balls `pairs` is None, which stands for all pairs. Beyond that it lists the pairs that carry
    force. `walls` is None for a convex container, and otherwise lists those that carry force.
    """

    gap: float
    value: float
    feasible: bool
    accepted: bool
    multipliers: Floats
    pairs: Ints | None
    walls: Ints | None = None

    def __repr__(self) -> str:
        verdict = "accepted" if self.accepted else "rejected"
        reason = "" if self.feasible else " as infeasible"
        return f"<DualGap: {verdict}{reason}, gap {self.gap:.6g} at value {self.value:.10g}>"

    def to_dict(self) -> dict[str, Any]:
        """The attributes as plain Python values. An infinite gap is None, as JSON has no such."""
        return {
            "gap": json_number(self.gap),
            "value": self.value,
            "feasible": self.feasible,
            "accepted": self.accepted,
            "multipliers": self.multipliers.tolist(),
            "pairs": None if self.pairs is None else self.pairs.tolist(),
            "walls": None if self.walls is None else self.walls.tolist(),
        }


def dual_gap(
    problem: Problem, centers: ArrayLike, radii: ArrayLike, *, epsilon: float = 1e-5
) -> DualGap:
    """Test whether a packing is stationary, by `scipy.optimize.linprog`.

    Acceptance shows a KKT point, not a global optimum. The gap is infinite for a point that is far
    from feasible, such as one whose balls would overlap even at half their size.
    """
    return dual_gap_on(Model, problem, centers, radii, epsilon=epsilon)


def dual_gap_on(
    evaluator: type[Evaluator],
    problem: Problem,
    centers: ArrayLike,
    radii: ArrayLike,
    *,
    epsilon: float = 1e-5,
) -> DualGap:
    """`dual_gap` on either evaluator."""
    checks.instance("problem", problem, Problem)
    refuse_periodic(problem.container, "dual_gap", "a result of refine has its kkt_residual")
    centers, radii = checks.balls(centers, radii, problem.container.dim, problem.k)
    epsilon = checks.number("epsilon", epsilon, positive=True)
    value = value_at(problem, radii)
    if is_far_from_feasible(problem, centers, radii):
        none = np.empty((0, 2), np.int64)
        zeros = np.zeros(len(Formulation.of(problem).bound_limits))
        return DualGap(math.inf, value, False, False, *_spread(problem, none, none, zeros))

    unitless = UnitlessProblem(problem, centers, radii)
    keys, programme = _solve_by_rounds(evaluator, unitless)
    feasible = programme.overlap <= TOLERANCE + unitless.rounding
    accepted = feasible and programme.gap <= epsilon * abs(programme.value)
    walls, pairs = unitless.couples(keys)
    walls[:, 1] = unitless.frame.wall_numbers[walls[:, 1]]
    spread = _spread(problem, walls, pairs, unitless.user_multipliers(keys, programme.multipliers))
    return DualGap(programme.gap * unitless.value_unit, value, feasible, accepted, *spread)


def _solve_by_rounds(
    evaluator: type[Evaluator], unitless: UnitlessProblem
) -> tuple[Ints, MultiplierProgram]:
    centers, radii = unitless.form.split(unitless.start)
    keys = unitless.near(centers, radii * (1 + _TOUCHING) + unitless.rounding)
    sizes = np.maximum(radii, _TOUCHING)
    box = unitless.form.join(np.broadcast_to(sizes[:, None], centers.shape), sizes)
    while True:
        model = evaluator._of(unitless.restrict(keys))
        programme = MultiplierProgram(
            model, unitless.start, unitless.row_lengths(unitless.start, keys), box
        )
        balanced = not programme.unbalanced.any()
        if balanced and programme.gap <= TOLERANCE * programme.value:
            return keys, programme
        broken = _broken_by(evaluator, unitless, programme.step, keys)
        if balanced and not len(broken):
            return keys, programme
        if len(broken):
            keys = np.union1d(keys, broken)
        else:
            box = np.where(programme.unbalanced, _BOX_GROWTH * box, box)


def _broken_by(
    evaluator: type[Evaluator], unitless: UnitlessProblem, step: Floats, known: Ints
) -> Ints:
    """The keys, other than those known, whose linearised constraint the step breaks."""
    y = unitless.start
    centers, radii = unitless.form.split(y)
    moves, growths = unitless.form.split(step)
    # Linearised h closes a pair's gap at less than twice the speed of its centres.
    reach = radii + np.maximum(growths, 0) + 2 * np.linalg.norm(moves, axis=1)
    keys = np.setdiff1d(unitless.near(centers, reach), known, assume_unique=True)
    model = evaluator._of(unitless.restrict(keys))
    overlaps = (model.constraints(y) + model.jacobian(y) @ step) / unitless.row_lengths(y, keys)
    broken: Ints = keys[overlaps[: len(keys)] > TOLERANCE]
    return broken


def _spread(
    problem: Problem, walls: Ints, pairs: Ints, multipliers: Floats
) -> tuple[Floats, Ints | None, Ints | None]:
    """`DualGap.multipliers`, `.pairs` and `.walls`, from those of these walls and pairs."""
    k, all_walls = problem.k, geometry_of(problem.container).walls
    on_walls, on_pairs, on_bounds = np.split(multipliers, [len(walls), len(walls) + len(pairs)])
    listed_walls = listed_pairs = None
    if all_walls.convex:
        on_walls = np.bincount(walls @ [all_walls.count, 1], on_walls, k * all_walls.count).astype(
            float
        )
    else:
        listed_walls, on_walls = walls[on_walls > 0], on_walls[on_walls > 0]
    if k > ALL_PAIRS_UP_TO:
        listed_pairs, on_pairs = pairs[on_pairs > 0], on_pairs[on_pairs > 0]
    else:
        i, j = pairs.T
        on_pairs = np.bincount(
            i * (2 * k - i - 1) // 2 + j - i - 1, on_pairs, k * (k - 1) // 2
        ).astype(float)
    return np.concatenate([on_walls, on_pairs, on_bounds]), listed_pairs, listed_walls
