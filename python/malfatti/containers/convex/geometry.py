"""The geometry of a polytope."""

from functools import cached_property
from typing import Any

import numpy as np

from malfatti.containers.convex import measures, silhouettes
from malfatti.containers.convex.inequalities import box_ranges
from malfatti.containers.convex.scaled_rows import CheckedPolytope
from malfatti.containers.geometry import Geometry
from malfatti.containers.shapes.region import Region
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support.checks import Floats


class PolytopeGeometry(Geometry):
    """`recipe` is the constructor and its argument, so that a saved one comes back the same."""

    def __init__(self, shape: CheckedPolytope, recipe: tuple[str, Any] | None = None) -> None:
        self._shape, self._recipe = shape, recipe
        self.walls, self.frame = (
            Walls.of(shape.A.shape[1], planes=Planes(shape.A, shape.b)),
            shape.frame,
        )
        self.inradius, self.hull = shape.frame.scale, self

    @cached_property
    def vertices(self) -> Floats:
        known = self._shape.vertices
        return measures.vertices(self._shape) if known is None else known

    @cached_property
    def volume(self) -> float:
        known = self._shape.volume
        return measures.volume(self.frame) if known is None else known

    @property
    def cheap_volume(self) -> float | None:
        if self._shape.volume is None and not measures.volume_is_cheap(self.frame):
            return None
        try:
            return self.volume
        except InputError:
            return None

    @property
    def is_box(self) -> bool:
        return box_ranges(self._shape.A, self._shape.b) is not None

    def extent(self) -> tuple[Floats, Floats]:
        frame = self.frame
        if (ranges := box_ranges(self._shape.A, self._shape.b)) is not None:
            return ranges[:, 0], ranges[:, 1]
        if self._shape.vertices is not None or len(frame.origin) <= 3:
            return self.vertices.min(axis=0), self.vertices.max(axis=0)
        return frame.origin + frame.scale * frame.lower, frame.origin + frame.scale * frame.upper

    def stored(self) -> dict[str, Any]:
        if self._recipe is None:
            return self.walls.stored()
        constructor, argument = self._recipe
        return self.walls.stored() | {constructor: np.asarray(argument).tolist()}

    def region(self) -> Region:
        return Region.polygon(self.vertices)

    def edges(self) -> tuple[Floats, Floats]:
        return silhouettes.edges(self.vertices)

    def contours(self, to_viewer: Floats) -> Floats:
        return np.empty((0, 2, 3))

    def projection(self, plane: list[int]) -> Region:
        return Region.polygon(
            silhouettes.projection(self.frame, plane, silhouettes.farthest_vertex)
        )

    def section(self, plane: list[int], through: Floats) -> Region:
        return Region.polygon(silhouettes.section(self.frame, plane, through))
