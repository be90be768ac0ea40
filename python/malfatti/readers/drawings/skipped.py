"""The lines of a drawing that became no wall, for its picture."""

from contextlib import suppress

import numpy as np
import shapely

from malfatti.containers.container import Container, geometry_of
from malfatti.containers.shapes.curves import affine, check_range
from malfatti.readers.drawings.flattening import traced
from malfatti.readers.drawings.items import Drawing
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_RESOLUTION = 1e-3  # of a size: about what a picture shows


def skipped_lines(drawing: Drawing, factor: float, container: Container) -> list[Floats]:
    """They are known by lying on no wall, so that no step of the reader has to report them."""
    lines = []
    for item in drawing.items + drawing.unused:
        # A curve that cannot be made matters only if it is chosen.
        with suppress(ValueError, OverflowError), np.errstate(all="ignore"):
            for curve in (each.mapped(affine((factor, 0), (0, factor))) for each in item.curves()):
                check_range(curve)
                rounding = 64 * EPS * float(np.abs(curve.points).max())
                if (size := float(np.ptp(curve.points, axis=0).max())) > rounding / _RESOLUTION:
                    lines.append(traced(curve, _RESOLUTION * size, rounding))
    geometry = geometry_of(container)
    loops = [loop.split(_RESOLUTION**0.5).corners for loop in geometry.region().boundary]
    walls = shapely.MultiLineString([np.vstack([ring, ring[:1]]) for ring in loops])
    near = walls.buffer(3 * _RESOLUTION * float(np.ptp(geometry.extent(), axis=0).max()), 2)
    shapely.prepare(near)
    return [shapely.get_coordinates(line) for line in lines if not near.covers(line)]
