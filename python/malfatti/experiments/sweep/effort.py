"""How much search each weight vector gets.

The vectors are taken in waves of growing size. Those of the first wave are searched in full, and so
is any later one that is unusually far from all that were. The others are searched briefly, from the
best packing so far. The more new packings one wave finds, the more effort the next one gets.

What a vector gets depends only on the vectors before it, never on the workers or the clock. So a
sweep resumes to the same bits, also with more vectors at its end.
"""

from collections.abc import Iterator

import numpy as np

from malfatti.problem import Problem
from malfatti.support.checks import Floats
from malfatti.support.rounding import TINY

_FIRST_WAVE = 4
_GROWTH = 3  # of the number of vectors done, in each wave
_CLEARLY = 1.5  # the factor by which an outlier is farther, once a wave has found nothing new
# A brief search has at least this share of the trials of a full one. Small problems are cheap, and
# get at least so many trials times k times n.
_LEAST_SHARE = 1 / 100
_LEAST_COORDINATES = 2000
_FEWEST_TRIALS = 4  # so that both kinds of explorer have a turn
_LARGEST_SHARE = 1 / 2  # a longer search may as well be a full one, which starts afresh


class Effort:
    """The plan for these falling weight vectors, where a full search has `trials`."""

    def __init__(self, problem: Problem, vectors: Floats, trials: int, *, thorough: bool) -> None:
        self._vectors, self._trials = vectors, trials
        self._least = max(
            int(trials * _LEAST_SHARE),
            _LEAST_COORDINATES // (problem.k * problem.container.dim),
            _FEWEST_TRIALS,
        )
        self._all_in_full = thorough or self._least > _LARGEST_SHARE * trials

    def waves(self) -> Iterator[range]:
        count = len(self._vectors)
        start, end = 0, count if self._all_in_full else _FIRST_WAVE
        while start < count:
            yield range(start, min(end, count))
            start, end = end, _GROWTH * end

    def brief_trials(self, wave: range, finds: int) -> int:
        """The vectors of a whole wave share the trials of one full search, and one more a find."""
        size = max((_GROWTH - 1) * wave.start, _FIRST_WAVE)  # were the list to go on
        trials = self._trials * (1 + finds) / size
        return int(np.clip(trials, self._least, _LARGEST_SHARE * self._trials))

    def outliers(self, wave: range, finds: int, in_full: set[int], volumes: Floats) -> set[int]:
        """The vectors of a wave to search in full, given those that were and typical ball volumes.

        Weights matter as far as their balls do. So two vectors are compared by the shares of the
        value that they give to each ball, in Hellinger's distance. One is an outlier if it is
        farther from the nearest full search than any earlier vector is. Each find of the last wave
        lowers that bar to the next of those distances.
        """
        weights = self._vectors[: wave.stop]
        values = weights / weights[:, :1] * np.maximum(volumes, TINY)
        points = np.sqrt(values / values.sum(axis=1, keepdims=True))
        nearest = np.full(wave.stop, np.inf)

        def cover(i: int) -> None:
            distances = np.linalg.norm(points - points[i], axis=1)
            distances[i] = np.inf
            np.minimum(nearest, distances, out=nearest)

        for i in in_full.intersection(range(wave.start)):
            cover(i)
        earlier = np.sort(nearest[: wave.start])[::-1]
        usual = earlier[min(finds, wave.start - 1)] * (1 if finds else _CLEARLY)
        chosen = set()
        for i in wave:
            if nearest[i] >= usual or i in in_full:
                chosen.add(i)
                cover(i)
        return chosen
