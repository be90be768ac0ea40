"""Where a container lies on a map, so that other points can be read from it and written to it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from malfatti.errors import InputError
from malfatti.support.checks import Floats


@dataclass(frozen=True, eq=False)
class MapPlacement:
    """A map in degrees is projected about `center`, to metres. `factor` then gives our unit."""

    crs: Any = None  # the member of a GeoJSON file that names its coordinate system
    factor: float = 1.0
    center: tuple[float, float] | None = None  # longitude and latitude

    def to_plane(self, points: Floats) -> Floats:
        if self.center is not None:
            points = np.column_stack(self._projection()(*points.T))
        return self.factor * points

    def to_map(self, points: Floats) -> Floats:
        points = points / self.factor
        if self.center is None:
            return points
        return np.column_stack(self._projection()(*points.T, inverse=True))

    def _projection(self) -> Any:
        """Azimuthal equidistant: its scale errs by only (d/R)²/6 at a distance d."""
        try:
            import pyproj
        except ImportError:
            raise InputError(
                "its coordinates are longitude and latitude, and projecting them to metres needs "
                "pyproj: pip install 'malfatti[maps]'"
            ) from None
        assert self.center is not None
        return pyproj.Proj(proj="aeqd", lon_0=self.center[0], lat_0=self.center[1], ellps="WGS84")
