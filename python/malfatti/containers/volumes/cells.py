"""A container as a sum and difference of convex cells, each within at most one sphere.

The planes in which spheres meet divide their intersection, and likewise their union, into cells
where only one of them matters. The container is its convex part, less the share of that which each
obstacle's cell takes. Most cells have a closed form; in space, the others are integrated.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from malfatti.containers.frame import Frame
from malfatti.containers.geometry import Geometry
from malfatti.containers.shapes import heaps
from malfatti.containers.shapes.meetings import radical_planes
from malfatti.containers.volumes.closed_forms import closed_form
from malfatti.containers.volumes.slicing import sliced_volume
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints

_GRAZING = 1e-9  # of a radius; a cap this low holds less than 1e-17 of its ball
_CHEAP_CROSSINGS = 500  # of an obstacle with a wall or another
_CHEAP_SLICED_WALLS = 40  # over all the cells that are integrated


def volume_by_cells(frame: Frame, hull: Geometry, *, cheaply: bool) -> float | None:
    """In three or more dimensions. None if it is wanted `cheaply` and is not to be had so."""
    walls, dim = frame.walls, len(frame.origin)
    corners = np.maximum(walls.rounds.centers - frame.lower, frame.upper - walls.rounds.centers)
    reach = np.linalg.norm(
        corners * walls.rounds.curved_axes(np.arange(walls.rounds.count)), axis=1
    )
    rounds = walls.rounds.only(reach > walls.rounds.radii)
    around = 0.0 if rounds.count else hull.cheap_volume if cheaply else hull.volume
    near = frame.obstacles_in_reach()
    near, obstacle, wall = _crossings(frame, near)
    if around is None or (cheaply and len(wall) > _CHEAP_CROSSINGS):
        return None

    cells = [(1, cell) for cell in _one_sphere_each(walls.planes, rounds)] if rounds.count else []
    crossing, firsts = np.unique(obstacle, return_index=True)
    for each, crossed in zip(crossing.tolist(), np.split(wall, firsts)[1:], strict=True):
        cells += [(-1, cell) for cell in _cells_of_obstacle(walls, each, crossed)]
    whole = ball_volumes(frame.scale * walls.obstacles.radii[np.setdiff1d(near, crossing)], dim)

    terms, to_slice = [around, *(-whole).tolist()], []
    for sign, cell in cells:
        if (known := closed_form(cell, frame.scale)) is None:
            to_slice.append((sign, cell))
        else:
            terms.append(sign * known)
    if cheaply and sum(cell.count for _, cell in to_slice) > _CHEAP_SLICED_WALLS:
        return None
    if to_slice and dim > 3:
        raise InputError(
            f"cannot compute the container's volume: in dimension {dim}, that needs round walls "
            "and obstacles from which the other walls cut only caps that do not overlap"
        )
    # Multiplied in turn, since a power that overflows would raise.
    cube = frame.scale * frame.scale * frame.scale
    terms += [
        sign * cube * sliced_volume(cell, frame.lower, frame.upper) for sign, cell in to_slice
    ]
    return math.fsum(terms) if all(map(math.isfinite, terms)) else math.inf


def _crossings(frame: Frame, near: Ints) -> tuple[Ints, Ints, Ints]:
    """The obstacles that count; and in order, each with the other walls that it reaches beyond."""
    walls, counted = frame.walls, near
    centers, radii = walls.obstacles.centers[near], walls.obstacles.radii[near]
    first_obstacle, reach = walls.planes.count + walls.rounds.count, radii * (1 - _GRAZING)
    if heaps.is_heap(centers, radii):
        shown, own, other = heaps.neighbours(centers, radii)
        meet = np.linalg.norm(centers[own] - centers[other], axis=1) < reach[own] + radii[other]
        found, wall = frame.without_obstacles.compiled.near(centers[shown], reach[shown]).T
        found = np.append(shown[found], own[meet])
        wall, counted = np.append(wall, first_obstacle + near[other[meet]]), near[shown]
    else:
        found, wall = frame.compiled.near(centers, reach).T
    kept = np.flatnonzero(wall != first_obstacle + near[found])
    kept = kept[np.argsort(found[kept], kind="stable")]
    return counted, near[found[kept]], wall[kept]


def _cells_of_obstacle(walls: Walls, obstacle: int, crossed: Ints) -> Iterator[Walls]:
    """Its part within the walls that no other obstacle answers for."""
    first_round, first_obstacle = walls.planes.count, walls.planes.count + walls.rounds.count
    others = crossed[crossed >= first_obstacle] - first_obstacle
    own = _sides(walls.obstacles, obstacle, others, way=1)
    if own is not None:
        flat = crossed[crossed < first_round]
        rounds = walls.rounds.only(
            np.setdiff1d(crossed[crossed < first_obstacle], flat) - first_round
        )
        yield from _one_sphere_each(
            own.joined(Planes(walls.planes.A[flat], walls.planes.b[flat])),
            rounds.joined(walls.obstacles.only(np.array([obstacle]))),
        )


def _one_sphere_each(planes: Planes, rounds: Rounds) -> Iterator[Walls]:
    """Cells that make up what lies within all these walls."""
    dim = planes.A.shape[1]
    spheres, cylinders = np.flatnonzero(rounds.axes == dim), np.flatnonzero(rounds.axes < dim)
    cell = Walls.of(dim, planes=planes, rounds=rounds)
    if not len(spheres):
        yield cell
    for sphere in spheres.tolist():
        if (own := _sides(rounds, sphere, spheres[spheres != sphere], way=-1)) is not None:
            kept = rounds.only(np.append(sphere, cylinders))
            yield replace(cell, planes=planes.joined(own), rounds=kept)


def _sides(spheres: Rounds, own: int, others: Ints, way: int) -> Planes | None:
    """Where a ball holds the others (`way` is 1) or lies within them (-1). None if nowhere."""
    arms: Floats = spheres.centers[others] - spheres.centers[own]
    radius, radii = spheres.radii[own], spheres.radii[others]
    concentric = np.linalg.norm(arms, axis=1) <= 1e-15 * radius
    loses = np.where(radii == radius, others < own, way * (radii - radius) > 0)
    if np.any(concentric & loses):
        return None
    normals, offsets = radical_planes(arms[~concentric], radius, radii[~concentric])
    return Planes(way * normals, way * (offsets + normals @ spheres.centers[own]))
