"""The paper's step 1: find the KKT point near a packing, by least squares.

Only near walls and pairs enter the system. The others are checked at the solution, and if one is
broken the solve is repeated with more. Least squares is drawn to any stationary point, and for
volume a radius of zero is one. So where no KKT point is near, `refine` climbs to one first.
"""

import dataclasses
import time

import numpy as np
from numpy.typing import ArrayLike

from malfatti.contacts import Contacts, make_contacts
from malfatti.containers.container import refuse_periodic
from malfatti.errors import PackingNotFound
from malfatti.feasibility.strict_result import strict_result
from malfatti.objective import is_tied
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.search.refine import refine
from malfatti.stationarity.formulation import Evaluator, Formulation
from malfatti.stationarity.model import Model
from malfatti.stationarity.unitless_problem import UnitlessProblem, is_far_from_feasible
from malfatti.support import checks
from malfatti.support.checks import Floats, Ints

_MARGINS = (0.003, 0.05, 0.5)  # what counts as near in each attempt, in radii
_TARGET = 1e-13  # the residual aimed at
_SOLVED = 1e-9  # the `Result.kkt_residual` that will do
_BALANCED = 1e-3  # a residual above this means that some contact is missing
_TOUCHING = 1e-7  # a gap that counts as closed
_COLLAPSED = 0.01  # the share of its radius below which a ball is lost


def solve_kkt(
    problem: Problem, centers: ArrayLike, radii: ArrayLike, *, workers: int | None = None
) -> Result:
    """Solve the KKT conditions from this start, by `scipy.optimize.least_squares`.

    The result is the stationary point near the start, which need not be a local maximum, made
    strictly feasible. If there is none, or only one where a ball has vanished, the start is first
    improved as by `refine`, on `workers` threads.
    """
    return solve_kkt_on(Model, problem, centers, radii, workers=workers)


def solve_kkt_on(
    evaluator: type[Evaluator],
    problem: Problem,
    centers: ArrayLike,
    radii: ArrayLike,
    *,
    workers: int | None = None,
) -> Result:
    """`solve_kkt` on either evaluator."""
    began = time.perf_counter()
    checks.instance("problem", problem, Problem)
    refuse_periodic(problem.container, "solve_kkt", "refine solves for a KKT point in one")
    centers, radii = checks.balls(centers, radii, problem.container.dim, problem.k)
    workers = checks.workers(workers)
    result = _solve_nearby(evaluator, problem, centers, radii)
    if result is None or result.point != "stationary":
        result = refine(problem, centers, radii, workers=workers)
        if result.stop != "interrupted":
            solved = _solve_nearby(evaluator, problem, result.centers, result.radii)
            if solved is not None and solved.kkt_residual <= max(result.kkt_residual, _SOLVED):
                result = solved
    return dataclasses.replace(result, elapsed=time.perf_counter() - began)


def _solve_nearby(
    evaluator: type[Evaluator], problem: Problem, centers: Floats, radii: Floats
) -> Result | None:
    from malfatti.stationarity.kkt_system import solve_system  # scipy.optimize is slow to import

    if not radii.any() or is_far_from_feasible(problem, centers, radii):
        return None
    unitless = UnitlessProblem(problem, centers, radii)
    centers, radii = unitless.form.split(unitless.start)
    for margin in _MARGINS:
        keys = unitless.near(centers, radii * (1 + margin) + unitless.rounding)
        model = evaluator._of(_with_spare_radius(unitless.restrict(keys), unitless.rounding))
        lengths = unitless.row_lengths(unitless.start, keys)
        y, multipliers, residual = solve_system(model, unitless.start, lengths, _TARGET)
        if not _is_sound(unitless, y, keys) or residual > _BALANCED:
            continue
        # With the forces balanced and nothing else in the way, more constraints would not help.
        contacts = _contacts(unitless, keys, multipliers, model.constraints(y))
        try:
            result = strict_result(problem, *unitless.to_user(y), contacts, stop="converged")
        except PackingNotFound:
            return None
        return result if result.kkt_residual <= _SOLVED + 4 * unitless.rounding else None
    return None


def _with_spare_radius(form: Formulation, rounding: float) -> Formulation:
    """Positive lower bounds raised by what strict feasibility will take off each radius."""
    spare = rounding + 2 * _TARGET
    if form.ratios is not None:
        spare /= form.ratios[form.ratios > 0].min()
    least = form.bound_limits[form.bound_signs < 0]
    least = np.where(least > 0, least + spare, 0.0)
    limits = np.maximum(form.bound_limits, np.resize(least, len(form.bound_limits)))
    return dataclasses.replace(form, bound_limits=limits)


def _is_sound(unitless: UnitlessProblem, y: Floats, keys: Ints) -> bool:
    """Whether no ball has collapsed and the constraints left out hold."""
    centers, radii = unitless.form.split(y)
    if np.any(radii < _COLLAPSED * unitless.form.split(unitless.start)[1] - _SOLVED):
        return False
    if is_far_from_feasible(unitless.problem, *unitless.to_user(y)):
        return False
    return bool(np.isin(unitless.near(centers, radii - _TARGET), keys, assume_unique=True).all())


def _contacts(
    unitless: UnitlessProblem, keys: Ints, multipliers: Floats, values: Floats
) -> Contacts:
    problem = unitless.problem
    walls, pairs = unitless.couples(keys)
    bounds = len(multipliers) - len(keys)
    if is_tied(problem):
        # A bound on s is that of the ball that limits it most.
        sized = np.flatnonzero(problem.ratios)
        least = np.argmax(problem.min_radius[sized] / problem.ratios[sized])
        most = np.argmin(problem.max_radius[sized] / problem.ratios[sized])
        bounded = sized[[least, most]][:bounds]
    else:
        bounded = np.arange(bounds) % problem.k
    kinds = np.append(
        np.repeat(["wall", "pair"], [len(walls), len(pairs)]),
        np.where(unitless.form.bound_signs < 0, "min_radius", "max_radius"),
    )
    balls = np.concatenate([walls[:, 0], pairs[:, 0], bounded])
    others = np.concatenate(
        [unitless.frame.wall_numbers[walls[:, 1]], pairs[:, 1], np.full(bounds, -1)]
    )
    # Of a multiplier and its slack the smaller is zero but for rounding, unless both are tiny.
    loaded = multipliers > np.where(np.abs(values) < _TOUCHING, _TARGET, np.abs(values))
    forces = unitless.user_multipliers(keys, multipliers)
    return make_contacts(kinds[loaded], balls[loaded], others[loaded], forces[loaded])
