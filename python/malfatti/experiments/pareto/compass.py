"""Where the front is emptiest.

Along a direction d in the space of volumes, the front lies between two distances from the origin.
A packing p can be shrunk, so it reaches out to min_i p_i / d_i. And where a ray ended at z, nothing
is larger than z in every ball, so the front is no farther than max_i z_i / d_i (if the search found
the optimum; this steers rays and proves nothing). Both are kept for a fixed sample of directions,
and the next ray takes the one where they are farthest apart. One ray thus settles a flat stretch,
such as all the packings that hold the inscribed ball. By symmetry, only falling d are needed.
"""

import numpy as np

from malfatti.experiments.dominance import descending
from malfatti.support.checks import Floats

_DIRECTIONS_PER_POINT = 30
_MAX_ENTRIES = 1_000_000
_SETTLED = 1e-7


class Compass:
    """Volumes are in units of the inscribed ball's, largest ball first."""

    def __init__(self, k: int, points: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        count = max(min(_DIRECTIONS_PER_POINT * points + 1000, _MAX_ENTRIES // k), 2 * points)
        # At large k all uniform directions look alike. The powers range from even to skewed.
        spread = random.exponential(size=(count, k)) ** random.uniform(0.0, 2.0, (count, 1))
        self.directions = descending(spread) / np.linalg.norm(spread, axis=1, keepdims=True)
        self._inverses = np.ascontiguousarray(1 / self.directions.T)
        self._reached = np.zeros(count)
        self._ceiling = self._inverses[0].copy()  # no ball exceeds the inscribed one

    def add_packing(self, volumes: Floats) -> None:
        self._reached = np.maximum(self._reached, self._lengths(volumes).min(axis=0))

    def add_ray_end(self, volumes: Floats) -> None:
        self._ceiling = np.minimum(self._ceiling, self._lengths(volumes).max(axis=0))

    def choose(self, count: int) -> list[Floats]:
        """Up to `count` directions; none once the front is settled. Each is given only once."""
        chosen: list[Floats] = []
        gaps = self._ceiling - self._reached
        while len(chosen) < count and gaps[i := int(gaps.argmax())] > _SETTLED * self._ceiling[i]:
            chosen.append(self.directions[i])
            # Suppose that the ray ends halfway, so that the next choice lies elsewhere.
            lengths = self._lengths((self._reached[i] + gaps[i] / 2) * self.directions[i])
            gaps = np.minimum(gaps, np.ptp(lengths, axis=0))
            self._ceiling[i] = gaps[i] = 0.0
        return chosen

    def _lengths(self, volumes: Floats) -> Floats:
        lengths: Floats = volumes[:, None] * self._inverses
        return lengths
