"""What a plane shows of a packing: its projection onto two coordinates, or a slice along them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from malfatti.containers.container import Container, frame_of, geometry_of, periods_of
from malfatti.containers.shapes.images import images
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
    wraps: list[bool]  # for both coordinates; if either does, the region is a rectangle
    # Rows (radius, x, y) for obstacles that are projected. Those that are cut are in `region`.
    obstacles: Floats = field(default_factory=lambda: np.empty((0, 3)))


def in_range(packing: PackingLike) -> NDArray[np.bool_]:
    """Which balls have numbers that make sense. A packing from a file may hold others."""
    frame, radii = frame_of(packing.container), packing.radii
    reach = _FARTHEST * frame.scale * np.max(frame.upper - frame.lower)
    near = np.all(np.abs(packing.centers - frame.origin) < reach, axis=1)  # false for a NaN
    return np.asarray(near & (radii >= 0) & (radii < reach))


def drawable(packing: PackingLike) -> Ints:
    """The balls that have a shape, largest first."""
    balls = np.flatnonzero(in_range(packing) & (packing.radii > 0))
    return balls[np.argsort(-packing.radii[balls], kind="stable")]


def drawable_obstacles(container: Container) -> Floats:
    """A row (radius, centre) for each that is not plainly outside."""
    geometry = geometry_of(container)
    return geometry.walls.obstacles.table()[geometry.frame.obstacles_in_reach()]


def drawn_reach(packing: PackingLike, balls: Ints) -> Floats:
    """How far from the cell their images are drawn. A file's ball may be wider than many cells."""
    return np.minimum(packing.radii[balls] * (1 - 1e-9), periods_of(packing.container).shortest)


def with_images(packing: PackingLike, axes: Iterable[int]) -> tuple[Ints, Floats]:
    """The drawable balls and their centres in the cell, and then their images along these axes."""
    periods, balls = periods_of(packing.container), drawable(packing)
    inside = periods.wrapped(packing.centers[balls])
    rows, centers = images(periods, inside, drawn_reach(packing, balls), axes)
    return balls[rows], centers


def projection(packing: PackingLike, plane: list[int]) -> Shadow:
    container, (balls, centers) = packing.container, with_images(packing, plane)
    discs = balls, centers[:, plane], packing.radii[balls], _wraps(container, plane)
    if container.dim == 2:
        return Shadow(geometry_of(container).region(), *discs)
    obstacles = drawable_obstacles(container)[:, [0, 1 + plane[0], 1 + plane[1]]]
    return Shadow(geometry_of(container).projection(plane), *discs, obstacles)


def section(packing: PackingLike, plane: list[int], through: Floats) -> Shadow:
    geometry, periods = geometry_of(packing.container), periods_of(packing.container)
    frame = geometry.frame
    if not frame.compiled.clearance((through[None] - frame.origin) / frame.scale)[0] > 1e-9:
        raise checks.refuse("through", through, "a point inside the container")

    balls, centers = with_images(packing, range(len(through)))
    arms = centers - periods.wrapped(through[None])
    depths = np.linalg.norm(np.delete(arms, plane, axis=1), axis=1)
    # The cell's section is the same all along an axis that wraps, but is empty on a face.
    middle = through.copy()
    middle[periods.axes] = frame.origin[periods.axes]
    is_cut = depths < packing.radii[balls]
    balls, depths = balls[is_cut], depths[is_cut]
    return Shadow(
        geometry.section(plane, middle),
        balls,
        centers[is_cut][:, plane],
        np.sqrt(packing.radii[balls] ** 2 - depths**2),
        _wraps(packing.container, plane),
    )


def _wraps(container: Container, plane: list[int]) -> list[bool]:
    return [axis in periods_of(container).axes for axis in plane]
