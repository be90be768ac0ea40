"""The geometry of every container that is not a polytope, worked out from its walls alone."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from malfatti.containers import limits
from malfatti.containers.convex import programs
from malfatti.containers.convex.geometry import PolytopeGeometry
from malfatti.containers.convex.inequalities import from_inequalities
from malfatti.containers.convex.scaled_rows import ScaledRows
from malfatti.containers.frame import Frame
from malfatti.containers.geometry import Geometry
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats
from malfatti.support.exact import exact_sum, round_down, signed_area
from malfatti.support.rounding import EPS


class CurvedGeometry(Geometry):
    def __init__(self, walls: Walls) -> None:
        limits.check_walls(walls.count)
        tables = walls.rounds.table(), walls.obstacles.table(), walls.segments.starts
        limits.check_table("the container", walls.rounds.count + walls.obstacles.count, walls.dim)
        if max(np.abs(table).max(initial=0.0) for table in tables) > limits.MAX_COORDINATE:
            raise limits.out_of_range()
        self.walls = walls
        planes = walls.planes.joined(_boxing_planes(walls))
        self.hull = PolytopeGeometry(from_inequalities(planes.A, planes.b))
        center, self.inradius, at_most = self._inscribed_ball()
        limits.check_size(self.inradius, float(np.abs(self.extent()).max()))
        self.frame = self._frame_at(center, at_most)

    @cached_property
    def volume(self) -> float:
        walls = self.walls
        if walls.count == walls.segments.count:
            return float(sum(map(signed_area, walls.segments.rings)))
        if walls.count == walls.rounds.count == 1:
            return float(ball_volumes(walls.rounds.radii, walls.dim)[0])
        raise InputError("cannot compute the container's volume")

    @property
    def cheap_volume(self) -> float | None:
        try:
            return self.volume
        except InputError:
            return None

    @property
    def is_box(self) -> bool:
        return self.walls.rounds.count + self.walls.segments.count == 0 and self.hull.is_box

    def extent(self) -> tuple[Floats, Floats]:
        return self.hull.extent()

    def stored(self) -> dict[str, Any]:
        return self.walls.stored()

    def outline(self) -> Floats:
        return self.hull.outline()

    def edges(self) -> tuple[Floats, Floats]:
        return self.hull.edges()

    def projection(self, plane: list[int]) -> Floats:
        return self.hull.projection(plane)

    def section(self, plane: list[int], through: Floats) -> Floats:
        return self.hull.section(plane, through)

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
            return limits.too_thin(0.0, float(np.abs(self.extent()).max()))
        CurvedGeometry(replace(self.walls, obstacles=Walls.of(self.walls.dim).obstacles))
        obstacles = self.walls.obstacles
        i = int(np.argmin(np.linalg.norm(obstacles.centers - freest, axis=1) - obstacles.radii))
        return InputError(
            f"the obstacles leave no room: the freest point found, {limits.show_point(freest)}, "
            f"is covered by obstacle {i} (counting from 0), of radius {obstacles.radii[i]:.6g} "
            f"at {limits.show_point(obstacles.centers[i])}"
        )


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
