"""One budget for all the searches that answer a question."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event
from typing import TypeAlias

import numpy as np

from malfatti.errors import PackingNotFound
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.proof.prove import can_prove_in, prove
from malfatti.protocols import StopReason
from malfatti.search.callbacks import Callback
from malfatti.search.checkpoints import Checkpoints
from malfatti.search.pack import TARGET_ROUNDING, default_iterations, pack
from malfatti.support import checks, interrupts
from malfatti.support.checks import Floats
from malfatti.support.progress import progress_bar
from malfatti.writers.output_file import OutputFile

# Searches in turn: the scale that those before must have reached to earn each, and its effort.
Ladder: TypeAlias = tuple[tuple[float, float], ...]

GLANCE = 1 / 16  # the effort of a search that only steers the next one
_ANY_VALUE = 1e-300  # a target that the first packing meets
# Beyond this many coordinates one trial takes seconds, and gains little on rows of equal balls.
_MOST_COORDINATES_SEARCHED = 10_000
_BALLS_PER_TRIAL = 500  # times their squared dimension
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
    checkpoints: Checkpoints | None = None
    effort: float = 1.0  # a factor on that of every search; at 0 there are only constructions
    is_whole: bool = True  # or else a part of another budget, whose time is only a cap
    used: float = 0.0  # the sum of the efforts that searches have taken
    started: float = field(default_factory=time.perf_counter)
    searches: int = 0
    _gains: list[tuple[float, float]] = field(default_factory=list)
    _best: Callable[[], Packing] | None = None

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
        return self.is_whole and self.iterations is None and math.isfinite(self.seconds)

    def has_used(self, effort: float) -> bool:
        """Whether a default budget has used so much, and should end."""
        return self.iterations is None and not self.by_the_clock and self.used >= effort

    def part(self, *, share: float = 1.0, effort: float = 1.0) -> "Budget":
        """A budget for one of several questions, within this share of the time that is left."""
        return Budget(
            self.seed,
            self.iterations,
            max(share * self.remaining, 1e-3),
            self.workers,
            self.ctrl_c,
            lambda done, status: self.keep_checkpoint(),
            effort=self.effort * effort,
            is_whole=False,
        )

    def next_seed(self) -> int:
        """Far from those that a neighbouring seed leads to."""
        self.searches += 1
        return (self.seed + (self.searches - 1) * 0x9E3779B97F4A7C15) % 2**63

    def stop(self, *, settled: bool) -> StopReason:
        if self.ctrl_c.is_set():
            return "interrupted"
        return "bound" if settled else "time_limit" if self.spent else "iterations"

    def show(self, status: str) -> None:
        self.bar(self.elapsed / self.seconds, status)

    @property
    def history(self) -> Floats:
        return np.reshape(self._gains, (-1, 2))

    def improved(self, value: float, packing: Callable[[], Packing]) -> None:
        """Notes a better answer. `packing` is called only if a checkpoint is due."""
        self._gains.append((self.elapsed, value))
        self._best = packing
        self.keep_checkpoint()

    def keep_checkpoint(self) -> None:
        if self.checkpoints is not None and self._best is not None:
            self.checkpoints.offer(len(self._gains), self._best, self.remaining)

    def keeps_to_rows(self, problem: Problem) -> bool:
        """Whether the balls are equal, and too many for the default budget to search."""
        default = self.iterations is None and not self.by_the_clock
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
        patience: float | None = None,
        on_best: Callable[[Result], object] | None = None,
    ) -> Result | None:
        """`effort` multiplies the trials, and `share` is of the time that is left.

        `patience` is the effort without a gain that ends it. `on_best` is `pack`'s callback.
        """
        if self.keeps_to_rows(problem):
            return self.first(problem)
        usual = self.effort * (self.iterations or default_iterations(problem))
        trials = math.ceil(min(effort * usual, _MOST_TRIALS))
        idle = None if patience is None else math.ceil(min(patience * usual, _MOST_TRIALS))
        result = self._pack(problem, self.next_seed(), trials, share, target, start, idle, on_best)
        # Beginning and polishing cost as much as some trials, and among many balls as much as many.
        overhead = 1 + problem.k * problem.container.dim**2 / _BALLS_PER_TRIAL
        self.used += ((0 if result is None else result.iterations) + overhead) / usual
        return result

    def glance(self, problem: Problem, target: float | None, trials: int) -> Result | None:
        """A search of just so many trials."""
        return self._pack(problem, self.next_seed(), trials, 1.0, target, None)

    def try_for(
        self,
        problem: Problem,
        target: float,
        start: Packing | None,
        ladder: Ladder,
        share: float = 1.0,
    ) -> Result | None:
        """The best of ever longer searches for a scale, which end once they stay far below it."""
        best = None
        for rung, (needed, effort) in enumerate(ladder):
            reached = 0.0 if best is None else best.value
            if not needed <= reached < target or (best is not None and self.spent):
                break
            # Every other one starts afresh: a near miss is often far from any hit.
            begin = None if rung % 2 else start
            result = self.search(problem, target, begin, effort=effort, share=share)
            if result is not None and result.value >= reached:
                best = result
        return best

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
        patience: int | None = None,
        on_best: Callable[[Result], object] | None = None,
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
                patience=patience,
                callback=_Watch(on_best, self),
            )
        except PackingNotFound:  # not even points keep the spacing
            return None
        if result.stop == "interrupted":
            self.ctrl_c.set()
        return result


class _Watch(Callback):
    """A search may be long, and an earlier answer may still wait for its checkpoint."""

    def __init__(self, on_best: Callable[[Result], object] | None, budget: Budget) -> None:
        super().__init__(on_best)
        self._budget = budget

    def offer(self, value: float, result: Callable[[], Result]) -> bool:
        self._budget.keep_checkpoint()
        return super().offer(value, result)


@contextmanager
def spending(
    title: str,
    seed: int,
    iterations: int | None,
    time_limit: float | None,
    workers: int | None,
    progress: bool,
    file: OutputFile | None = None,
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
        yield Budget(
            seed, trials, seconds, threads, ctrl_c, bar, None if file is None else Checkpoints(file)
        )
