"""The geometry of every container that is not a polytope, worked out from its walls alone."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from malfatti.containers import limits
from malfatti.containers.convex import programs, silhouettes
from malfatti.containers.convex.geometry import PolytopeGeometry
from malfatti.containers.convex.inequalities import from_inequalities
from malfatti.containers.convex.scaled_rows import ScaledRows
from malfatti.containers.frame import Frame
from malfatti.containers.geometry import Geometry
from malfatti.containers.shapes import wireframe
from malfatti.containers.shapes.farthest import farthest_point
from malfatti.containers.shapes.loops import extent_of
from malfatti.containers.shapes.region import Region
from malfatti.containers.shapes.sections import section
from malfatti.containers.volumes.cells import volume_by_cells
from malfatti.containers.volumes.line import free_length
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.segments import Segments
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support.checks import Floats
from malfatti.support.exact import exact_sum, round_down
from malfatti.support.rounding import EPS

_CHEAP_OBSTACLES = 5_000
_CHEAP_PAIRS = 100_000  # of walls that may meet
_MAX_TIGHT_DIM = 20  # a tight box takes two programs for each coordinate


class CurvedGeometry(Geometry):
    """`known` spares the search for the inscribed ball; see `_inscribed_ball`."""

    def __init__(self, walls: Walls, known: tuple[Floats, float, float] | None = None) -> None:
        limits.check_walls(walls.count)
        tables = walls.rounds.table(), walls.obstacles.table(), walls.segments.starts
        limits.check_table("the container", walls.rounds.count + walls.obstacles.count, walls.dim)
        if max(np.abs(table).max(initial=0.0) for table in tables) > limits.MAX_COORDINATE:
            raise limits.out_of_range()
        self.walls = walls
        planes = walls.planes.joined(_boxing_planes(walls))
        self.hull = PolytopeGeometry(from_inequalities(planes.A, planes.b))
        center, self.inradius, at_most = known or self._inscribed_ball()
        limits.check_size(self.inradius, float(np.abs(self.hull.extent()).max()))
        self.frame = self._frame_at(center, at_most)

    @property
    def cover(self) -> Geometry:
        return self._cover if self.walls.cover.count else self

    @cached_property
    def _cover(self) -> Geometry:
        return CurvedGeometry(replace(self.walls, segments=self.walls.cover, cover=Segments()))

    @cached_property
    def volume(self) -> float:
        walls = self.walls
        if walls.count == walls.segments.count:
            return float(walls.segments.area)
        if walls.dim <= 2:
            return free_length(walls) if walls.dim == 1 else self.region().area
        volume = volume_by_cells(self.frame, self.hull, cheaply=False)
        assert volume is not None
        return volume

    @cached_property
    def cheap_volume(self) -> float | None:
        if _is_crowded(self.frame.walls):
            return None
        if self.walls.dim <= 2:
            return self.volume
        try:
            return volume_by_cells(self.frame, self.hull, cheaply=True)
        except InputError:
            return None

    @property
    def is_box(self) -> bool:
        return self.walls.rounds.count + self.walls.segments.count == 0 and self.hull.is_box

    def extent(self) -> tuple[Floats, Floats]:
        return self._extent

    def stored(self) -> dict[str, Any]:
        return self.walls.stored()

    def region(self) -> Region:
        return self._region

    def edges(self) -> tuple[Floats, Floats]:
        frame, (edges, normals) = self.frame, self.hull.edges()
        edges, normals = wireframe.creases(frame, (edges - frame.origin) / frame.scale, normals)
        return frame.origin + frame.scale * edges, normals

    def contours(self, to_viewer: Floats) -> Floats:
        return self.frame.origin + self.frame.scale * wireframe.contours(self.frame, to_viewer)

    def projection(self, plane: list[int]) -> Region:
        walls = self.walls
        if not walls.rounds.count:
            return self.hull.projection(plane)
        if self._is_ball:
            ball = Walls.of(walls.dim, rounds=walls.rounds)
            return section(ball, self.hull.extent(), plane, walls.rounds.centers[0])
        return Region.polygon(silhouettes.projection(self.frame, plane, farthest_point))

    def section(self, plane: list[int], through: Floats) -> Region:
        planes, numbers = self.walls.planes, self.frame.wall_numbers
        rows = numbers[numbers < planes.count]  # the others are empty, repeated or far away
        walls = replace(self.walls, planes=Planes(planes.A[rows], planes.b[rows]))
        return section(walls, self.hull.extent(), plane, through)

    @property
    def _is_ball(self) -> bool:
        """But for obstacles."""
        return (self.walls.planes.count, self.walls.rounds.count) == (0, 1)

    @cached_property
    def _region(self) -> Region:
        return self.section([0, 1], self.frame.origin)

    @cached_property
    def _extent(self) -> tuple[Floats, Floats]:
        frame, dim, box = self.frame, self.walls.dim, np.array(self.hull.extent())
        if not self.walls.rounds.count or self._is_ball or not 1 < dim <= _MAX_TIGHT_DIM:
            return box[0], box[1]
        if dim == 2:
            return extent_of(self.region().outline)
        reach = [[farthest_point(frame, way * e) @ e for e in np.eye(dim)] for way in (-1, 1)]
        tight = frame.origin + frame.scale * np.array(reach)
        # Where the container reaches the hull's box, that has the better digits.
        lower, upper = np.where(np.abs(tight - box) > 1e-11 * np.ptp(box, axis=0).max(), tight, box)
        return lower, upper

    def _frame_at(self, origin: Floats, scale: float) -> Frame:
        walls, around = self.walls, self.hull.frame
        own = around.wall_numbers < walls.planes.count
        rows = around.wall_numbers[own]
        norms, moved = (
            walls.planes.norms[rows],
            Planes(walls.planes.A[rows], walls.planes.b[rows]).moved(origin, scale),
        )
        planes = Planes(around.walls.planes.A[own], moved.b / norms)
        curved = replace(walls, planes=Walls.of(walls.dim).planes).moved(origin, scale)
        numbers = np.append(rows, np.arange(walls.planes.count, walls.count))
        box = (
            around.origin - origin + around.scale * np.array([around.lower, around.upper])
        ) / scale
        return Frame(origin, scale, replace(curved, planes=planes), numbers, box[0], box[1])

    def _inscribed_ball(self) -> tuple[Floats, float, float]:
        """Its centre and radius, and a radius that no ball exceeds."""
        around, rounds = self.hull.frame, self.walls.rounds
        at_most = float(rounds.radii.min(initial=around.scale))
        center = around.origin.copy()
        if rounds.count:  # The middle of a round wall's box may be a rounding error off its axis.
            axes = slice(rounds.axes[smallest := rounds.radii.argmin()])
            center[axes] = rounds.centers[smallest, axes]
        if self._clearance(center) >= at_most * (1 - 4 * EPS):
            return center, at_most, at_most

        middle, widths = (around.lower + around.upper) / 2, around.upper - around.lower
        boxed = self._frame_at(
            around.origin + around.scale * middle, around.scale * float(widths.max()) / 2
        )
        point, radius, bracket = boxed.compiled.inscribed_ball()
        center = boxed.origin + boxed.scale * point
        if radius <= 1 / limits.MAX_THINNESS:
            raise self._no_room(center)
        if self.walls.convex:
            bracket = _inradius_of_tangents(boxed, point)
        at_most = min(at_most, boxed.scale * (bracket + 16 * EPS))
        return center, boxed.scale * radius, max(at_most, boxed.scale * radius)

    def _clearance(self, point: Floats) -> float:
        """Negative for any point of an outline, whose edges do not know their inside."""
        if self.walls.segments.count:
            return -1.0
        walls = np.flatnonzero(self.walls.scales)
        return float(self.walls.touch(walls, np.tile(point, (len(walls), 1)))[0].min())

    def _no_room(self, freest: Floats) -> InputError:
        if self.walls.convex:
            return limits.NoInterior("the container is empty: its walls leave no interior")
        if not self.walls.obstacles.count:
            return limits.too_thin(0.0, float(np.abs(self.hull.extent()).max()))
        CurvedGeometry(replace(self.walls, obstacles=Walls.of(self.walls.dim).obstacles))
        obstacles = self.walls.obstacles
        i = int(np.argmin(np.linalg.norm(obstacles.centers - freest, axis=1) - obstacles.radii))
        return InputError(
            f"the obstacles leave no room: the freest point found, {limits.show_point(freest)}, "
            f"is covered by obstacle {i} (counting from 0), of radius {obstacles.radii[i]:.6g} "
            f"at {limits.show_point(obstacles.centers[i])}"
        )


def _is_crowded(walls: Walls) -> bool:
    """Whether it takes long even to find where the round walls and obstacles meet the others."""
    centers, radii = walls.obstacles.centers, walls.obstacles.radii
    pairs = walls.rounds.count * walls.count + len(radii) ** 2
    if pairs > _CHEAP_PAIRS and 0 < len(radii) <= _CHEAP_OBSTACLES:
        from scipy.spatial import KDTree

        # Of two that meet, the larger finds the smaller.
        near = KDTree(centers).query_ball_point(centers, 2 * radii, return_length=True)
        pairs += int(np.sum(near)) - len(radii) ** 2
    return pairs > _CHEAP_PAIRS


def _boxing_planes(walls: Walls) -> Planes:
    """Planes along the axes that hold the round walls and the outline, rounded outward."""
    upper, lower = np.full((2, walls.dim), np.inf)  # the latter negated
    if walls.segments.count:
        upper, lower = walls.segments.starts.max(axis=0), -walls.segments.starts.min(axis=0)
    for center, radius, axes in zip(
        walls.rounds.centers, walls.rounds.radii, walls.rounds.axes, strict=True
    ):
        for ends, middles in ((upper, center), (lower, -center)):
            reach = [-round_down(-x) for x in exact_sum(middles[:axes], np.full(axes, radius))]
            ends[:axes] = np.minimum(ends[:axes], reach)
    rows, offsets = np.vstack([0.0 - np.eye(walls.dim), np.eye(walls.dim)]), np.append(lower, upper)
    return Planes(rows[np.isfinite(offsets)], offsets[np.isfinite(offsets)])


def _inradius_of_tangents(frame: Frame, point: Floats) -> float:
    """Convex walls lie within their tangent planes. At the best point, that loses nothing."""
    walls = np.arange(frame.walls.count)
    distances, outward = frame.walls.touch(walls, np.tile(point, (len(walls), 1)))
    box = np.vstack([-np.eye(len(point)), np.eye(len(point))])
    ends = np.append(point - frame.lower, frame.upper - point)
    return programs.inscribed_ball(
        ScaledRows(np.vstack([outward, box]), np.append(distances, ends))
    )[1]
