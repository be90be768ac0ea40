"""The weighted-sum method of Enkhbat and Battur (2021), over many weight vectors at once.

For each vector: search, solve the KKT system, test the dual gap. Two facts save work. The largest
weight belongs on the largest ball, so vectors that differ only in order are one problem, solved
once with its weights falling and then relabelled. And for the same reason any row's packing,
sorted, is a candidate for every other row: where it beats that row's own, it is refined there.
"""

import dataclasses
import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from malfatti.contacts import make_contacts
from malfatti.containers.container import Container
from malfatti.experiments.dominance import descending, nondominated
from malfatti.experiments.runner import Failed, Job, Runner
from malfatti.experiments.space import Space
from malfatti.experiments.store import Run, Store, digest
from malfatti.experiments.sweep.result import Sweep, SweepFailure, SweepRow
from malfatti.experiments.sweep.weights import weight_vectors
from malfatti.experiments.tables import extend
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.search.pack import default_iterations, pack
from malfatti.search.refine import refine
from malfatti.stationarity.dual_gap import dual_gap
from malfatti.stationarity.solve_kkt import solve_kkt
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints
from malfatti.support.paths import FilePath
from malfatti.support.progress import progress_bar

_SHARING_ROUNDS = 3
_NOISE = 1e-10  # relative differences in value below this are rounding


class _Tested(NamedTuple):
    """A packing and `dual_gap`'s verdict, if it has given one."""

    result: Result
    gap: float = math.nan
    accepted: bool = False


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
    workers: int | None = None,
    executor: Executor | None = None,
    store: FilePath | None = None,
    progress: bool = False,
) -> Sweep:
    """Maximise the weighted volume of k balls for each of many weight vectors.

    `weights` is a (q, k) array, or a count to sample uniformly from the vectors that sum to 1.
    A row is accepted when its dual gap is at most `epsilon` times its value. `iterations` is the
    budget of each search, by default that of `pack`. The bits do not depend on `workers` or
    `executor`. With `store`, each finished search is kept in that SQLite file and never repeated.
    `spacing` and `margin` are as in `Problem`.

    A row that fails goes to `.failures`. Ctrl-C returns the rows so far, with `.interrupted` set.
    """
    began = time.perf_counter()
    unweighted = Problem(container, k, spacing=spacing, margin=margin)
    space, k = Space.of(unweighted), unweighted.k
    seed = checks.seed(seed)
    vectors = weight_vectors(weights, k, seed)
    epsilon = checks.number("epsilon", epsilon, positive=True)
    if iterations is not None:
        iterations = checks.integer("iterations", iterations, limit=2**62)
    runner = Runner(workers, executor)

    falling, twins = np.unique(descending(vectors), axis=0, return_inverse=True)
    problems = [space.problem(k, weights=vector) for vector in falling]
    runs = [
        Run(k, seed, iterations or default_iterations(each), None, input=digest(each.weights))
        for each in problems
    ]
    with (
        Store(store, space, {"kind": "sweep", "k": k}) as stored,
        runner,
        progress_bar(progress, "sweep") as show,
    ):
        found, errors = _search_all(problems, runs, epsilon, stored, runner, show)
        for _ in range(_SHARING_ROUNDS):
            if not _share(found, epsilon, runner):
                break
        stored.finish(lambda: runner.interrupted)

    places = list(enumerate(twins.ravel().tolist()))
    return Sweep(
        container=container,
        k=k,
        rows=_rows(space, vectors, {i: found[j] for i, j in places if j in found}),
        failures=tuple(
            SweepFailure(i, tuple(vectors[i].tolist()), errors[j]) for i, j in places if j in errors
        ),
        interrupted=runner.interrupted,
        resumed=sum(runs[j] in stored.values for _, j in places),
        seed=seed,
        elapsed=time.perf_counter() - began,
    )


def _search_all(
    problems: list[Problem],
    runs: list[Run],
    epsilon: float,
    store: Store,
    runner: Runner,
    show: Callable[[float, str], None],
) -> tuple[dict[int, _Tested], dict[int, str]]:
    """The packings and the errors, by the problem's index."""
    found = {i: _Tested(store.load(run)) for i, run in enumerate(runs) if run in store.values}
    if len(found) < len(runs):
        store.prepare_to_write()
    # The verdict depends on epsilon, so it is not stored but asked for again.
    jobs: dict[int, Job[_Tested]] = {
        i: partial(_test_stored, found[i].result, epsilon)
        if i in found
        else partial(_search, problem, run, epsilon)
        for i, (problem, run) in enumerate(zip(problems, runs, strict=True))
    }
    errors, largest = {}, 0.0
    for count, (i, outcome) in enumerate(runner.run(jobs), start=1):
        if isinstance(outcome, Failed):
            errors[i] = outcome.error
            found.pop(i, None)
        else:
            if i not in found:
                store.add(runs[i], outcome.result)
            if outcome.result.stop == "interrupted":
                runner.interrupt()
            found[i] = outcome
            largest = max(largest, outcome.result.volume)
        show(count / len(jobs), f"{count}/{len(jobs)} searches, largest volume {largest:.10g}")
    return dict(sorted(found.items())), errors


def _share(found: dict[int, _Tested], epsilon: float, runner: Runner) -> bool:
    """Offer each row the best of all the packings, and say whether any row gained."""
    if not found or runner.interrupted:
        return False
    results = [tested.result for tested in found.values()]
    radii = descending(np.array([result.radii for result in results]))
    container = results[0].container
    donors = np.flatnonzero(nondominated(radii / container.inradius, keep_repeats=False))
    volumes = ball_volumes(radii[donors], container.dim)
    jobs: dict[int, Job[_Tested]] = {}
    for i, result in zip(found, results, strict=True):
        offers = volumes @ result.problem.weights
        if offers.max() > result.value * (1 + _NOISE):
            jobs[i] = partial(_adopt, result, results[donors[offers.argmax()]], epsilon)
    gained = False
    for i, outcome in runner.run(jobs):
        if not isinstance(outcome, Failed) and outcome.result.value > found[i].result.value:
            found[i], gained = outcome, True
    return gained


def _search(problem: Problem, run: Run, epsilon: float, *, workers: int) -> _Tested:
    # Each vector has its own random stream, or sharing would have little to offer.
    seed = (run.seed + int(run.input[:8], 16)) % 2**63
    result = pack(problem, seed=seed, iterations=run.iterations, workers=workers)
    return _Tested(result) if result.stop == "interrupted" else _solve_and_test(result, epsilon)


def _adopt(own: Result, donor: Result, epsilon: float, **unused: object) -> _Tested:
    order = np.argsort(-donor.radii, kind="stable")
    result = refine(own.problem, donor.centers[order], donor.radii[order])
    return _solve_and_test(_with_search_of(own, result), epsilon)


def _test_stored(result: Result, epsilon: float, **unused: object) -> _Tested:
    verdict = dual_gap(result.problem, result.centers, result.radii, epsilon=epsilon)
    return _Tested(result, verdict.gap, verdict.accepted)


def _solve_and_test(result: Result, epsilon: float) -> _Tested:
    solved = solve_kkt(result.problem, result.centers, result.radii)
    # Least squares seeks any stationary point, and may leave a good packing for a worse one.
    if solved.value >= result.value * (1 - _NOISE) and solved.kkt_residual < result.kkt_residual:
        result = _with_search_of(result, solved)
    return _test_stored(result, epsilon)


def _with_search_of(search: Result, result: Result) -> Result:
    """`result`, with the account of the search that led to it."""
    account = ("stop", "seed", "iterations", "elapsed", "history")
    return dataclasses.replace(result, **{name: getattr(search, name) for name in account})


def _rows(space: Space, vectors: Floats, found: dict[int, _Tested]) -> tuple[SweepRow, ...]:
    if not found:
        return ()
    radii = descending(np.array([tested.result.radii for tested in found.values()]))
    kept = nondominated(radii / space.container.inradius, keep_repeats=True)
    return tuple(
        extend(
            _relabel(result, space.problem(vectors.shape[1], weights=vectors[i])),
            SweepRow,
            index=i,
            gap=gap,
            accepted=accepted,
            dominated=not is_kept,
        )
        for (i, (result, gap, accepted)), is_kept in zip(found.items(), kept, strict=True)
    )


def _relabel(result: Result, problem: Problem) -> Result:
    """A result for falling weights as one for `problem`, which has them in another order."""
    label: Ints = np.argsort(-problem.weights, kind="stable")  # of each ball of `result`
    source = np.argsort(label)
    contacts = result.contacts
    ball, other = label[contacts["ball"]], contacts["other"].copy()
    pairs = contacts["kind"] == "pair"
    ball[pairs], other[pairs] = np.sort([ball[pairs], label[other[pairs]]], axis=0)
    return dataclasses.replace(
        result,
        container=problem.container,
        problem=problem,
        centers=result.centers[source],
        radii=result.radii[source],
        contacts=make_contacts(contacts["kind"], ball, other, contacts["multiplier"]),
    )
