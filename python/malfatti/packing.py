"""Balls in a container, and what a solver has to say about them."""

import math
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from malfatti import checks
from malfatti.checks import Floats
from malfatti.polytope import Polytope
from malfatti.problem import Problem, ball_volumes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

StopReason: TypeAlias = Literal[
    "converged", "stalled", "iterations", "time_limit", "target", "bound", "interrupted"
]
PointKind: TypeAlias = Literal["stationary", "degenerate", "feasible"]
Contacts: TypeAlias = np.recarray[Any, np.dtype[np.record]]

_CONTACT = np.dtype([("kind", "U10"), ("ball", "i8"), ("other", "i8"), ("multiplier", "f8")])


def make_contacts(
    kind: ArrayLike = (), ball: ArrayLike = (), other: ArrayLike = (), multiplier: ArrayLike = ()
) -> Contacts:
    """A table of contacts from its columns; see `Result.contacts`."""
    contacts: Contacts = np.recarray(np.shape(ball), dtype=_CONTACT)
    for name, column in zip(_CONTACT.names or (), (kind, ball, other, multiplier), strict=True):
        contacts[name] = column
    return contacts


@dataclass(frozen=True, eq=False, repr=False)
class Packing:
    """Balls in a container. One that was read from a file may overlap: ask `verify`."""

    container: Polytope
    centers: Floats
    radii: Floats

    def __post_init__(self) -> None:
        dim = checks.instance("container", self.container, Polytope).dim
        # NaNs are let in, so that `verify` can report them.
        centers, radii = checks.balls(self.centers, self.radii, dim, finite=False)
        object.__setattr__(self, "centers", centers)
        object.__setattr__(self, "radii", radii)

    @property
    def volume(self) -> float:
        """The total volume of the balls (area in 2-D)."""
        return math.fsum(ball_volumes(self.radii, self.container.dim).tolist())

    @property
    def density(self) -> float:
        """The share of the container that is filled. Costly for a general polytope in high n."""
        return self.volume / self.container.volume

    # These reach into later layers, which import this module; hence the late imports.

    def save(self, path: str | PathLike[str], **options: Any) -> None:
        """Write the packing in the format that the suffix names; see docs/formats.md."""
        from malfatti.io.export import write_packing

        write_packing(self, path, **options)

    def plot(self, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the packing and return the axes; see docs/pictures.md."""
        from malfatti.plot.packing import plot_packing

        return plot_packing(self, ax, **options)

    def __repr__(self) -> str:
        from malfatti.display import packing_text

        return packing_text(self)

    def _repr_html_(self) -> str:
        from malfatti.display import packing_html

        return packing_html(self)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Packing):
    """A strictly feasible packing from a solver.

    `stop` says why the solver stopped and `point` what it found: "stationary" (a KKT point),
    "degenerate" (a KKT point with a ball of radius zero) or merely "feasible".

    `contacts` is a record array with a row for each constraint that carries force. `kind` is "wall"
    (`other` is the row of A), "pair" (`other` is the later ball), "min_radius" or "max_radius"
    (`other` is -1). `multiplier` belongs to the constraint as `Model` writes it.

    `history` has a row (seconds, value) for each improvement.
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
