"""Balls in a container, and what a solver has to say about them."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from malfatti.contacts import Contacts
from malfatti.containers.container import Container
from malfatti.display.text import packing_text
from malfatti.problem import Problem
from malfatti.protocols import PointKind, StopReason
from malfatti.search_statistics import Statistics
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.writers.export import write_packing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Packing:
    """Balls in a container. One that was read from a file may overlap: ask `verify`.

    `spacing` and `margin` are the gaps that they are meant to keep, as in `Problem`. `names`, one a
    ball, go into labels and files.
    """

    container: Container
    centers: Floats
    radii: Floats
    _: KW_ONLY
    spacing: float = 0.0
    margin: float = 0.0
    names: Sequence[str] | None = None

    def __post_init__(self) -> None:
        dim = checks.instance("container", self.container, Container).dim
        # NaNs are let in, so that `verify` can report them.
        centers, radii = checks.balls(self.centers, self.radii, dim, finite=False)
        object.__setattr__(self, "centers", centers)
        object.__setattr__(self, "radii", radii)
        object.__setattr__(self, "names", checks.names(self.names, len(radii)))
        for name in ("spacing", "margin"):
            object.__setattr__(self, name, checks.length(name, getattr(self, name)))

    @property
    def volume(self) -> float:
        """The total volume of the balls (area in 2-D)."""
        return math.fsum(ball_volumes(self.radii, self.container.dim).tolist())

    @property
    def density(self) -> float:
        """The share of the container that is filled. Costly for a general polytope in high n."""
        return self.volume / self.container.volume

    def save(self, path: FilePath, **options: Any) -> None:
        """Write the packing in the format that the suffix names; see docs/formats.md."""
        write_packing(self, path, **options)

    def plot(self, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the packing and return the axes; see docs/pictures.md."""
        from malfatti.plot.packing import plot_packing  # Matplotlib is slow to import

        return plot_packing(self, ax, **options)

    def __repr__(self) -> str:
        return packing_text(self)

    def _repr_html_(self) -> str:
        from malfatti.display.notebook import packing_html  # Matplotlib is slow to import

        return packing_html(self)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Packing):
    """A strictly feasible packing from a solver.

    `stop` says why the solver stopped and `point` what it found: "stationary" (a KKT point),
    "degenerate" (a KKT point with a ball of radius zero) or merely "feasible".

    `contacts` is a record array with a row for each constraint that carries force. `kind` is "wall"
    (`other` is its number), "pair" (`other` is the later ball), "min_radius" or "max_radius"
    (`other` is -1). `multiplier` belongs to the constraint as `Model` writes it.

    `history` has a row (seconds, value) for each improvement. `statistics` has one for each
    operator and phase of `pack`, and `polish_skipped` says that it had no time or budget to solve
    for a KKT point, which `refine` can do. Files keep neither of those two.
    """

    problem: Problem
    value: float
    stop: StopReason
    point: PointKind
    kkt_residual: float
    contacts: Contacts
    seed: int | None = None
    elapsed: float = 0.0
    iterations: int = 0
    history: Floats = field(default_factory=lambda: np.empty((0, 2)))
    statistics: Statistics = field(default_factory=Statistics)
    polish_skipped: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "spacing", self.problem.spacing)
        object.__setattr__(self, "margin", self.problem.margin)
        super().__post_init__()
