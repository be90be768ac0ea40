"""A container from its vertices, with walls that never leave their true convex hull.

Qhull says which vertices share a facet. The facet's normal a is computed in integers and rounded
only if it does not fit a float. Then b is the least a·v over the facet's vertices, computed exactly
and rounded down. Each facet thus lies on or beyond its wall, and the facets enclose the interior,
so {A x <= b} lies within the hull however a was rounded.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from malfatti.containers import limits
from malfatti.containers.convex import programs, qhull
from malfatti.containers.convex.scaled_rows import CheckedPolytope, ScaledRows, make_frame
from malfatti.containers.frame import Frame
from malfatti.errors import InputError
from malfatti.support import exact
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

_MAX_EXACT_WORK = 1e7  # short multiplications; beyond this, Qhull's normals are used
HULL_HINT = "hull=True (--hull on the command line) takes the convex hull"


def from_vertices(given: Floats) -> CheckedPolytope:
    """The convex hull of the points."""
    # Sorting makes the walls, and so every result, independent of the order of the points.
    points = np.unique(given + 0.0, axis=0)
    if np.abs(points).max() > limits.MAX_COORDINATE:
        raise limits.out_of_range()
    dim = points.shape[1]
    spread, unspread = _spread_evenly(points)
    if dim == 1:
        A, b = np.array([[-1.0], [1.0]]), np.array([0.0 - points[0, 0], points[-1, 0]])
        vertices, volume = points[[0, -1]], float(b.sum())
    else:
        noise = EPS * float(np.linalg.norm(np.abs(points).max(axis=0) @ np.abs(unspread)))
        hull = qhull.convex_hull(spread, "the walls of these vertices", min(2 * noise, 1e-7))
        equations, facets = qhull.facets(hull)
        limits.check_walls(len(facets))
        A, b = _walls(points, spread, facets, equations[:, :-1] @ unspread.T)
        vertices = points[hull.vertices]
        if dim == 2:
            vertices, volume = _anticlockwise(vertices)
            order = np.argsort(np.arctan2(A[:, 0], -A[:, 1]) % (2 * np.pi))
        else:
            with np.errstate(over="ignore"):
                volume = float(hull.volume * np.exp(-np.linalg.slogdet(unspread)[1]))
            order = np.lexsort(A.T)
        A, b = A[order], b[order]
    walls = ScaledRows(A, b)
    center, inradius = programs.inscribed_ball(walls)
    box = points.min(axis=0) - center, points.max(axis=0) - center
    return CheckedPolytope(A, b, make_frame(walls, center, inradius, box), vertices, volume)


def _spread_evenly(points: Floats) -> tuple[Floats, Floats]:
    """The points with mean 0 and unit covariance, and the matrix that maps them so."""
    count, dim = points.shape
    if count <= dim:
        raise InputError(
            f"the container is flat: dimension {dim} takes at least {dim + 1} distinct vertices, "
            f"one a row, got {count}"
        )
    centered = points - points[0]
    centered -= centered.mean(axis=0)
    _, sizes, axes = np.linalg.svd(centered / np.sqrt(count), full_matrices=False)
    if sizes[-1] <= 4 * EPS * np.abs(points).max():
        where = {1: "at one point", 2: "on one line", 3: "in one plane"}.get(dim, "in a hyperplane")
        raise InputError(
            f"the container is flat, or too thin for double precision: its vertices lie {where}"
        )
    if sizes[-1] < 1e-3 / limits.MAX_COORDINATE:
        raise limits.out_of_range()
    return centered @ (axes.T / sizes), axes.T / sizes


def _walls(
    points: Floats, spread: Floats, facets: list[Ints], rough: Floats
) -> tuple[Floats, Floats]:
    """A and b, given rough outward normals."""
    dim = points.shape[1]
    integers, shift = exact.as_integers(points)
    lattice = integers - integers[0]
    lattice //= np.gcd.reduce(lattice.ravel())
    bits = int(np.abs(lattice).max()).bit_length()
    A = rough / np.abs(rough).max(axis=1, keepdims=True)
    if len(facets) * dim**3 * (1 + (dim * bits / 500) ** 2) <= _MAX_EXACT_WORK:
        for row, facet in zip(A, facets, strict=True):
            corners = lattice[_spanning(facet, spread)]
            normal = _as_floats(exact.null_vector((corners[1:] - corners[0]).tolist()))
            row[:] = normal * np.sign(normal @ row) + 0.0
    normals, normal_shift = exact.as_integers(A)
    unit = 1 << (shift + normal_shift)
    b = [
        exact.round_down(Fraction(min(integers[facet] @ normal), unit))
        for facet, normal in zip(facets, normals, strict=True)
    ]
    return A, np.array(b)


def _spanning(facet: Ints, spread: Floats) -> Ints:
    """As many well-separated vertices of the facet as fix its plane."""
    from scipy.linalg import qr

    dim = spread.shape[1]
    if len(facet) == dim:
        return facet
    pivots = qr(spread[facet].T, mode="r", pivoting=True)[1]
    return facet[pivots[:dim]]


def _as_floats(normal: list[int]) -> Floats:
    """Small integers as they are; others over a power of two that brings them near one."""
    bits = max(entry.bit_length() for entry in normal)
    unit = 1 if bits <= 20 else 1 << (bits - 1)
    return np.array([entry / unit for entry in normal])


def _anticlockwise(ring: Floats) -> tuple[Floats, float]:
    """A polygon's vertices from the lowest of the leftmost, and its exact area, rounded."""
    integers, shift = exact.as_integers(ring)
    x, y = integers.T
    twice_area = x @ np.roll(y, -1) - y @ np.roll(x, -1)
    ring = ring if twice_area > 0 else ring[::-1]
    return np.roll(ring, -np.lexsort(ring.T[::-1])[0], axis=0), abs(twice_area) / (2 << 2 * shift)


def check_convex(
    shape: CheckedPolytope,
    points: Floats,
    faces: Sequence[Sequence[int]] = (),
    precision: float = 0.0,
) -> None:
    """Refuse a point, or a face given by its points, that is not on the boundary of their hull.

    `precision` is how far off the points may be, as a share of their largest coordinate.
    """
    assert shape.vertices is not None
    frame = shape.frame
    error = (8 * EPS + precision) * np.abs(points).max()
    tolerance = min(1e-9 + error / frame.scale, 0.01)
    corners = set(map(tuple, shape.vertices.tolist()))
    others = [i for i, point in enumerate(points.tolist()) if tuple(point) not in corners]
    if inside := _first_inside(frame, points[others], tolerance):
        vertex = others[inside[0]]
        raise InputError(
            f"the container is not convex: vertex {vertex} (counting from 0), "
            f"{limits.show_point(points[vertex])}, lies {inside[1]:.3g} inside the hull of the "
            f"others; {HULL_HINT}"
        )
    middles = np.array([points[list(face)].mean(axis=0) for face in faces])
    if inside := _first_inside(frame, middles, tolerance):
        raise InputError(
            f"the container is not convex: the side through vertices {list(faces[inside[0]])} "
            f"(counting from 0) passes {inside[1]:.3g} inside their hull; {HULL_HINT}"
        )


def _first_inside(frame: Frame, points: Floats, tolerance: float) -> tuple[int, float] | None:
    """The index and depth of the first point more than `tolerance` inradii from the boundary."""
    block = max(1, 1_000_000 // len(frame.walls.planes.b))
    for start in range(0, len(points), block):
        local = (points[start : start + block] - frame.origin) / frame.scale
        depths = (frame.walls.planes.b - local @ frame.walls.planes.A.T).min(axis=1)
        if (deep := np.flatnonzero(depths > tolerance)).size:
            return start + int(deep[0]), frame.scale * float(depths[deep[0]])
    return None
