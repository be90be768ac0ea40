"""One budget for all the searches that answer a question."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from malfatti.errors import PackingNotFound
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.proof.prove import can_prove_in, prove
from malfatti.protocols import StopReason
from malfatti.search.pack import TARGET_ROUNDING, default_iterations, pack
from malfatti.support import checks, interrupts
from malfatti.support.progress import progress_bar

GLANCE = 1 / 16  # the effort of a search that only steers the next one
_ANY_VALUE = 1e-300  # a target that the first packing meets
# Beyond this many coordinates one trial takes seconds, and gains little on rows of equal balls.
_MOST_COORDINATES_SEARCHED = 10_000
_MOST_BALLS_PROVED = 8
_PROOF_SECONDS = 0.5
_MOST_TRIALS = 2**40


@dataclass
class Budget:
    """`iterations` is for each search, and `seconds` for them all."""

    seed: int
    iterations: int | None
    seconds: float
    workers: int
    ctrl_c: Event
    bar: Callable[[float, str], None]
    started: float = field(default_factory=time.perf_counter)
    searches: int = 0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        return self.seconds - self.elapsed

    @property
    def spent(self) -> bool:
        return self.ctrl_c.is_set() or self.remaining <= 0

    @property
    def by_the_clock(self) -> bool:
        """Whether a failed search is to be tried again for as long as there is time."""
        return self.iterations is None and math.isfinite(self.seconds)

    def stop(self, *, settled: bool) -> StopReason:
        if self.ctrl_c.is_set():
            return "interrupted"
        return "bound" if settled else "time_limit" if self.spent else "iterations"

    def show(self, status: str) -> None:
        self.bar(self.elapsed / self.seconds, status)

    def keeps_to_rows(self, problem: Problem) -> bool:
        """Whether the balls are equal, and too many for the default budget to search."""
        default = self.iterations is None and math.isinf(self.seconds)
        many = problem.k * problem.container.dim > _MOST_COORDINATES_SEARCHED
        return default and many and not np.ptp(problem.ratios)

    def first(self, problem: Problem, start: Packing | None = None) -> Result | None:
        """`start` refined, or else the plain packing. There is one even if the budget is spent."""
        start = None if self.keeps_to_rows(problem) else start
        return self._pack(problem, self.seed, 1, 1.0, _ANY_VALUE, start)

    def search(
        self,
        problem: Problem,
        target: float | None,
        start: Packing | None = None,
        *,
        effort: float = 1.0,
        share: float = 1.0,
    ) -> Result | None:
        """`effort` multiplies the trials, and `share` is of the time that is left."""
        if self.keeps_to_rows(problem):
            return self.first(problem)
        trials = math.ceil(
            min(effort * (self.iterations or default_iterations(problem)), _MOST_TRIALS)
        )
        seed = (self.seed + self.searches * 0x9E3779B97F4A7C15) % 2**63  # far from the next seed's
        self.searches += 1
        return self._pack(problem, seed, trials, share, target, start)

    def proves_below(self, miss: Result | None, value: float) -> bool:
        """Whether a brief proof shows that no packing for the problem of `miss` reaches `value`."""
        if miss is None or miss.problem.k > _MOST_BALLS_PROVED or not 0 < miss.value < value:
            return False
        if self.spent or not can_prove_in(miss.container):
            return False
        try:
            proof = prove(
                miss.problem,
                gap=min(max(0.9 * (value / miss.value - 1), 1e-9), 1.0),
                time_limit=max(min(_PROOF_SECONDS, self.remaining / 4), 1e-3),
                workers=self.workers,
                start=miss,
            )
        except PackingNotFound as error:
            return error.impossible
        except KeyboardInterrupt:
            self.ctrl_c.set()
            return False
        if proof.stop == "interrupted":
            self.ctrl_c.set()
        return proof.upper < value

    def _pack(
        self,
        problem: Problem,
        seed: int,
        trials: int,
        share: float,
        target: float | None,
        start: Packing | None,
    ) -> Result | None:
        seconds = max(share * self.remaining, 1e-3)
        try:
            result = pack(
                problem,
                seed=seed,
                iterations=None if trials == _MOST_TRIALS and self.by_the_clock else trials,
                time_limit=seconds if math.isfinite(seconds) else None,
                # A packing below the target is of no use, however close.
                target=None if target is None else target / (1 - TARGET_ROUNDING),
                start=start if start is not None and len(start.radii) else None,
                workers=self.workers,
            )
        except PackingNotFound:  # not even points keep the spacing
            return None
        if result.stop == "interrupted":
            self.ctrl_c.set()
        return result


@contextmanager
def spending(
    title: str,
    seed: int,
    iterations: int | None,
    time_limit: float | None,
    workers: int | None,
    progress: bool,
) -> Iterator[Budget]:
    """Within the block, Ctrl-C spends the budget."""
    seed, seconds, threads = (
        checks.seed(seed),
        checks.time_limit(time_limit),
        checks.workers(workers),
    )
    trials = (
        None if iterations is None else checks.integer("iterations", iterations, limit=_MOST_TRIALS)
    )
    with interrupts.held() as ctrl_c, progress_bar(progress, title) as bar:
        yield Budget(seed, trials, seconds, threads, ctrl_c, bar)
