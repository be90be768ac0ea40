"""The box of a simulation file, and the words that say what the box alone cannot."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.containers.rounds import Ball, Cylinder
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.writers.feasible_digits import as_written, digit_errors

# A cylinder or a ball follows from its bounding box. Of any other container that is all there is.
Shape: TypeAlias = Literal["box", "cylinder", "ball", "other"]


class Simulation(NamedTuple):
    """In three dimensions: circles lie at z = 0, in a slab as thick as the largest."""

    centers: Floats
    radii: Floats
    lower: list[float]
    upper: list[float]
    wraps: list[bool]
    dim: int
    notes: dict[str, str]

    @property
    def note(self) -> str:
        return " ".join(f"{key}={value}" for key, value in self.notes.items())


def simulation_of(packing: PackingLike, unit: str | None) -> Simulation:
    """The balls are feasible also in the box as it is written, and as diameters."""
    container, dim = packing.container, packing.container.dim
    box = np.array(geometry_of(container).extent()) + 0.0
    blur = digit_errors(box).sum() + digit_errors(2 * packing.radii)
    centers, radii = as_written(packing, np.zeros(dim), blur)
    wraps = [axis in periods_of(container).axes for axis in range(3)]
    if dim == 2:
        half = radii.max(initial=0) or container.inradius
        centers = np.column_stack([centers, np.zeros(len(radii))])
        box = np.column_stack([box, [-half, half]])
    gaps = {"spacing": packing.spacing, "margin": packing.margin}
    notes = {"container": _shape(container), "dimension": str(dim)}
    notes |= {name: repr(gap) for name, gap in gaps.items() if gap}
    notes |= {"unit": unit} if unit else {}
    return Simulation(centers, radii, box[0].tolist(), box[1].tolist(), wraps, dim, notes)


def _shape(container: Container) -> str:
    geometry = geometry_of(container)
    shape: Shape = "other"
    if isinstance(container, Cylinder):
        shape = "cylinder"
    elif isinstance(container, Ball) and not container.center.any():
        shape = "ball"
    elif geometry.is_box and not geometry.walls.obstacles.count:
        shape = "box"
    return shape


def lines_of(template: str, *columns: np.ndarray) -> str:
    """A line for each ball. `{!r}` gives the shortest digits that read back as the same float."""
    return "".join(map(template.format, *(column.tolist() for column in columns)))
