"""The periodic images that a drawing of one cell needs."""

import itertools

import numpy as np

from malfatti.containers.container import Container, periods_of
from malfatti.support.checks import Floats

LAYER = "PERIODIC_IMAGES"


def image_blur(container: Container) -> float:
    """How far rounding may move an image from its true place, with its digits and the sides'."""
    return (
        float(4 * np.spacing(sides).sum()) if (sides := periods_of(container).sides).size else 0.0
    )


def images_of(
    container: Container, centers: Floats, radii: Floats, origin: Floats
) -> tuple[Floats, Floats]:
    """The copies that reach into the cell, of circles in it that are measured from `origin`."""
    sides = periods_of(container).sides
    found = [np.empty((0, 3))]
    for shift in itertools.product(*([0, -side, side] if side else [0] for side in sides)):
        if any(shift):
            moved = centers + shift
            beyond = np.maximum(np.abs(moved + origin - sides / 2) - sides / 2, 0) * (sides > 0)
            found.append(np.column_stack([moved, radii])[np.hypot(*beyond.T) < radii])
    circles = np.vstack(found)
    return circles[:, :2], circles[:, 2]
