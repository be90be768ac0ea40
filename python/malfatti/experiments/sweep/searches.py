"""Running a sweep's searches, wave by wave, and keeping them in the store."""

import dataclasses
from collections.abc import Callable
from functools import partial

from malfatti.experiments.runner import Failed, Job, Runner
from malfatti.experiments.store import Run, Store
from malfatti.experiments.sweep.effort import Effort
from malfatti.experiments.sweep.jobs import Tested, judge, search_briefly, search_in_full
from malfatti.experiments.sweep.pool import NOISE, Pool
from malfatti.problem import Problem

FULL, _BRIEF = 0, 1  # a run's `round` in the store


@dataclasses.dataclass
class Searches:
    """One search for each problem. `found`, `errors` and `resumed` go by the problem's index."""

    problems: list[Problem]
    runs: list[Run]
    epsilon: float
    store: Store
    runner: Runner
    show: Callable[[float, str], None]

    def __post_init__(self) -> None:
        self.found: dict[int, Tested] = {}
        self.errors: dict[int, str] = {}
        self.resumed: set[int] = set()
        self._in_full: set[int] = set()
        self._pool = Pool(self.problems[0].container, self.problems[0].k)
        self._done, self._largest = 0, 0.0

    def resume(self, *, thorough: bool) -> None:
        """Take in each problem's stored search: the full one if there are both."""
        for i, full in enumerate(self.runs):
            if full in self.store.values:
                self._load(i, full)
                self._in_full.add(i)
            elif not thorough and (brief := full._replace(round=_BRIEF)) in self.store.values:
                self._load(i, brief)
        self.resumed = set(self.found)
        if len(self.resumed) < len(self.runs):
            self.store.prepare_to_write()

    def run(self, effort: Effort) -> None:
        finds = 0
        for wave in effort.waves():
            if self.runner.interrupted:
                return
            # Full searches go first, so that a few have all the cores and the others can use them.
            full = self._choose_full(wave, effort, finds)
            self._run_jobs({i: self._job(i) for i in sorted(full)}, FULL)
            self._in_full |= full & self.found.keys()

            # A start comes only from earlier vectors, so that more at the end change nothing.
            trials, finds, brief = effort.brief_trials(wave, finds), 0, {}
            for i in wave:
                if i in full:
                    finds += self._contribute(i)
                else:
                    brief[i] = self._job(i, trials)
            self._run_jobs(brief, _BRIEF)
            finds += sum(self._contribute(i) for i in brief)

    def _choose_full(self, wave: range, effort: Effort, finds: int) -> set[int]:
        full = set(wave)
        if self._pool:
            full = effort.outliers(wave, finds, self._in_full, self._pool.largest_volumes)
        return {i for i in full if i in self._in_full or i not in self.resumed}

    def _load(self, i: int, run: Run) -> None:
        problem = self.problems[i]
        stored = self.store.load(run)
        self.found[i] = Tested(
            dataclasses.replace(stored, container=problem.container, problem=problem)
        )

    def _job(self, i: int, brief_trials: int | None = None) -> Job[Tested]:
        # The verdict depends on epsilon, so it is not stored but asked for again.
        if i in self.resumed:
            return partial(judge, self.found[i].result, self.epsilon)
        task = self.problems[i], self.runs[i], self.epsilon
        if brief_trials is None:
            return partial(search_in_full, *task)
        start = self._pool.best_for(self.problems[i].weights)
        return partial(search_briefly, *task, start, brief_trials)

    def _run_jobs(self, jobs: dict[int, Job[Tested]], kind: int) -> None:
        for i, outcome in self.runner.run(jobs):
            if isinstance(outcome, Failed):
                self.errors[i] = outcome.error
                self.found.pop(i, None)
            else:
                if i not in self.resumed:
                    self.store.add(self.runs[i]._replace(round=kind), outcome.result)
                if outcome.result.stop == "interrupted":
                    self.runner.interrupt()
                self.found[i] = outcome
                self._largest = max(self._largest, outcome.result.volume)
            self._done += 1
            note = f"{self._done}/{len(self.runs)} searches, largest volume {self._largest:.10g}"
            self.show(self._done / len(self.runs), note)

    def _contribute(self, i: int) -> bool:
        """Add a search's packing to the pool, and say whether it beats all there: a find."""
        if i not in self.found:
            return False
        result = self.found[i].result
        is_find = bool(self._pool) and self._pool.lead_of(result) > NOISE
        self._pool.add(result)
        return is_find
