"""Turning nearly feasible floats into strictly feasible ones."""

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.container import Container, geometry_of
from malfatti.support.checks import Floats


def shrink_to_fit(container: Container, centers: Floats, radii: Floats) -> Floats:
    """The radii, reduced until the packing passes any exact or floating-point check.

    The centres must lie inside; see `pull_inside`.
    """
    within = geometry_of(container).walls.shrink(centers, radii)
    return _core.radii_apart(centers, np.maximum(within, 0.0))


def pull_inside(container: Container, centers: Floats) -> Floats:
    """The centres, with any that are not safely inside moved in, by as little as will do."""
    geometry = geometry_of(container)
    frame, moved = geometry.frame, np.array(centers)
    outside = np.arange(len(moved))
    for margin in 2.0 ** np.arange(-52, 1, 2):
        outside = outside[geometry.walls.shrink(moved[outside], np.zeros(len(outside))) < 0]
        if not len(outside):
            break
        inside = frame.compiled.move_inside((moved[outside] - frame.origin) / frame.scale, margin)
        moved[outside] = frame.origin + frame.scale * inside
    return moved
