"""The weighted-sum method of Enkhbat and Battur (2021), over many weight vectors at once.

For each vector: search, solve the KKT system, test the dual gap. Two facts save work. The largest
weight belongs on the largest ball, so vectors that differ only in order are one problem, solved
once with its weights falling and then relabelled. And for the same reason any row's packing,
sorted, is a candidate for every other row. So most searches are brief ones from the best packing
so far (see `effort`), and in the end a packing that beats a row's own is refined there.
"""

import time
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, refuse_periodic
from malfatti.experiments.dominance import descending, nondominated
from malfatti.experiments.runner import Failed, Job, Runner
from malfatti.experiments.store import Run, Store, digest
from malfatti.experiments.sweep.effort import Effort
from malfatti.experiments.sweep.jobs import Tested, adopt
from malfatti.experiments.sweep.pool import NOISE, Pool
from malfatti.experiments.sweep.relabelling import relabel
from malfatti.experiments.sweep.result import Sweep, SweepFailure, SweepRow
from malfatti.experiments.sweep.searches import FULL, Searches
from malfatti.experiments.sweep.weights import weight_vectors
from malfatti.experiments.tables import extend
from malfatti.problem import Problem
from malfatti.search.pack import default_iterations
from malfatti.space import Space
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.support.progress import progress_bar

_SHARING_ROUNDS = 3


def sweep(
    container: Container,
    k: int,
    weights: ArrayLike,
    *,
    spacing: float = 0.0,
    margin: float = 0.0,
    seed: int = 0,
    epsilon: float = 1e-5,
    iterations: int | None = None,
    thorough: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    store: FilePath | None = None,
    progress: bool = False,
) -> Sweep:
    """Maximise the weighted volume of k balls for each of many weight vectors.

    `weights` is a (q, k) array, or a count to sample uniformly from the vectors that sum to 1.
    A row is accepted when its dual gap is at most `epsilon` times its value. `iterations` is the
    budget of a full search, by default that of `pack`. Most vectors get only a brief one, from the
    best packing of those before them; with `thorough`, each gets a full one.

    The bits do not depend on `workers` or `executor`. With `store`, each finished search is kept in
    that SQLite file and never repeated. `spacing` and `margin` are as in `Problem`.

    A row that fails goes to `.failures`. Ctrl-C returns the rows so far, with `.interrupted` set.
    """
    began = time.perf_counter()
    unweighted = Problem(container, k, spacing=spacing, margin=margin)
    refuse_periodic(container, "sweep", "pareto_front does, and so does pack with weights")
    space, k = Space.of(unweighted), unweighted.k
    seed = checks.seed(seed)
    vectors = weight_vectors(weights, k, seed)
    epsilon = checks.number("epsilon", epsilon, positive=True)
    if iterations is not None:
        iterations = checks.integer("iterations", iterations, limit=2**62)
    runner = Runner(workers, executor)

    falling, twins = _distinct(vectors)
    problems = [space.problem(k, weights=vector) for vector in falling]
    trials = iterations or default_iterations(unweighted)
    runs = [Run(k, seed, trials, None, FULL, digest(each.weights)) for each in problems]
    with (
        Store.in_space(store, space, {"kind": "sweep", "k": k}) as stored,
        runner,
        progress_bar(progress, "sweep") as show,
    ):
        searches = Searches(problems, runs, epsilon, stored, runner, show)
        searches.resume(thorough=thorough)
        searches.run(Effort(unweighted, falling, trials, thorough=thorough))
        found, errors = dict(sorted(searches.found.items())), searches.errors
        for _ in range(_SHARING_ROUNDS):
            if not _share(found, Pool(container, k), epsilon, runner):
                break
        stored.finish(lambda: runner.interrupted)

    places = list(enumerate(twins))
    return Sweep(
        container=container,
        k=k,
        rows=_rows(space, vectors, {i: found[j] for i, j in places if j in found}),
        failures=tuple(
            SweepFailure(i, tuple(vectors[i].tolist()), errors[j]) for i, j in places if j in errors
        ),
        interrupted=runner.interrupted,
        resumed=sum(j in searches.resumed for _, j in places),
        seed=seed,
        elapsed=time.perf_counter() - began,
    )


def _distinct(vectors: Floats) -> tuple[Floats, list[int]]:
    """The distinct falling vectors in the order given, and the place of each vector among them."""
    falling, first, twins = np.unique(
        descending(vectors), axis=0, return_index=True, return_inverse=True
    )
    order = np.argsort(first)
    return falling[order], np.argsort(order)[twins.ravel()].tolist()


def _share(found: dict[int, Tested], pool: Pool, epsilon: float, runner: Runner) -> bool:
    """Offer each row the best of all the packings, and say whether any row gained."""
    if runner.interrupted:
        return False
    for tested in found.values():
        pool.add(tested.result)
    jobs: dict[int, Job[Tested]] = {
        i: partial(adopt, own, pool.best_for(own.problem.weights), epsilon)
        for i, (own, _, _) in found.items()
        if pool.lead_of(own) < -NOISE
    }
    gained = False
    for i, outcome in runner.run(jobs):
        if not isinstance(outcome, Failed) and outcome.result.value > found[i].result.value:
            found[i], gained = outcome, True
    return gained


def _rows(space: Space, vectors: Floats, found: dict[int, Tested]) -> tuple[SweepRow, ...]:
    if not found:
        return ()
    radii = descending(np.array([tested.result.radii for tested in found.values()]))
    kept = nondominated(radii / space.container.inradius, keep_repeats=True)
    return tuple(
        extend(
            relabel(result, space.problem(vectors.shape[1], weights=vectors[i])),
            SweepRow,
            index=i,
            gap=gap,
            accepted=accepted,
            dominated=not is_kept,
        )
        for (i, (result, gap, accepted)), is_kept in zip(found.items(), kept, strict=True)
    )
