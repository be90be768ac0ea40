"""A container in its solver frame, with every rounding error pushed outward.

`Frame` is rounded, so nothing may be proven from it. Here its origin and scale are taken as exact
by definition, and the walls are derived again from those the user gave. See docs/bounds.md.
"""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from malfatti.bounds.clearance import Clearance
from malfatti.bounds.duality import certify_box, certify_inradius
from malfatti.bounds.outline_measures import OutlineMeasures, hull_planes
from malfatti.containers.frame import Frame
from malfatti.containers.geometry import Geometry
from malfatti.containers.walls.rounds import Rounds
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS, TINY

_OFFSET_BITS = 42
_RANGE = 1e100  # lengths in the frame between its inverse and itself can be squared


@dataclass(frozen=True, eq=False)
class Enclosure:
    """What holds exactly for each ball that keeps a distance `depth` from the container's walls.

    With centre `origin + scale * z` and radius `scale * r`: `normals @ z + r <= offsets`,
    `lower + r <= z <= upper - r` and `r <= inradius`, and it keeps to `rounds` and `obstacles`.
    """

    origin: Floats
    scale: float
    normals: Floats
    offsets: Floats
    own: NDArray[
        np.bool
    ]  # the planes that are walls; the others only box round walls or an outline
    rounds: Rounds
    obstacles: Rounds
    outline: OutlineMeasures | None
    lower: Floats
    upper: Floats
    inradius: float
    depth: float = 0.0

    @property
    def dim(self) -> int:
        return len(self.origin)

    @property
    def reach(self) -> Floats:
        """The largest size of each coordinate."""
        return np.maximum(self.upper, -self.lower)

    def gap(self, length: float) -> float:
        """A spacing or margin in the frame, rounded down, and cut to what already rules out two
        balls."""
        gap = min(length / self.scale * (1 - 2 * EPS), 2 * math.hypot(*(self.upper - self.lower)))
        return gap if gap > 1 / _RANGE else 0.0

    def inset(self, depth: float) -> "Enclosure":
        """With the walls moved in by `depth`, or out if that is negative."""
        if depth == 0:
            return self
        # The normals are of unit length only up to rounding.
        step = depth - (self.dim + 8) * EPS * abs(depth)

        def less(lengths: Floats) -> Floats:
            """Still positive, as the origin must stay inside."""
            return np.maximum((lengths - step) * (1 + 2 * EPS), EPS)

        sizes = self.obstacles.radii + step
        return replace(
            self,
            offsets=less(self.offsets),
            rounds=replace(self.rounds, radii=less(self.rounds.radii)),
            obstacles=replace(self.obstacles, radii=np.nextafter(sizes, -np.inf)),
            lower=-less(-self.lower),
            upper=less(self.upper),
            inradius=float(less(np.array(self.inradius))),
            depth=math.nextafter(self.depth + step, -math.inf),
        )


# Keyed on the geometry itself: containers that are equal may still have different frames.
@functools.lru_cache(maxsize=8)
def enclose(geometry: Geometry) -> Enclosure:
    frame, walls = geometry.frame, geometry.walls
    normals, offsets, lower, upper = _planes_and_box(geometry)
    own = geometry.hull.frame.wall_numbers < walls.planes.count
    outline = None
    if walls.segments.count:
        outline = OutlineMeasures.of(walls.segments, frame.scale)
        around, levels = hull_planes(frame.walls.segments.starts)
        normals, offsets = np.vstack([normals, around]), np.append(offsets, levels)
        own = np.append(own, np.zeros(len(levels), bool))
    rounds, obstacles = _in_frame(walls.rounds, frame), _in_frame(walls.obstacles, frame)
    enclosure = Enclosure(
        frame.origin,
        frame.scale,
        normals,
        offsets,
        own,
        rounds,
        obstacles,
        outline,
        lower,
        upper,
        math.inf,
    )
    inradius = _convex_inradius(enclosure)
    if not walls.convex:
        inradius = min(inradius, _widest_ring(rounds, obstacles))
        inradius = Clearance(frame, lower, upper).largest(known=inradius)
    return replace(enclosure, inradius=inradius * (1 + 4 * EPS))


def round_up(values: Floats) -> Floats:
    """Onto a coarser grid, so that walls which are mirror images end up with the same offset."""
    mantissas, exponents = np.frexp(values * (1 + 4 * EPS))
    rounded: Floats = np.ldexp(np.ceil(np.ldexp(mantissas, _OFFSET_BITS)), exponents - _OFFSET_BITS)
    return rounded


def _planes_and_box(geometry: Geometry) -> tuple[Floats, Floats, Floats, Floats]:
    """Of the polytope that holds the container."""
    frame, planes, dim = geometry.frame, geometry.hull.walls.planes, geometry.walls.dim
    # Leaving rows out only enlarges the container, and powers of two scale the rest exactly.
    kept = geometry.hull.frame.wall_numbers
    rows, limits = planes.A[kept], planes.b[kept]
    exponents = np.frexp(np.abs(rows).max(axis=1))[1]
    rows, limits = np.ldexp(rows, -exponents[:, None]), np.ldexp(limits, -exponents)
    lengths = np.linalg.norm(rows, axis=1)
    normals = rows / lengths[:, None]

    error = (dim + 8) * EPS
    cancellation = error * (np.abs(limits) + np.abs(rows) @ np.abs(frame.origin))
    offsets = (limits - rows @ frame.origin + cancellation) / lengths / frame.scale

    sides = certify_box(normals, offsets, np.concatenate([frame.upper, -frame.lower]))
    upper, lower = sides[:dim], -sides[dim:]
    offsets = round_up(offsets + error * (np.abs(normals) @ np.maximum(upper, -lower)))
    return normals, offsets, lower, upper


def _in_frame(given: Rounds, frame: Frame) -> Rounds:
    """Without those too far or too large to be squared, which only enlarges the container."""
    moved = given.moved(frame.origin, frame.scale)
    centers = moved.centers * given.curved_axes(np.arange(given.count))
    sizes = np.abs(centers).sum(axis=1) + moved.radii
    errors = 4 * EPS * sizes + TINY
    radii = moved.radii + errors if given.inside else moved.radii - errors
    kept = sizes < _RANGE
    return Rounds(centers[kept], radii[kept], given.axes[kept], given.inside)


def _convex_inradius(enclosure: Enclosure) -> float:
    """A round wall lies within its tangent planes; at the inscribed ball that loses nothing."""
    rounds, reach = enclosure.rounds, enclosure.reach
    arms = np.linalg.norm(rounds.centers, axis=1)
    off_center = arms > 1 / _RANGE
    tangents = -rounds.centers[off_center] / arms[off_center, None]
    errors = 2 * (enclosure.dim + 8) * EPS * (rounds.radii + arms)
    levels = (rounds.radii - arms + errors)[off_center]
    normals, offsets = (
        np.vstack([enclosure.normals, tangents]),
        np.append(enclosure.offsets, levels),
    )
    narrowest = np.append((enclosure.upper - enclosure.lower) / 2, rounds.radii).min()
    return min(certify_inradius(normals, np.maximum(offsets, EPS), reach), float(narrowest))


def _widest_ring(rounds: Rounds, obstacles: Rounds) -> float:
    """A ball within a sphere and outside an obstacle has 2r <= R + |c - c'| - R'."""
    dim, widest = rounds.centers.shape[1], math.inf
    if obstacles.count and len(spheres := np.flatnonzero(rounds.axes == dim)):
        sphere = spheres[rounds.radii[spheres].argmin()]
        spans = rounds.radii[sphere] + np.linalg.norm(
            obstacles.centers - rounds.centers[sphere], axis=1
        )
        widest = float(np.min(spans * (1 + (dim + 8) * EPS) - obstacles.radii)) / 2
    return widest
