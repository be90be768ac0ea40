"""Regular simplices and polygons of edge 1, centred on the origin, in closed form."""

import math

import numpy as np

from malfatti.containers.convex.scaled_rows import CheckedPolytope, ScaledRows, make_frame
from malfatti.support.checks import Floats


def simplex(dim: int) -> CheckedPolytope:
    # Vertex j stands over the centre of the simplex before it, at j + 1 inradii of their join.
    steps = np.arange(1, dim + 1)
    inradii = 1 / np.sqrt(2.0 * steps * (steps + 1))
    vertices = (np.eye(dim + 1, dim, -1) * steps - np.triu(np.ones((dim + 1, dim)))) * inradii
    normals = 0.0 - vertices / np.linalg.norm(vertices, axis=1, keepdims=True)
    return _around_origin(
        normals, float(inradii[-1]), vertices, float(np.prod((steps + 1) * inradii / steps))
    )


def polygon(sides: int) -> CheckedPolytope:
    """The first wall is at the bottom; walls and vertices run anticlockwise."""
    angles = np.pi * np.arange(-1, 2 * sides - 1) / sides
    directions = np.column_stack([np.sin(angles), -np.cos(angles)])
    directions[np.abs(directions) < 1e-15] = 0.0
    inradius = 0.5 / math.tan(math.pi / sides)
    vertices = directions[::2] * (0.5 / math.sin(math.pi / sides))
    return _around_origin(directions[1::2], inradius, vertices, sides * inradius / 2)


def _around_origin(A: Floats, inradius: float, vertices: Floats, volume: float) -> CheckedPolytope:
    b = np.full(len(A), inradius)
    # The rounded walls meet a little off the vertices: more so, the flatter the corner.
    outer = vertices * (1 + 1e-15 * len(A))
    box = outer.min(axis=0), outer.max(axis=0)
    frame = make_frame(ScaledRows(A, b), np.zeros(A.shape[1]), inradius, box)
    return CheckedPolytope(A, b, frame, vertices, volume)
