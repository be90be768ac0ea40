"""Random balls, grown until they jam."""

import numbers

from numpy.typing import ArrayLike

from malfatti.beds.runs import Run, warn_of_crystals
from malfatti.beds.sieve import Sieve
from malfatti.beds.size_laws import Distribution, is_law, so_many_radii
from malfatti.compiled import _core
from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.feasibility.strict_result import finishing_time, strict_result
from malfatti.packing import Result
from malfatti.problem import Problem, most_balls
from malfatti.search.core_problem import CoreProblem
from malfatti.space import Space
from malfatti.support import checks


def jam(
    container: Container,
    ratios: int | ArrayLike | Distribution | Sieve | None = None,
    *,
    k: int | None = None,
    slowness: float = 0.0,
    spacing: float = 0.0,
    margin: float = 0.0,
    seed: int = 0,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Result:
    """A random jammed packing: balls that grow in fixed ratios until none can move to make room.

    `ratios` is a number of equal balls, a list of relative radii, or a SciPy distribution or a
    `Sieve` from which `k` are taken. `slowness` compresses them as a fluid first, for so many
    thousand steps. That gives denser packings, and in the end crystals.

    A few hundred balls end at a KKT point. More end with their contacts closed to about 1e-6 of
    the radii, and `refine` can finish them. After `time_limit` seconds or Ctrl-C it returns the
    feasible packing reached. Without a time limit, the bits do not depend on `workers`.
    """
    run = Run.checked(seed, slowness, time_limit, workers)
    space = Space(checks.instance("container", container, Container), spacing, margin)
    problem = _problem(space, ratios, k, run.seed)
    core = CoreProblem(problem)
    with run.watched("jam", progress) as watch:
        deadline = run.seconds - finishing_time(problem, run.seconds)
        solution, stop = _core.jam(
            core.compiled, run.seed, run.slowness, deadline - run.elapsed, run.workers, watch
        )
        result = strict_result(
            problem,
            *core.to_user(core.with_room(solution, deadline - run.elapsed)),
            stop=stop,
            seed=run.seed,
            elapsed=run.elapsed,
            polish_skipped=not solution.converged,
        )
    warn_of_crystals(result)
    return result


def _problem(space: Space, ratios: object, k: int | None, seed: int) -> Problem:
    dim = space.container.dim
    if k is not None:
        k = checks.integer("k", k, limit=most_balls(dim))
    if ratios is None or is_law(ratios):
        if k is None:
            raise InputError("give the number of balls, as in k=1000")
        if ratios is None:
            return space.problem(k, "equal")
        return space.problem(k, "scale", ratios=so_many_radii(ratios, k, dim, seed))
    if isinstance(ratios, numbers.Number):
        if k is not None:
            raise InputError("give the number of equal balls once: as `ratios`, or as `k`")
        return space.problem(checks.integer("the number of balls", ratios), "equal")
    listed = checks.radii("ratios", ratios, most_balls(dim))
    return space.problem(len(listed) if k is None else k, "scale", ratios=listed)
