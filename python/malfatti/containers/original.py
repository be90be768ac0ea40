"""What a container remembers of the file that it came from. No solver reads it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from malfatti.containers.maps import MapPlacement
from malfatti.containers.shapes.curves import Curve, affine
from malfatti.support.checks import Floats


class Page(NamedTuple):
    """The corners of an SVG drawing's page, in the container's coordinates."""

    lower: Floats
    upper: Floats
    pixels: float | None  # for each unit of length, where the page has no true size


class WrittenWalls(NamedTuple):
    """How walls of floats differ from those that a text gave in `digits`."""

    digits: list[str]
    outsets: list[Fraction]  # how far each lies beyond the written one,
    shift: list[Fraction]  # after all were moved by this


@dataclass(frozen=True, eq=False)
class Original:
    """It serves exports and pictures. It is no part of a container's identity, nor stored."""

    unit: str | None = None
    page: Page | None = None
    curves: tuple[Curve, ...] = ()  # the loops, if they were flattened to make the walls
    placement: MapPlacement | None = None
    written: WrittenWalls | None = None
    skipped: str = ""
    lines: Callable[[], list[Floats]] = list  # all that the file draws, as polylines

    def scaled(self, factor: float) -> "Original":
        """A container of another size has no place on the page or the map."""
        scaling = affine((factor, 0), (0, factor))
        return Original(self.unit, curves=tuple(curve.mapped(scaling) for curve in self.curves))

    def __getstate__(self) -> dict[str, Any]:
        """`lines` holds on to the whole parsed file."""
        return vars(replace(self, lines=list))
