"""What a worker does for one weight vector: search, solve the KKT system, test the dual gap."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from malfatti.experiments.store import Run
from malfatti.experiments.sweep.pool import NOISE
from malfatti.objective import value_at
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.search.pack import pack
from malfatti.search.refine import refine
from malfatti.stationarity.dual_gap import dual_gap
from malfatti.stationarity.solve_kkt import solve_kkt
from malfatti.support.cancellation import cancelled

_SOLVED = 1e-13  # the KKT residual at which `solve_kkt` stops
_LONGER = 3  # a brief search that gains goes on for so many times its trials


class Tested(NamedTuple):
    """A packing and `dual_gap`'s verdict, if it has given one."""

    result: Result
    gap: float = math.nan
    accepted: bool = False


def _seed_of(run: Run) -> int:
    # Each vector has its own random stream, or sharing would have little to offer.
    return (run.seed + int(run.input[:8], 16)) % 2**63


def search_in_full(problem: Problem, run: Run, epsilon: float, *, workers: int) -> Tested:
    result = pack(problem, seed=_seed_of(run), iterations=run.iterations, workers=workers)
    return _solve_and_test(result, epsilon, workers)


def search_briefly(
    problem: Problem, run: Run, epsilon: float, start: Packing, trials: int, *, workers: int
) -> Tested:
    """A gain shows that the start was not made for these weights, so the search then goes on."""
    assert run.iterations is not None
    result = pack(problem, seed=_seed_of(run), iterations=trials, start=start, workers=workers)
    while (
        result.value > value_at(problem, start.radii) * (1 + NOISE)
        and result.stop == "iterations"
        and result.iterations < run.iterations
    ):
        seed = (_seed_of(run) + result.iterations) % 2**63
        start, trials = result, min(_LONGER * trials, run.iterations - result.iterations)
        more = pack(problem, seed=seed, iterations=trials, start=start, workers=workers)
        result = _continued(result, more)
    return _solve_and_test(result, epsilon, workers)


def adopt(own: Result, donor: Packing, epsilon: float, *, workers: int) -> Tested:
    result = refine(own.problem, donor.centers, donor.radii, workers=workers)
    return _solve_and_test(_with_search_of(own, result), epsilon, workers)


def judge(result: Result, epsilon: float, **unused: object) -> Tested:
    if cancelled():
        return Tested(result)
    verdict = dual_gap(result.problem, result.centers, result.radii, epsilon=epsilon)
    return Tested(result, verdict.gap, verdict.accepted)


def _solve_and_test(result: Result, epsilon: float, workers: int) -> Tested:
    if result.stop == "interrupted":
        return Tested(result)
    if result.kkt_residual <= _SOLVED:
        return judge(result, epsilon)
    solved = solve_kkt(result.problem, result.centers, result.radii, workers=workers)
    # Least squares seeks any stationary point, and may leave a good packing for a worse one.
    if solved.value >= result.value * (1 - NOISE) and solved.kkt_residual < result.kkt_residual:
        result = _with_search_of(result, solved)
    return judge(result, epsilon)


def _with_search_of(search: Result, result: Result) -> Result:
    """`result`, with the account of the search that led to it."""
    account = ("stop", "seed", "iterations", "elapsed", "history")
    return dataclasses.replace(result, **{name: getattr(search, name) for name in account})


def _continued(first: Result, second: Result) -> Result:
    """`second`, with the account of both searches."""
    gains = second.history[second.history[:, 1] > first.value * (1 + NOISE)]
    history = np.vstack([first.history, gains + np.array([first.elapsed, 0.0])])
    history[-1, 1] = second.value
    return dataclasses.replace(
        second,
        seed=first.seed,
        iterations=first.iterations + second.iterations,
        elapsed=first.elapsed + second.elapsed,
        history=history,
    )
