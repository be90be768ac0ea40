"""What `bed` and `jam` share: their options, and following a run of the core."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.packing import Packing
from malfatti.support import checks, interrupts
from malfatti.support.cancellation import cancelled
from malfatti.support.progress import progress_bar

_SLOWEST = 1e9
_DISCS_ORDER_ABOVE = 0.8  # a density, with the spacing
_FEWEST_IN_GRAINS = 30


@dataclass(frozen=True)
class Run:
    seed: int
    slowness: float
    seconds: float
    workers: int
    started: float = field(default_factory=time.perf_counter)

    @staticmethod
    def checked(seed: int, slowness: float, time_limit: float | None, workers: int | None) -> "Run":
        if not 0 <= checks.number("slowness", slowness) <= _SLOWEST:
            raise checks.refuse("slowness", slowness, f"from 0 to {_SLOWEST:g}")
        seconds = checks.time_limit(time_limit)
        return Run(checks.seed(seed), float(slowness), seconds, checks.workers(workers))

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @contextmanager
    def watched(self, title: str, progress: bool) -> Iterator[Callable[[float], bool]]:
        """Yields the core's `watch`, which shows how far it is and tells it of Ctrl-C."""
        with interrupts.held() as ctrl_c, progress_bar(progress, title) as show:

            def watch(done: float) -> bool:
                show(max(done, self.elapsed / self.seconds), "")
                return ctrl_c.is_set() or cancelled()

            yield watch


def warn_of_crystals(packing: Packing) -> None:
    """Dense equal discs have no disordered state."""
    radii = packing.radii + packing.spacing / 2
    if (
        packing.container.dim != 2
        or len(radii) < _FEWEST_IN_GRAINS
        or radii.std() > radii.mean() / 20
    ):
        return
    area = geometry_of(packing.container).cheap_volume
    if area and np.pi * (radii @ radii) > _DISCS_ORDER_ABOVE * area:
        warnings.warn(
            f"above a density of {_DISCS_ORDER_ABOVE:g}, circles of one size form crystal grains; "
            "for a disordered packing, make half of them 1.4 times as wide",
            stacklevel=3,
        )
