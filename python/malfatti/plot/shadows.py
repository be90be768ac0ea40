"""What a plane shows of a packing: its projection onto two coordinates, or a slice along them."""

from dataclasses import dataclass, field

import numpy as np

from malfatti.containers.container import Container, frame_of, geometry_of
from malfatti.containers.shapes.region import Region
from malfatti.protocols import PackingLike
from malfatti.support import checks
from malfatti.support.checks import Floats, Ints

_FARTHEST = 1e9  # in widths of the container; limits of the axes must not overflow


@dataclass(frozen=True)
class Shadow:
    region: Region
    balls: Ints  # the ball behind each disc
    centers: Floats
    radii: Floats
    # Rows (radius, x, y) for obstacles that are projected. Those that are cut are in `region`.
    obstacles: Floats = field(default_factory=lambda: np.empty((0, 3)))


def drawable(packing: PackingLike) -> Ints:
    """The balls that have a shape, largest first. A packing from a file may hold others."""
    frame, radii = frame_of(packing.container), packing.radii
    reach = _FARTHEST * frame.scale * np.max(frame.upper - frame.lower)
    near = np.all(np.abs(packing.centers - frame.origin) < reach, axis=1)  # false for a NaN
    balls = np.flatnonzero(near & (radii > 0) & (radii < reach))
    return balls[np.argsort(-radii[balls], kind="stable")]


def drawable_obstacles(container: Container) -> Floats:
    """A row (radius, centre) for each that is not plainly outside."""
    geometry = geometry_of(container)
    return geometry.walls.obstacles.table()[geometry.frame.obstacles_in_reach()]


def projection(packing: PackingLike, plane: list[int]) -> Shadow:
    container, balls = packing.container, drawable(packing)
    discs = balls, packing.centers[balls][:, plane], packing.radii[balls]
    if container.dim == 2:
        return Shadow(geometry_of(container).region(), *discs)
    obstacles = drawable_obstacles(container)[:, [0, 1 + plane[0], 1 + plane[1]]]
    return Shadow(geometry_of(container).projection(plane), *discs, obstacles)


def section(packing: PackingLike, plane: list[int], through: Floats) -> Shadow:
    geometry, balls = geometry_of(packing.container), drawable(packing)
    frame = geometry.frame
    if not frame.compiled.clearance((through[None] - frame.origin) / frame.scale)[0] > 1e-9:
        raise checks.refuse("through", through, "a point inside the container")

    depths = np.linalg.norm(np.delete(packing.centers[balls] - through, plane, axis=1), axis=1)
    is_cut = depths < packing.radii[balls]
    balls, depths = balls[is_cut], depths[is_cut]
    return Shadow(
        geometry.section(plane, through),
        balls,
        packing.centers[balls][:, plane],
        np.sqrt(packing.radii[balls] ** 2 - depths**2),
    )
