"""Lowering a bound, one refuted target after another.

The compiled tree answers one question: is any packing worth a given target? A "no" makes the
target an upper bound. A "yes" comes with a point, which `refine` turns into a better packing. So a
poor packing can slow a proof but has no way into the bound.

The same runs on the first 2, 3, ... balls alone. A bound for j balls forces the other balls
to make up the rest of the target, and so to be large, which is what prunes. See docs/bounds.md.
"""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from malfatti.bounds.upper_bound import upper_bound
from malfatti.bounds.walled import walled_capacity
from malfatti.compiled import _core
from malfatti.errors import PackingNotFound
from malfatti.objective import is_tied
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.proof.target_schedule import TargetSchedule
from malfatti.proof.tree_problem import TreeProblem, balls_that_matter
from malfatti.search.pack import default_iterations, pack
from malfatti.search.refine import refine
from malfatti.support.checks import Floats
from malfatti.support.rounding import SMALLEST
from malfatti.writers.output_file import OutputFile

_MAX_VARIABLES = 256  # keeps one node quick and the deepest stack small
_LADDER_START = 10_000  # nodes; beyond these, the ladder gets as many as the whole problem
_FINEST_TOLERANCE = 1e-13


class ProofBudget:
    """The time, the workers and the node count that all parts of one proof share."""

    def __init__(self, seconds: float, workers: int) -> None:
        self._started = time.perf_counter()
        self._seconds = seconds
        self.workers = workers
        self.nodes = 0
        self.tick: Callable[[], None] = lambda: None

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return self._seconds - self.elapsed


def relative_gap(lower: float, upper: float) -> float:
    if lower == upper == 0:
        return 0.0
    return upper / lower - 1 if 0 < lower < math.inf else math.inf


def hard_limits(problem: Problem) -> str:
    """What may leave a problem without any packing, for messages."""
    if not problem.spacing:
        return "min_radius"
    return "min_radius and the spacing" if problem.min_radius.any() else "the spacing"


def _fitting_problem(problem: Problem) -> Problem:
    """One with tied radii that has a packing, at its least size, if `problem` has any."""
    if is_tied(problem):
        return problem
    smallest = problem.min_radius
    return Problem(
        problem.container,
        problem.k,
        "scale",
        ratios=smallest if smallest.any() else np.ones(problem.k),
        min_radius=smallest,
        spacing=problem.spacing,
        margin=problem.margin,
    )


class BoundLowering:
    """The best packing and the lowest refuted target for one problem.

    Both are valid at any moment, also after `KeyboardInterrupt` or `TimeoutError`.
    """

    def __init__(self, problem: Problem, gap: float, budget: ProofBudget) -> None:
        self.problem, self.gap = problem, gap
        self.upper = self._first_upper = upper_bound(problem).value
        self.best: Result | None = None
        self._budget = budget
        self._balls = balls_that_matter(problem)
        self._schedule = TargetSchedule()
        self._nodes = 0
        self._nodes_a_second = math.inf
        self._tolerance = gap / 4
        self._floor = 0.0  # a target that the tree could neither refute nor find a packing for
        self._stalled = False

    @property
    def proved(self) -> bool:
        if self.best is None:
            return False
        # A term that underflows may round up by the smallest float, before and after its weight.
        excess = self.problem.k * SMALLEST * (1 + float(self.problem.weights.max()))
        return relative_gap(max(self.best.value - excess, 0.0), self.upper) <= self.gap

    @property
    def too_large(self) -> bool:
        return len(self._balls) * (self.problem.container.dim + 1) > _MAX_VARIABLES

    @property
    def _open(self) -> bool:
        """Whether another step can help."""
        return not (self.proved or self._stalled or 0 < self.upper <= self._floor * (1 + self.gap))

    def progress(self) -> tuple[float, str]:
        """The share of the gap's digits that are closed, and a line about it."""
        if self.best is None:
            return 0.0, f"looking for a packing that keeps {hard_limits(self.problem)}"
        lower = self.best.value
        first, now = (relative_gap(lower, each) for each in (self._first_upper, self.upper))
        done = float(self.proved)
        if self.gap < now < first < math.inf:
            done = math.log(first / now) / math.log(first / self.gap)
        return done, f"best {lower:.9g}  bound {self.upper:.9g}  gap {now:.2e}"

    def begin(self, start: Packing | None = None, checkpoint: OutputFile | None = None) -> None:
        """Find the first packing, from `start` or by a search that is short beside the proof."""
        if start is not None and not self.too_large:
            self._adopt_refined(start.centers, start.radii)
        if self.best is not None:
            return
        iterations, seconds = default_iterations(self.problem), self._budget.remaining
        if not self.too_large:
            # Each ball multiplies the work of the proof far less if the radii are tied.
            count = len(self._balls)
            enough = 2 * count**2 if is_tied(self.problem) else 3**count
            iterations, seconds = min(iterations, enough), seconds / 2
        self._adopt(
            lambda: pack(
                self.problem,
                iterations=iterations,
                time_limit=max(seconds, 1e-3) if math.isfinite(seconds) else None,
                start=start,
                workers=self._budget.workers,
                checkpoint=checkpoint,
            )
        )

    def finish(self) -> None:
        """Alternate between this problem and the ladder of smaller ones that strengthens it."""
        if self.too_large:
            return
        if self.best is None:
            self._find_any_packing()
        if not self._open:
            return
        tree = TreeProblem(self.problem, self._balls)
        ladder = self._climb_ladder(tree)
        while self._open:
            ladder_nodes = self._budget.nodes - self._nodes
            due = ladder_nodes <= max(self._nodes, _LADDER_START)
            if not (due and next(ladder, False)):
                self._step(tree)

    def _find_any_packing(self) -> None:
        """Ask whether the smallest radii fit. As a "scale" problem this has more symmetry."""
        fitting = _fitting_problem(self.problem)
        tree = TreeProblem(fitting, balls_that_matter(fitting))
        while self.best is None and not self._stalled:
            verdict, witness, _ = self._decide(tree, target=tree.compiled.lower[-1])
            if verdict == "refuted":
                raise PackingNotFound(
                    "impossible: an exhaustive search proves that no packing keeps "
                    + hard_limits(self.problem),
                    impossible=True,
                )
            if verdict == "witnessed":
                self._stalled = not self._follow(tree, witness)
            else:
                self._schedule.max_nodes *= 10
        self._schedule = TargetSchedule()

    def _climb_ladder(self, tree: TreeProblem) -> Iterator[bool]:
        """Bound the first 2, 3, ... balls alone and tell `tree`, pausing after each step."""
        problem, balls = self.problem, self._balls
        if is_tied(problem):
            return
        caps: dict[int, float] = {}
        # Any finite limit that no ball can reach stands for none.
        enclosure = walled_capacity(problem).enclosure
        unlimited = 1e3 * enclosure.scale * max(enclosure.inradius, 1.0)
        weighted = int(np.count_nonzero(problem.weights[balls]))
        for count in range(2, min(len(balls), weighted + 1)):
            first = balls[:count]
            fewer = Problem(
                problem.container,
                count,
                problem.objective,
                weights=problem.weights[first],
                min_radius=problem.min_radius[first],
                max_radius=np.minimum(problem.max_radius[first], unlimited),
                spacing=problem.spacing,
                margin=problem.margin,
            )
            rung = BoundLowering(fewer, self.gap, self._budget)
            rung_tree = TreeProblem(fewer, np.arange(count))
            for known, cap in caps.items():
                rung_tree.cap_prefix(known, cap)
            rung.begin()
            while rung.best is not None and rung._open:
                rung._step(rung_tree)
                tree.cap_prefix(count, rung.upper)
                yield True
            tree.cap_prefix(count, rung.upper)
            caps[count] = rung.upper
            yield True

    def _step(self, tree: TreeProblem) -> None:
        """Put one target to the tree."""
        assert self.best is not None
        lower = max(self.best.value, self._floor)
        goal = lower * (1 + 0.98 * self.gap)  # leaves room for rounding on the way back
        if not (tree.convertible and 0 < goal < self.upper < math.inf):
            self._stalled = True
            return

        distance = math.log(self.upper / goal)
        affordable = 0.6 * max(self._budget.remaining, 1e-3) * self._nodes_a_second
        step = self._schedule.step(distance, affordable)
        if self._floor > self.best.value:
            step = min(step, math.log(self.upper / lower) / 2)  # The true floor may be anywhere.
        target = tree.to_tree(goal if step == distance else self.upper * math.exp(-step))
        verdict, witness, nodes = self._decide(tree, target)
        if verdict == "refuted":
            self._stalled = not tree.to_user(target) < self.upper  # Rounding swallowed the step.
            self.upper = min(self.upper, tree.to_user(target))
            self._schedule.record_success(step, nodes)
        elif verdict == "undecided":
            self._schedule.record_failure(step, distance)
        elif not self._follow(tree, witness):
            self._floor = tree.to_user(target)
        self._budget.tick()

    def _decide(self, tree: TreeProblem, target: float) -> tuple[str, list[float], int]:
        if self._budget.remaining <= 0:
            raise TimeoutError
        self._budget.tick()
        tree.compiled.target = target
        started = time.perf_counter()
        verdict, witness, nodes = _core.decide(
            tree.compiled,
            tree.tiling(),
            tolerance=self._tolerance,
            max_nodes=self._schedule.max_nodes,
            workers=self._budget.workers,
            seconds=self._budget.remaining,
            tick=self._budget.tick,
        )
        self._nodes += nodes
        self._budget.nodes += nodes
        if verdict == "interrupted":
            raise KeyboardInterrupt
        if nodes >= 1000:
            self._nodes_a_second = nodes / (time.perf_counter() - started)
        return verdict, witness, nodes

    def _follow(self, tree: TreeProblem, witness: list[float]) -> bool:
        """Make a packing of a witness, or else ask for a finer one. False if there is no finer."""
        before = self.best
        self._adopt_refined(*tree.balls_at(witness))
        if self.best is not None and (
            before is None or self.best.value > before.value * (1 + self.gap / 4)
        ):
            return True
        finer = self._tolerance > _FINEST_TOLERANCE
        self._tolerance = max(self._tolerance / 100, _FINEST_TOLERANCE)
        return finer

    def _adopt_refined(self, centers: Floats, radii: Floats) -> None:
        self._adopt(lambda: refine(self.problem, centers, radii, workers=self._budget.workers))

    def _adopt(self, solve: Callable[[], Result]) -> None:
        try:
            found = solve()
        except PackingNotFound as error:
            if error.impossible:
                raise
            return
        if self.best is None or found.value > self.best.value:
            self.best = found
        if found.stop == "interrupted":
            raise KeyboardInterrupt
