"""The turns and reflections that map both the balls and the container onto themselves."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from malfatti.analysis.rattlers import Mask
from malfatti.containers.container import geometry_of
from malfatti.containers.geometry import Geometry
from malfatti.packing import Packing
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_SAMPLES = 2_000
_FIRST_LOOK = 16  # balls, on which nearly every false candidate fails
_MAX_FACTORS = 120  # the largest group that is not a family about one axis


class PointGroup(NamedTuple):
    name: str
    center: Floats  # in the user's units
    matrices: Floats  # (g, n, n); of a continuous group only some


def point_group(packing: Packing, held: Mask, gap: float) -> PointGroup:
    """Up to three dimensions. Rattlers need only land within a radius of a rattler of their size.

    Every symmetry fixes the mean of the held centres, and is known by where it takes n - 1
    landmarks and by its handedness. Each such candidate is tried on the balls and on the walls.
    """
    from scipy.spatial import KDTree

    geometry, dim = geometry_of(packing.container), packing.container.dim
    frame, held = geometry.frame, held | ~held.any()
    centers, radii = frame.to_frame(packing.centers, packing.radii)
    tolerance = max(min(10 * gap, 0.1) * radii.max(), 1e-9, 1e3 * EPS * frame.reach)
    middle = centers[held].mean(axis=0)
    arms, (marks, sure) = centers - middle, _landmarks(geometry, middle)
    marks, sure = np.vstack([arms[held], marks]), np.append(held[held], sure)
    anchors = _anchors(marks, sure, tolerance)
    if len(anchors) < dim - 1 and not held.all():  # Only the rattlers break a continuous symmetry.
        return point_group(packing, np.ones_like(held), gap)

    # Sizes are one more coordinate, stretched for rattlers so that they must still agree closely.
    slack = np.where(held, tolerance, np.maximum(radii, tolerance))
    stretch = np.where(held, 1.0, radii.max() / tolerance)
    labels = np.where(held, radii, -(radii + radii.max()) * stretch)[:, None]
    probes = _probes(geometry)
    tree, depths = KDTree(np.hstack([arms, labels])), frame.compiled.clearance(probes)

    def misfit(matrix: Floats) -> float:
        """At most 1 for a symmetry."""
        if np.allclose(matrix, np.eye(dim), rtol=0, atol=1e-12):
            return 0.0
        for some in (slice(0, None, 1 + len(arms) // _FIRST_LOOK), slice(None)):
            moved = np.hstack([arms[some] @ matrix.T, labels[some]])
            if (worst := float(np.max(tree.query(moved)[0] / slack[some]))) > 1:
                return worst
        moved = middle + (probes - middle) @ matrix.T
        return float(max(worst, np.abs(frame.compiled.clearance(moved) - depths).max() / tolerance))

    center = frame.origin + frame.scale * middle
    if len(anchors) < dim - 1:
        name = f"O({dim})" if not anchors else "Dinfh" if misfit(-np.eye(3)) <= 1 else "Cinfv"
        return PointGroup(name, center, np.eye(dim)[None])
    tried = [(misfit(each), each) for each in _candidates(marks, anchors, tolerance)]
    group = _closed(np.array([each for fit, each in sorted(tried, key=lambda t: t[0]) if fit <= 1]))
    return PointGroup(_name(group), center, group)


def _landmarks(geometry: Geometry, middle: Floats) -> tuple[Floats, Mask]:
    """Points, seen from `middle`, that the container's symmetries permute if they are `sure`.

    The others belong to walls that may be redundant, and serve only as places to land.
    """
    frame = geometry.frame
    walls, inside = frame.walls, frame.compiled.sample(_SAMPLES, 0)
    nearest = frame.compiled.near(inside, frame.compiled.clearance(inside) + 1e-12)[:, 1]
    felt = np.isin(np.arange(walls.count), nearest)
    feet = walls.planes.A * (walls.planes.b - walls.planes.A @ middle)[:, None]
    axes = walls.rounds.curved_axes(np.arange(walls.rounds.count))
    marks = [feet, (walls.rounds.centers - middle) * axes, walls.obstacles.centers - middle]
    for ring in walls.segments.rings:
        steps = (ring - np.roll(ring, 1, axis=0)) @ [1, 1j]
        marks.append(ring[np.abs(np.angle(np.roll(steps, -1) * steps.conj())) > 1e-9] - middle)
    points = np.vstack(marks)
    felt = felt[: walls.count - walls.segments.count]
    return points, np.append(felt, np.ones(len(points) - len(felt), dtype=bool))


def _probes(geometry: Geometry) -> Floats:
    """Points at which the distance to the walls must not change. Corners reveal small features."""
    frame, dim = geometry.frame, geometry.walls.dim
    if dim == 2:
        corners = np.vstack([loop.split(1.0).corners for loop in geometry.region().boundary])
    else:
        corners = geometry.edges()[0].reshape(-1, 3) if dim == 3 else np.array(geometry.extent())
    obstacles = frame.walls.obstacles.centers[frame.obstacles_in_reach()]
    corners = (corners - frame.origin) / frame.scale
    return np.vstack([corners, obstacles, frame.compiled.sample(_SAMPLES, 0)])


def _anchors(marks: Floats, sure: Mask, tolerance: float) -> list[int]:
    """Up to n - 1 marks in clearly different directions, each with few others at its distance."""
    lengths = np.linalg.norm(marks, axis=1)
    ranked = np.sort(lengths)
    alike = np.searchsorted(ranked, lengths + tolerance) - ranked.searchsorted(lengths - tolerance)
    anchors, rest = list[int](), marks * sure[:, None]
    for _ in range(marks.shape[1] - 1):
        if (sizes := np.linalg.norm(rest, axis=1)).max() <= tolerance:
            break
        anchors.append(best := int(np.argmin(np.where(sizes > sizes.max() / 2, alike, np.inf))))
        rest = rest - np.outer(rest @ rest[best], rest[best]) / sizes[best] ** 2
    return anchors


def _candidates(marks: Floats, anchors: list[int], tolerance: float) -> Iterator[Floats]:
    """The orthogonal matrices that take the anchors to marks at the same distances."""
    lengths, dim = np.linalg.norm(marks, axis=1), marks.shape[1]
    landings: list[list[int]] = [[]]
    for anchor in anchors:
        alike = np.flatnonzero(np.abs(lengths - lengths[anchor]) <= tolerance)
        longer = []
        for landing in landings:
            apart = np.linalg.norm(marks[alike, None] - marks[landing], axis=2)
            wanted = np.linalg.norm(marks[anchor] - marks[anchors[: len(landing)]], axis=1)
            fits = np.all(np.abs(apart - wanted) <= 2 * tolerance, axis=1)
            longer += [[*landing, mark] for mark in alike[fits]]
        landings = longer

    def basis(chosen: list[int]) -> Floats:
        q, r = np.linalg.qr(marks[chosen].T, mode="complete")
        return np.asarray(q * np.append(np.sign(np.diag(r)), 1.0))

    start = basis(anchors)
    for landing in landings:
        for way in (1.0, -1.0):
            yield basis(landing) * np.append(np.ones(dim - 1), way) @ start.T


def _closed(matrices: Floats) -> Floats:
    """Without repeats, and without the last ones until they form a group.

    Near the tolerance, two operations may pass where their product does not.
    """
    from scipy.spatial import KDTree

    same = min(0.05, 1 / len(matrices))  # turns of a group of order g are 2π / g apart or more
    repeats = KDTree(matrices.reshape(len(matrices), -1)).query_pairs(same, output_type="ndarray")
    group = np.delete(matrices, repeats[:, 1], axis=0)
    while len(group) > 1:
        products = group[-_MAX_FACTORS:, None] @ group
        tree = KDTree(group.reshape(len(group), -1))
        if np.max(tree.query(products.reshape(-1, group[0].size))[0]) <= same:
            break
        group = group[:-1]
    return group


def _name(group: Floats) -> str:
    """Cn and Dn up to the plane, and Schoenflies' symbol in space."""
    dim, traces = group.shape[1], np.trace(group, axis1=1, axis2=2)
    proper = np.linalg.det(group) > 0
    turns, is_chiral = int(proper.sum()), bool(proper.all())
    if dim < 3:
        return f"{'C' if is_chiral else 'D'}{turns}"
    angles = np.sort(np.arccos(np.clip((traces[proper] - 1) / 2, -1, 1)))
    n = round(2 * np.pi / angles[1]) if turns > 1 else 1
    is_own_inverse = np.abs(group - group.mT).max(axis=(1, 2)) < 0.5 / n
    mirrors = int(np.sum(~proper & is_own_inverse & (traces > 0)))
    if turns > 2 * n:
        return {3: "T", 4: "O", 5: "I"}[n] + ("" if is_chiral else "d" if mirrors == 6 else "h")
    if turns == 2 * n:
        return f"D{n}" + ("" if is_chiral else "h" if mirrors > n else "d")
    if is_chiral:
        return f"C{n}"
    if n == 1:
        return "Cs" if mirrors else "Ci"
    return f"S{2 * n}" if not mirrors else f"C{n}{'h' if mirrors == 1 else 'v'}"
