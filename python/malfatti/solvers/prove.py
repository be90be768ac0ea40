"""Proofs of optimality, by branch and prune.

The compiled tree answers one question: is any packing worth a given target? A "no" makes the
target an upper bound. A "yes" comes with a point, which `refine` turns into a better packing. So a
poor packing can slow a proof but has no way into the bound.

Targets descend from `upper_bound` towards the best packing, each chosen to cost a few times the one
before. That keeps the search depth first, in bounded memory, while the bound falls steadily.

The same descent runs on the first 1, 2, ... balls alone. A bound for j balls forces the other balls
to make up the rest of the target, and so to be large, which is what prunes. See docs/bounds.md.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from malfatti import _core, checks
from malfatti.errors import PackingNotFound
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.progress import progress_bar
from malfatti.solvers.bounds import upper_bound
from malfatti.solvers.pack import default_iterations, pack
from malfatti.solvers.question import Translation, balls_that_matter
from malfatti.solvers.refine import refine

ProofStop: TypeAlias = Literal["proved", "time_limit", "interrupted", "stalled", "too_large"]

MIN_GAP = 1e-9
MAX_VARIABLES = 128

_CHEAP_NODES = 1000  # a tree this small costs no more than setting it up
_GROWTH = 3.0  # what each target should cost, in nodes, relative to the one before
_PATIENCE = 12  # a target that costs this many times the one before is given up for an easier one
_LADDER_SHARE = 3  # nodes spent on fewer balls for each node spent on all of them


@dataclass(frozen=True, eq=False, repr=False)
class Proof:
    """`packing` is worth `lower`, and no packing is worth more than `upper`, rounding included.

    `stop` is "proved" if they are within the gap that was asked for. Otherwise it is "time_limit",
    "interrupted", "stalled" (floating point cannot resolve the rest) or "too_large" (no tree was
    tried). `nodes` counts the boxes examined.
    """

    packing: Result
    upper: float
    stop: ProofStop
    nodes: int
    elapsed: float

    @property
    def lower(self) -> float:
        return self.packing.value

    @property
    def proved(self) -> bool:
        return self.stop == "proved"

    @property
    def gap(self) -> float:
        """The relative gap reached: upper / lower - 1."""
        return _relative_gap(self.lower, self.upper)

    def __repr__(self) -> str:
        verdict = "proved" if self.proved else f"not proved ({self.stop})"
        return (
            f"<Proof: {verdict}, lower={self.lower!r}, upper={self.upper!r}, "
            f"gap={self.gap:.3g}, nodes={self.nodes}>"
        )

    def to_dict(self) -> dict[str, Any]:
        from malfatti.io.native import to_dict

        names = "lower", "upper", "gap", "proved", "stop", "nodes", "elapsed"
        return {name: getattr(self, name) for name in names} | {"packing": to_dict(self.packing)}


def prove(
    problem: Problem,
    *,
    gap: float = 1e-4,
    time_limit: float | None = None,
    workers: int | None = None,
    start: Packing | None = None,
    progress: bool = False,
) -> Proof:
    """Find a packing and prove that none is worth more than 1 + `gap` times as much.

    The work grows about twentyfold with each ball. On a time limit or Ctrl-C the result holds the
    valid bound reached so far. `start` replaces the initial search; it is refined, and improved on
    if the tree finds better.

    Raises `PackingNotFound` if no packing keeps `min_radius`, and says whether that is proven.
    """
    checks.instance("problem", problem, Problem)
    if not MIN_GAP <= checks.number("gap", gap) <= 1:
        raise checks.refuse("gap", gap, f"a relative gap between {MIN_GAP:g} and 1")
    if start is not None:
        checks.instance("start", start, Packing)
    effort = _Effort(checks.time_limit(time_limit), checks.workers(workers))

    with progress_bar(progress, "prove") as show:
        descent = _Descent(problem, float(gap), effort)
        effort.tick = lambda: show(*descent.progress())
        stop: ProofStop = "stalled"
        try:
            descent.begin(start)
            if not descent.proved and not _fits_a_tree(problem):
                stop = "too_large"
            else:
                _descend(descent, effort)
        except KeyboardInterrupt:
            stop = "interrupted"
        except TimeoutError:
            stop = "time_limit"

    if descent.best is None:
        if stop == "interrupted":
            raise KeyboardInterrupt
        raise PackingNotFound(
            f"found no packing that keeps min_radius, and could not prove that there is none "
            f"(stopped: {stop})"
        )
    stop = "proved" if descent.proved else stop
    return Proof(descent.best, descent.upper, stop, effort.nodes, effort.elapsed)


def _fits_a_tree(problem: Problem) -> bool:
    return len(balls_that_matter(problem)) * (problem.container.dim + 1) <= MAX_VARIABLES


def _relative_gap(lower: float, upper: float) -> float:
    if lower == upper == 0:
        return 0.0
    return upper / lower - 1 if 0 < lower < math.inf else math.inf


class _Effort:
    """The time, the workers and the node count that all descents of one proof share."""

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


class _Descent:
    """The best packing and the lowest refuted target for one problem."""

    def __init__(self, problem: Problem, gap: float, effort: _Effort) -> None:
        self.problem, self.gap = problem, gap
        self.upper = self._first_upper = upper_bound(problem).value
        self.best: Result | None = None
        self.nodes = 0
        self._effort = effort
        self._tolerance = gap / 4
        self._stride = 0.5  # the logarithm of the factor by which the next target cuts the gap
        self._last_cost = _CHEAP_NODES

    @property
    def proved(self) -> bool:
        return self.best is not None and _relative_gap(self.best.value, self.upper) <= self.gap

    @property
    def open(self) -> bool:
        """Whether another step can help."""
        return not self.proved and self._tolerance > 1e-14

    def progress(self) -> tuple[float, str]:
        """The share of the gap's digits that are closed, and a line about it."""
        if self.best is None:
            return 0.0, "looking for a packing within the radius bounds"
        lower = self.best.value
        first, now = (_relative_gap(lower, each) for each in (self._first_upper, self.upper))
        done = 1.0 if self.proved else math.log(first / now) / math.log(first / self.gap)
        return done, f"best {lower:.9g}  bound {self.upper:.9g}  gap {now:.2e}"

    def begin(self, start: Packing | None) -> None:
        """Find the first packing, from `start` or by a search that is short beside the proof."""
        if start is not None:
            self._adopt(lambda: refine(self.problem, start.centers, start.radii))
            return
        remaining = self._effort.remaining
        self._adopt(
            lambda: pack(
                self.problem,
                iterations=default_iterations(self.problem),
                time_limit=max(remaining / 2, 1e-3) if math.isfinite(remaining) else None,
                workers=self._effort.workers,
            )
        )

    def step(self, tree: Translation) -> None:
        """Put one target to the tree."""
        if self._effort.remaining <= 0:
            raise TimeoutError
        target = tree.question.target = self._next_target(tree)
        verdict, witness, nodes = _core.decide(
            tree.question,
            tolerance=self._tolerance,
            max_nodes=_PATIENCE * self._last_cost,
            workers=self._effort.workers,
            seconds=self._effort.remaining,
            tick=self._effort.tick,
        )
        self.nodes += nodes
        self._effort.nodes += nodes
        if verdict == "interrupted":
            raise KeyboardInterrupt
        if verdict == "refuted":
            self._record_bound(tree.to_user(target), nodes)
        elif verdict == "witnessed":
            self._follow_witness(tree, witness)
        else:
            self._stride /= 2
            self._last_cost *= 3
        self._effort.tick()

    def _next_target(self, tree: Translation) -> float:
        if self.best is None:
            return 0.0  # Every packing reaches this, so the question is whether there is one.
        lower, upper = tree.to_tree(self.best.value), tree.to_tree(self.upper)
        last_excess = 0.99 * self.gap * lower  # leaves room for rounding on the way back
        distance = math.log((upper - lower) / last_excess)
        if distance < 1.5 * self._stride:
            self._stride = distance
        return lower + (upper - lower) * math.exp(-self._stride)

    def _record_bound(self, upper: float, nodes: int) -> None:
        if self.best is None:
            raise PackingNotFound(
                "impossible: an exhaustive search proves that no packing keeps min_radius",
                impossible=True,
            )
        if not upper < self.upper:
            self._tolerance = 0  # The allowance for rounding has swallowed the step.
            return
        self.upper = upper
        cost = max(nodes, _CHEAP_NODES)
        growth = math.log(cost / self._last_cost) / math.log(_GROWTH)
        self._stride /= min(max(growth, 0.25), 2.0)
        self._last_cost = cost

    def _follow_witness(self, tree: Translation, witness: list[float]) -> None:
        before = self.best
        self._adopt(lambda: refine(self.problem, *tree.balls_at(witness)))
        if self.best is None or (before and self.best.value <= before.value * (1 + self.gap / 4)):
            self._tolerance /= 100  # The witness was too rough to lead anywhere.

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


def _descend(whole: _Descent, effort: _Effort) -> None:
    """Alternate between the whole problem and the ladder of smaller ones that strengthens it."""
    if not whole.open:
        return
    tree = Translation(whole.problem)
    if not 1e-250 < tree.to_user(1.0) < 1e250:
        return  # The values themselves underflow or overflow.
    ladder = _climb_ladder(whole, tree, effort)
    while whole.open:
        if whole.best is not None:
            while effort.nodes - whole.nodes <= _LADDER_SHARE * max(whole.nodes, _CHEAP_NODES):
                if not next(ladder, False):
                    break
        whole.step(tree)


def _climb_ladder(whole: _Descent, tree: Translation, effort: _Effort) -> Iterator[bool]:
    """Bound the first 1, 2, ... balls alone and tell `tree`, pausing after each step."""
    problem = whole.problem
    if problem._one_size:
        return
    balls = balls_that_matter(problem)
    caps: list[float] = []
    for count in range(1, min(len(balls), np.count_nonzero(problem.weights[balls]) + 1)):
        first = balls[:count]
        fewer = Problem(
            problem.container,
            count,
            problem.objective,
            weights=problem.weights[first],
            min_radius=problem.min_radius[first],
            max_radius=np.minimum(problem.max_radius[first], 2 * problem.container.inradius),
        )
        rung, rung_tree = _Descent(fewer, whole.gap, effort), Translation(fewer)
        for known, cap in enumerate(caps, start=1):
            rung_tree.cap_prefix(known, cap)
        if count > 1:  # For one ball the immediate bound is exact.
            rung.begin(None)
        while rung.best is not None and rung.open:
            rung.step(rung_tree)
            tree.cap_prefix(count, rung.upper)
            yield True
        tree.cap_prefix(count, rung.upper)
        caps.append(rung.upper)
