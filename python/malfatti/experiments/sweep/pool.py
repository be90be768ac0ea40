"""The packings that a sweep has found, each a candidate for every weight vector."""

import numpy as np

from malfatti.containers.container import Container
from malfatti.experiments.dominance import descending
from malfatti.packing import Packing, Result
from malfatti.support.checks import Floats
from malfatti.support.rounding import TINY

NOISE = 1e-10  # relative differences in value below this are rounding


class Pool:
    """Weights are falling here, so a packing serves them best with its largest ball first."""

    def __init__(self, container: Container, k: int) -> None:
        self._container = container
        self._packings: list[Packing] = []
        self._volumes = np.empty((0, k))  # a row for each packing

    def __len__(self) -> int:
        return len(self._packings)

    @property
    def largest_volumes(self) -> Floats:
        """How large the first, the second and each further ball has been seen to be."""
        largest: Floats = self._volumes.max(axis=0)
        return largest

    def add(self, result: Result) -> None:
        """Keep the packing, unless one that is here already is as large in every ball."""
        volumes = descending(self._volumes_of(result))
        if np.any(np.all(self._volumes >= volumes * (1 - NOISE / 2), axis=1)):
            return
        order = np.argsort(-result.radii, kind="stable")
        self._packings.append(Packing(self._container, result.centers[order], result.radii[order]))
        self._volumes = np.vstack([self._volumes, volumes])

    def best_for(self, weights: Floats) -> Packing:
        return self._packings[int(np.argmax(self._values(weights)))]

    def lead_of(self, result: Result) -> float:
        """The share by which a result beats the pool's best for its weights; negative if behind."""
        weights = result.problem.weights
        value = (self._volumes_of(result) * weights / weights.max()).sum()
        best = self._values(weights).max()
        return float((value - best) / max(value, best, TINY))

    def _values(self, weights: Floats) -> Floats:
        values: Floats = (self._volumes * (weights / weights.max())).sum(axis=1)
        return values

    def _volumes_of(self, packing: Packing) -> Floats:
        """In units of the inscribed ball."""
        volumes: Floats = (packing.radii / self._container.inradius) ** self._container.dim
        return volumes
