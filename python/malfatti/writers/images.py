"""The periodic images that a drawing of one cell needs."""

import numpy as np

from malfatti.containers.container import Container, periods_of
from malfatti.containers.shapes.images import images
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
    balls, places = images(periods_of(container).moved(origin, 1.0), centers, radii)
    return places[len(radii) :], radii[balls[len(radii) :]]
