"""The volumes of a ball less separate caps, and of a cylinder with level ends."""

import math

import numpy as np

from malfatti.containers.walls.walls import Walls
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats

_MAX_CAPS = 2_000  # each is compared with each
_TOUCHING = 1e-9  # radians; caps that overlap by this share less than 1e-17 of the ball


def closed_form(cell: Walls, scale: float) -> float | None:
    """Of planes with unit rows and round walls, all enlarged by `scale`. None if there is none."""
    rounds, dim = cell.rounds, cell.dim
    if np.ptp(rounds.axes) or np.ptp(rounds.centers[:, : rounds.axes[0]], axis=0).any():
        return None
    radius, normals = float(rounds.radii.min()), cell.planes.A
    distances = cell.planes.b - normals @ rounds.centers[0]
    if rounds.axes[0] == dim:
        share = _share_of_ball(normals, distances / radius)
        return share and share * float(ball_volumes(np.array(scale * radius), dim))
    if (rounds.axes[0], dim) != (2, 3):
        return None
    height = _height_of_cylinder(normals, distances, radius)
    return height and math.pi * (scale * radius) ** 2 * (scale * height)


def _share_of_ball(normals: Floats, distances: Floats) -> float | None:
    """What planes at these distances from its centre leave of the unit ball."""
    if np.any(distances <= -1):
        return 0.0
    cutting = np.flatnonzero(distances < 1)
    if not len(cutting):
        return 1.0
    if len(cutting) > _MAX_CAPS:
        return None
    from scipy.spatial.distance import cdist
    from scipy.special import betainc

    cutting = cutting[np.argsort(distances[cutting])]  # the largest cap first
    normals, distances = normals[cutting], distances[cutting]
    angles = np.arccos(distances)
    between = 2 * np.arctan2(cdist(normals, normals), cdist(normals, -normals))
    if np.any(between >= 2 * np.pi - angles[:, None] - angles):
        return 0.0  # two caps cover the ball
    own = ~np.triu(between + angles <= angles[:, None] + 1e-14, 1).any(axis=0)
    if np.triu(between < angles[:, None] + angles - _TOUCHING, 1)[own][:, own].any():
        return None
    # What the first cap leaves is a cap too, and taking it so keeps a small one from cancelling.
    heights = np.append(1 + distances[0], 1 - distances[own][1:])
    order = (normals.shape[1] + 1) / 2
    shares = betainc(order, order, heights / 2)
    return max(float(shares[0] - shares[1:].sum()), 0.0)


def _height_of_cylinder(normals: Floats, distances: Floats, radius: float) -> float | None:
    """None if a plane that is not level may cut it."""
    leaning = np.hypot(normals[:, 0], normals[:, 1])
    tops, bottoms = (distances[(leaning == 0) & (way * normals[:, 2] > 0)] for way in (1, -1))
    if not (len(tops) and len(bottoms)):
        return None
    top, bottom = tops.min(), -bottoms.min()
    reach = radius * leaning + np.maximum(top * normals[:, 2], bottom * normals[:, 2])
    return None if np.any((reach > distances) & (leaning > 0)) else float(top - bottom)
