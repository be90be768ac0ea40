"""The vertices and volume of a container that was given by inequalities."""

import itertools

import numpy as np

from malfatti.containers import limits
from malfatti.containers.convex import programs, qhull
from malfatti.containers.convex.inequalities import box_ranges
from malfatti.containers.convex.scaled_rows import CheckedPolytope
from malfatti.containers.frame import Frame
from malfatti.errors import InputError
from malfatti.support.checks import Floats


def vertices(shape: CheckedPolytope) -> Floats:
    frame = shape.frame
    if (ranges := box_ranges(shape.A, shape.b)) is not None:
        dim = len(ranges)
        if dim << dim > limits.MAX_NUMBERS:
            raise InputError(
                f"a box in dimension {dim} has 2^{dim} vertices, "
                f"above the limit of {limits.MAX_NUMBERS // dim:,}"
            )
        corners = np.array(list(itertools.product(*ranges.tolist())))
        return corners[[0, 2, 3, 1]] if dim == 2 else corners
    rounded, corners = _round_vertices(frame, "the container's vertices")
    if corners.shape[1] == 2:
        corners = corners[np.argsort(np.arctan2(corners[:, 1], corners[:, 0]))]
    return frame.origin + frame.scale * (rounded.center + corners @ rounded.basis.T)


def volume(frame: Frame) -> float:
    rounded, corners = _round_vertices(frame, "the container's volume")
    size = np.linalg.norm(corners, axis=1).max()
    hull = qhull.convex_hull(corners / size, "the container's volume", 1e-13)
    stretch = np.linalg.svd(rounded.basis, compute_uv=False)
    with np.errstate(over="ignore"):
        return float(hull.volume * np.prod(frame.scale * size * stretch))


def volume_is_cheap(frame: Frame) -> bool:
    walls, dim = len(frame.walls.planes.b), len(frame.origin)
    return dim <= 2 or qhull.most_facets(qhull.most_facets(walls, dim), dim) * dim**2 <= 400_000


def _round_vertices(frame: Frame, purpose: str) -> tuple[programs.Rounded, Floats]:
    """By polarity: the facets of the hull of the rows are the vertices of the container."""
    rounded = programs.make_round(frame.walls.planes.A, frame.walls.planes.b)
    if rounded is None:
        raise InputError(f"cannot compute {purpose}: it is too thin for double precision")
    size = np.abs(rounded.rows).max()
    hull = qhull.convex_hull(rounded.rows / size, purpose, 1e-14)
    equations = np.unique(hull.equations, axis=0)
    return rounded, -equations[:, :-1] / (size * equations[:, -1:])
