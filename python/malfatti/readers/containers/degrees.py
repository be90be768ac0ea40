"""Longitude and latitude: how to tell them from lengths, and where to centre their projection."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from malfatti.containers.maps import MapPlacement
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats

Coordinates: TypeAlias = Literal["degrees", "planar"]

OPTION = "--coordinates (coordinates= in Python)"
_IF_PLANAR = f"set {OPTION} to planar, if they are lengths"
_EARTH_RADIUS = 6_371_000.0
_MOST_DISTORTION = 1e-3
_REMOTE = 10  # sizes from the origin, which is further than anybody draws a small plan


def checked_coordinates(given: Coordinates | None) -> Coordinates | None:
    if given is not None and given not in get_args(Coordinates):
        raise checks.refuse("coordinates", given, "'degrees' or 'planar'")
    return given


def are_plainly_degrees(points: Floats) -> bool:
    """Less than a degree across, and far from the origin for that size."""
    size = np.ptp(points, axis=0).max()
    return bool(_in_range(points) and size < 1 and np.abs(points).max() > max(_REMOTE * size, 1))


def may_be_degrees(points: Floats) -> bool:
    """Away from the origin, and with the many decimals of those."""
    is_away = np.abs(points).min(axis=0).max() >= 1
    return bool(_in_range(points) and is_away and np.any(points != points.round(2)))


def projection_for(points: Floats, advice: str = _IF_PLANAR) -> tuple[tuple[float, float], str]:
    """The centre of a projection that keeps lengths among these points, and a note on it."""
    if not _in_range(points):
        raise InputError(
            "its coordinates are said to be longitude and latitude, but go beyond 180 or 90; "
            + advice
        )
    east = (points[:, 0] - points[0, 0] + 180) % 360 - 180  # also across the date line
    longitude = (points[0, 0] + (east.min() + east.max()) / 2 + 180) % 360 - 180
    latitude = (points[:, 1].min() + points[:, 1].max()) / 2
    center = round(float(longitude), 6), round(float(latitude), 6)
    reach = float(np.hypot(*MapPlacement(center=center).to_plane(points).T).max())
    distortion = (reach / _EARTH_RADIUS) ** 2 / 6
    if not distortion <= _MOST_DISTORTION:
        raise InputError(
            f"as longitude and latitude it is {2 * reach / 1000:,.0f} km across, and no flat map "
            f"keeps such lengths to {_MOST_DISTORTION:.1%}. Project it yourself, with QGIS or "
            f"`ogr2ogr -t_srs`; or {advice}"
        )
    note = f"projected from longitude and latitude, with the origin at {center[0]}, {center[1]}"
    return center, note + f" and lengths true to {distortion:.0e}" * (distortion > 1e-7)


def are_near(points: Floats, center: tuple[float, float]) -> bool:
    """Whether the points, if they are degrees, lie where a projection about `center` serves."""
    reach = np.degrees(np.sqrt(6 * _MOST_DISTORTION))
    east = (points[:, 0] - center[0] + 180) % 360 - 180
    arms = np.hypot(east * np.cos(np.radians(center[1])), points[:, 1] - center[1])
    return bool(len(points) and _in_range(points) and arms.max() <= reach)


def _in_range(points: Floats) -> bool:
    return bool(np.all(np.abs(points) <= (180, 90)))
