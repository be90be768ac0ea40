"""Turning nearly feasible floats into strictly feasible ones."""

import numpy as np

from malfatti import _core
from malfatti.checks import Floats
from malfatti.polytope import Polytope


def shrink_to_fit(container: Polytope, centers: Floats, radii: Floats) -> Floats:
    """The radii, reduced until the packing passes any exact or floating-point check.

    The centres must lie inside; see `pull_inside`.
    """
    within = _core.radii_within_walls(container.A, container.b, centers, radii)
    return _core.radii_apart(centers, np.maximum(within, 0.0))


def pull_inside(container: Polytope, centers: Floats) -> Floats:
    """The centres, with any that are not safely inside moved towards the container's middle."""
    frame = container._frame
    moved = np.array(centers)
    outside = np.arange(len(moved))
    for margin in 2.0 ** np.arange(-52, 1, 2):
        points = moved[outside]
        room = _core.radii_within_walls(container.A, container.b, points, np.zeros(len(points)))
        outside = outside[room < 0]
        if not len(outside):
            break
        arms = moved[outside] - frame.origin
        excess = np.max(arms @ frame.normals.T / (frame.scale * frame.offsets), axis=1)
        moved[outside] = frame.origin + arms * ((1 - margin) / np.maximum(excess, 1))[:, None]
    return moved
