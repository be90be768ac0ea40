"""The Pareto front of the balls' volumes.

Weighted sums reach only the front's convex hull, which may be a single packing. Any point of the
front, though, is the farthest one along its own ray from the origin, and the farthest point along a
ray is the "scale" objective. So a few weighted sums find the corners, and rays fill in the rest.
A ray's end is only weakly optimal, since some balls may still be loose. Maximising the sum of the
radii, with those just found as lower bounds, then leaves no ball that can grow for free.

Rays go out in batches of a fixed size, each chosen from the batches before it, so the result does
not depend on the number of workers.
"""

import math
import time
from functools import partial
from typing import NamedTuple

import numpy as np

from malfatti.containers.container import Container
from malfatti.errors import PackingNotFound
from malfatti.experiments.dominance import nondominated, supported
from malfatti.experiments.pareto.compass import Compass
from malfatti.experiments.pareto.hypervolume import hypervolume
from malfatti.experiments.pareto.result import ParetoFront
from malfatti.experiments.runner import Failed, Runner
from malfatti.packing import Packing
from malfatti.problem import Problem
from malfatti.search.greedy import greedy
from malfatti.search.pack import pack
from malfatti.space import Space
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes, unit_ball_root
from malfatti.support.checks import Floats
from malfatti.support.progress import progress_bar

MAX_POINTS = 10_000
MAX_BALLS = 10_000_000  # in all the packings together

_BATCH = 16
_RAYS_PER_POINT = 3  # the most that are tried; some end at a packing that is known already
_ITERATIONS = 60
_CORNER_EFFORT = 10  # the few corners get this many times a ray's budget
_WEIGHT_FALLS = (1.0, 0.5, 0.1)  # the smallest weight as a share of the largest
_SLACK = 1e-10  # solvers return radii a few ulps short, so bounds cannot be exactly tight


class _Found(NamedTuple):
    packing: Packing
    ray_end: Floats | None = None  # the radii before the loose balls grew


def pareto_front(
    container: Container,
    k: int,
    *,
    spacing: float = 0.0,
    margin: float = 0.0,
    points: int = 200,
    seed: int = 0,
    iterations: int | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> ParetoFront:
    """Find up to `points` packings of k balls, none of which dominates another in its volumes.

    There are fewer if the front has fewer, or new ones are hard to find. `iterations` is the budget
    for each ray; raise it for a better front at large k. The bits do not depend on `workers`.
    Ctrl-C returns the front so far, with `.interrupted` set. `spacing` and `margin` are as in
    `Problem`.
    """
    began = time.perf_counter()
    unweighted = Problem(container, k, spacing=spacing, margin=margin)
    space, k = Space.of(unweighted), unweighted.k
    points = checks.integer("points", points, limit=min(MAX_POINTS, MAX_BALLS // k))
    seed = checks.seed(seed)
    budget = checks.integer("iterations", _ITERATIONS if iterations is None else iterations)
    random = np.random.default_rng(seed)
    compass = Compass(k, points, seed)
    archive = _Archive(space, k)

    with Runner(workers) as runner, progress_bar(progress, "pareto") as show:

        def explore(starts: list[tuple[Problem, Packing | None]], budget: int) -> None:
            jobs = {
                i: partial(_search, problem, start, int(random.integers(2**63)), budget)
                for i, (problem, start) in enumerate(starts)
            }
            outcomes = [outcome for _, outcome in sorted(runner.run(jobs))]
            for outcome in outcomes:
                if isinstance(outcome, Failed):
                    raise PackingNotFound(f"a search for the front failed: {outcome.error}")
                compass.add_packing(archive.in_units(outcome.packing.radii))
                if outcome.ray_end is not None:
                    compass.add_ray_end(archive.in_units(outcome.ray_end))
                archive.add(outcome.packing)
            archive.drop_dominated()
            show(len(archive) / points, f"{len(archive):,}/{points:,} packings")

        explore([(each, None) for each in _corners(space, k)[:points]], _CORNER_EFFORT * budget)
        rays_left = _RAYS_PER_POINT * points
        while not runner.interrupted and (
            directions := compass.choose(min(_BATCH, points - len(archive), rays_left))
        ):
            rays_left -= len(directions)
            explore([(_ray(space, d), archive.farthest(d)) for d in directions], budget)
        if not archive:  # interrupted at once
            archive.add(_largest_first(greedy(unweighted)))
    return archive.front(interrupted=runner.interrupted, seed=seed, began=began)


def _corners(space: Space, k: int) -> list[Problem]:
    """The largest total, equal balls, and weights that favour the first balls."""
    sums = [space.problem(k, weights=np.geomspace(1, fall, k)) for fall in _WEIGHT_FALLS]
    return [sums[0], space.problem(k, "equal"), *sums[1:]]


def _ray(space: Space, direction: Floats) -> Problem:
    return space.problem(len(direction), "scale", ratios=direction ** (1 / space.container.dim))


def _search(
    problem: Problem, start: Packing | None, seed: int, iterations: int, *, workers: int
) -> _Found:
    search = partial(pack, seed=seed, workers=workers)
    result = search(problem, iterations=iterations, start=start)
    if problem.objective == "volume":  # with positive weights, no ball is left loose
        return _Found(_largest_first(result))
    loose = Space.of(problem).problem(problem.k, "radii", min_radius=result.radii * (1 - _SLACK))
    try:
        grown = search(loose, iterations=1, start=result)
    except PackingNotFound:  # so tightly jammed that rounding leaves no room
        grown = result
    return _Found(_largest_first(grown), result.radii)


def _largest_first(packing: Packing) -> Packing:
    order = np.argsort(-packing.radii, kind="stable")
    return Packing(
        packing.container,
        packing.centers[order],
        packing.radii[order],
        spacing=packing.spacing,
        margin=packing.margin,
    )


class _Archive:
    """The packings found so far, each with its largest ball first."""

    def __init__(self, space: Space, k: int) -> None:
        self._space, self._container = space, space.container
        self._packings: list[Packing] = []
        self._radii = np.empty((0, k))

    def __len__(self) -> int:
        return len(self._packings)

    def in_units(self, radii: Floats) -> Floats:
        """Volumes in units of the inscribed ball's."""
        return (radii / self._container.inradius) ** self._container.dim

    def add(self, packing: Packing) -> None:
        self._packings.append(packing)
        self._radii = np.vstack([self._radii, packing.radii])

    def drop_dominated(self) -> None:
        if self._packings:
            kept = nondominated(self._radii / self._container.inradius, keep_repeats=False)
            self._packings = [self._packings[i] for i in np.flatnonzero(kept)]
            self._radii = self._radii[kept]

    def farthest(self, direction: Floats) -> Packing:
        """The packing that reaches farthest along a ray: the start for that ray."""
        ratios = direction ** (1 / self._container.dim)
        return self._packings[int(np.argmax(np.min(self._radii / ratios, axis=1)))]

    def front(self, *, interrupted: bool, seed: int, began: float) -> ParetoFront:
        container, k, dim = self._container, self._radii.shape[1], self._container.dim
        order = np.lexsort(-self._radii.T[::-1])
        radii = self._radii[order]
        measure = hypervolume(self.in_units(radii), seed, hurried=interrupted)
        log_size = measure.log + k * dim * math.log(unit_ball_root(dim) * container.inradius)
        with np.errstate(over="ignore"):
            size = float(np.exp(log_size))
        return ParetoFront(
            container=container,
            k=k,
            spacing=self._space.spacing,
            margin=self._space.margin,
            packings=tuple(self._packings[i] for i in order),
            volumes=ball_volumes(radii, container.dim),
            supported=supported(self.in_units(radii)),
            hypervolume=size,
            log10_hypervolume=log_size / math.log(10),
            hypervolume_exact=measure.exact,
            hypervolume_error=measure.error,
            interrupted=interrupted,
            seed=seed,
            elapsed=time.perf_counter() - began,
        )
