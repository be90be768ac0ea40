"""What a solver's packings are worth: our own value, after `repair`, and never its word."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from malfatti.errors import InputError
from malfatti.feasibility.repair import repair
from malfatti.objective import is_tied, value_at
from malfatti.packing import Packing
from malfatti.problem import Problem
from malfatti.support import checks
from malfatti.support.checks import Floats

Status: TypeAlias = Literal[
    "ok", "overlap", "wrong_count", "invalid", "timeout", "crashed", "no_packing", "not_run"
]

_ROUNDING = 1e-9  # a repair that costs less of the value is not reported as an overlap
# Of the packings that arrive within this factor in time, only the one that claims most is judged.
_TIME_STEP = 1.1
_EARLIEST = 1e-3  # seconds


@dataclass(frozen=True)
class Outcome:
    """`history` has a row (seconds, value) for each improvement, and `packing` is the last one."""

    status: Status
    message: str
    seconds: float
    history: Floats
    packing: Packing | None


class Judge:
    """Takes packings as they come. Most are judged afterwards, so as to leave the cores alone."""

    def __init__(self, problem: Problem, goal: float) -> None:
        self._problem, self._goal = problem, goal
        self._waiting: dict[float, tuple[float, float, Floats, Floats]] = {}
        self._judged: list[tuple[float, float]] = []
        self._best: tuple[float, Packing | None] = (-math.inf, None)
        self._fault: tuple[Status, str] | None = None
        self._last_false_claim = -math.inf  # its step in time

    def take(self, seconds: float, centers: Floats, radii: Floats) -> bool:
        """Whether the run can end: the goal is reached, or the solver answers another problem."""
        problem = self._problem
        try:
            centers, radii = checks.balls(centers, radii, problem.container.dim)
        except InputError as error:
            self._fault = "invalid", str(error)
            return True
        if len(radii) != problem.k:
            self._fault = "wrong_count", f"it gave {len(radii):,} balls, not {problem.k:,}"
            return True
        # A later packing may be the sound one, so the last always waits too.
        claim = self._claim(radii)
        entry = self._waiting[math.inf] = claim, seconds, centers, radii
        step = math.floor(math.log(max(seconds, _EARLIEST), _TIME_STEP))
        if claim >= self._goal and step > self._last_false_claim:
            self._judge(*entry)
            self._last_false_claim = step
        elif step not in self._waiting or claim > self._waiting[step][0]:
            self._waiting[step] = entry
        return self._best[0] >= self._goal

    def outcome(self, status: Status, message: str, seconds: float) -> Outcome:
        for claim, when, centers, radii in sorted(self._waiting.values(), key=lambda each: each[1]):
            if claim > max((value for at, value in self._judged if at <= when), default=-math.inf):
                self._judge(claim, when, centers, radii)
        history = np.reshape(sorted(self._judged), (-1, 2))
        history = history[np.unique(np.maximum.accumulate(history[:, 1]), return_index=True)[1]]
        if status == "ok" and self._fault is not None:
            status, message = self._fault
        elif status == "ok" and not len(history):
            status, message = "no_packing", "it ended without a packing"
        return Outcome(status, message, seconds, history, self._best[1])

    def _claim(self, radii: Floats) -> float:
        """No repair gives more."""
        with np.errstate(over="ignore", invalid="ignore"):
            largest = np.minimum(self._problem.max_radius, 2 * self._problem.container.inradius)
            return value_at(self._problem, np.clip(radii, 0, largest))

    def _judge(self, claim: float, seconds: float, centers: Floats, radii: Floats) -> None:
        problem = self._problem
        radii = np.minimum(radii, problem.max_radius)
        repaired = repair(
            problem.container, centers, radii, spacing=problem.spacing, margin=problem.margin
        )
        packing = repaired.packing
        if repaired.dropped:
            self._fault = self._fault or ("overlap", "some centres are closer than the spacing")
            return
        value = value_at(problem, packing.radii)
        if value < claim * (1 - _ROUNDING):
            cost = f"repairing its overlaps cost {1 - value / claim:.2g} of the value"
            self._fault = self._fault or ("overlap", cost)
        sizes = problem.ratios * value if is_tied(problem) else packing.radii
        if np.any(sizes < problem.min_radius * (1 - _ROUNDING)):
            self._fault = self._fault or ("invalid", "some radii are below min_radius")
            return
        self._judged.append((seconds, value))
        if value > self._best[0]:
            self._best = value, packing
