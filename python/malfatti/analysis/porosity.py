"""The share of free room on surfaces at rising distances from a wall."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from malfatti.containers.container import frame_of, geometry_of
from malfatti.containers.frame import Frame
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints

_DEPTH = 6  # diameters, by which a wall's layers have died away
_END_EFFECT = 4  # diameters that are left out at a bed's floor and top
_NODES = 16
_SAMPLES = 500_000


class PorosityProfile(NamedTuple):
    distance: Floats
    porosity: Floats


def porosity_profile(
    packing: Packing, centers: Floats, axis: int | str | None, reach: float | None, bins: int
) -> PorosityProfile:
    """`centers` are in the frame and in the cell. The distances are the middles of the bins."""
    geometry, frame = geometry_of(packing.container), frame_of(packing.container)
    walls, radii, dim = frame.walls, packing.radii / frame.scale, centers.shape[1]
    if axis is None and not walls.count:
        raise InputError(
            "a porosity profile is measured from a wall, and this periodic box has none; give an "
            "axis to measure along it"
        )
    sides, diameter = frame.upper - frame.lower, mean_diameter(radii, dim)
    is_plain = walls.obstacles.count + walls.segments.count == 0
    is_box = is_plain and geometry.is_box
    is_cylinder = is_plain and walls.rounds.axes.tolist() == [2] and dim == 3
    is_cylinder = is_cylinder and not walls.planes.A[:, :2].any()
    if axis is not None:
        axis = checks.axis("axis", axis, dim)
        if not (is_box or (is_cylinder and axis == 2)):
            raise InputError(
                "a porosity profile along an axis needs a box, or a cylinder's own axis"
            )
        deepest = float(sides[axis])
    elif is_cylinder:
        deepest = float(walls.rounds.radii[0])
    else:
        deepest = min(geometry.widest_margin / frame.scale, float(sides.max()))
    if reach is not None:
        deepest = min(deepest, checks.number("reach", reach, positive=True) / frame.scale)
    elif axis is None and diameter:
        deepest = min(deepest, _DEPTH * diameter)
    depths = (np.arange(bins) + 0.5) * deepest / bins

    if axis is not None:
        section = packing.container.volume ** (1 / dim) / frame.scale
        solid = _on_planes(frame, centers, radii, axis, depths) * sides[axis] / section**dim
    elif is_cylinder:
        solid = _on_cylinders(frame, centers, radii, depths, diameter)
    elif is_box and walls.periods.count == dim - 1:
        across = int(np.setdiff1d(np.arange(dim), walls.periods.axes)[0])
        both = _on_planes(frame, centers, radii, across, np.append(depths, sides[across] - depths))
        solid = both.reshape(2, -1).mean(axis=0) * sides[across] / np.prod(sides)
    elif walls.count == 1 and walls.rounds.axes.tolist() == [dim] and dim > 1:
        solid = _on_spheres(frame, centers, radii, depths)
    else:
        solid = _sampled(frame, centers, radii, deepest, bins)
    return PorosityProfile(depths * frame.scale, np.maximum(1 - solid, 0.0))


def mean_diameter(radii: Floats, dim: int) -> float:
    """Sauter's: that of equal balls with the same surface for their volume. 0 if there is none."""
    if not radii.any():
        return 0.0
    return float(2 * np.average(radii, weights=(radii / radii.max()) ** (dim - 1)))


def _sums(
    places: Floats, radii: Floats, levels: Floats, measure: Callable[[Ints, float], Floats]
) -> Floats:
    """For each level, the sum of `measure` over the balls that it cuts."""
    near = np.flatnonzero((places + radii > levels.min()) & (places - radii < levels.max()))
    places, radii = places[near], radii[near]
    return np.array([measure(near[np.abs(places - at) < radii], at).sum() for at in levels])


def _on_planes(frame: Frame, centers: Floats, radii: Floats, axis: int, depths: Floats) -> Floats:
    """The area within the balls of each plane, at these depths from the lower face."""
    heights, dim = centers[:, axis] - frame.lower[axis], centers.shape[1]
    if axis in frame.walls.periods.axes:
        side = frame.walls.periods.sides[axis]
        heights, radii = np.add.outer([0, -side, side], heights).ravel(), np.tile(radii, 3)

    def discs(balls: Ints, depth: float) -> Floats:
        cut = np.sqrt(np.maximum(radii[balls] ** 2 - (heights[balls] - depth) ** 2, 0))
        return ball_volumes(cut, dim - 1) if dim > 1 else np.ones(len(cut))

    return _sums(heights, radii, depths, discs)


def _half_angles(offsets: Floats, radii: Floats, level: float) -> Floats:
    """Of the arc of the circle of radius `level` about the origin that lies within each disc."""
    room = np.maximum(radii**2 - (offsets - level) ** 2, 0)
    return np.asarray(2 * np.arcsin(np.sqrt(room / np.maximum(4 * offsets * level, room + 1e-300))))


def _on_spheres(frame: Frame, centers: Floats, radii: Floats, depths: Floats) -> Floats:
    from scipy.special import betainc

    wall, half = frame.walls.rounds, (centers.shape[1] - 1) / 2
    offsets = np.linalg.norm(centers - wall.centers[0], axis=1)

    def caps(balls: Ints, level: float) -> Floats:
        angles = _half_angles(offsets[balls], radii[balls], level)
        return np.asarray(betainc(half, half, np.sin(angles / 2) ** 2))

    return _sums(offsets, radii, wall.radii[0] - depths, caps)


def _on_cylinders(
    frame: Frame, centers: Floats, radii: Floats, depths: Floats, diameter: float
) -> Floats:
    """Between the ends of the bed, which need not fill the cylinder, less their own layers.

    The area within a ball is an integral of upright chords over an angle. A sine as the variable
    makes it smooth where the chords vanish, so that few Gauss nodes suffice.
    """
    wall, heights = frame.walls.rounds, centers[:, 2]
    offsets = np.linalg.norm((centers - wall.centers[0])[:, :2], axis=1)
    low, high, length = -np.inf, np.inf, frame.upper[2] - frame.lower[2]
    if diameter and not frame.walls.periods.count:
        low, high = (heights - radii).min(), (heights + radii).max()
        end = min(_END_EFFECT * diameter, (high - low) / 4)
        low, high, length = low + end, high - end, high - low - 2 * end
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    phases = (nodes + 1) * np.pi / 4
    weights = weights * np.cos(phases) * np.pi / 4

    def patches(balls: Ints, level: float) -> Floats:
        offset, radius, height = offsets[balls, None], radii[balls, None], heights[balls, None]
        widest = _half_angles(offset, radius, level)
        aside = 4 * offset * level * np.sin(widest * np.sin(phases) / 2) ** 2
        half = np.sqrt(np.maximum(radius**2 - (offset - level) ** 2 - aside, 0))
        chords = np.maximum(np.minimum(height + half, high) - np.maximum(height - half, low), 0)
        return np.asarray(widest * chords @ weights / (np.pi * length))

    return _sums(offsets, radii, wall.radii[0] - depths, patches)


def _sampled(frame: Frame, centers: Floats, radii: Floats, deepest: float, bins: int) -> Floats:
    """The share of random points in each layer that a ball covers."""
    points = frame.compiled.sample(_SAMPLES if centers.shape[1] <= 3 else _SAMPLES // 10, 0)
    layers = (frame.compiled.clearance(points) / deepest * bins).astype(np.int64)
    points, layers = points[layers < bins], layers[layers < bins]
    near = frame.compiled.clearance(centers) - radii < deepest
    pairs = frame.walls.periods.near_pairs(
        np.vstack([points, centers[near]]), np.append(np.zeros(len(points)), radii[near])
    )
    covered = np.unique(pairs.first[(pairs.first < len(points)) & (pairs.second >= len(points))])
    totals = np.bincount(layers, minlength=bins)
    return np.bincount(layers[covered], minlength=bins) / np.where(totals, totals, np.nan)
