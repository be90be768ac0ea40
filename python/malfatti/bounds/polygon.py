"""A convex polygon around a container in the plane, with bounds on its area and perimeter."""

import math

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from malfatti.containers.walls.rounds import Rounds
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_SECTORS = 256
_TANGENTS = 192
# Walls that are nearly parallel meet at a corner that rounding moves far, and leaving one out
# enlarges a long container. Which is worse is settled by trying these least angles.
_LEAST_TURNS = (0.0, 1e-9, 1e-7, 1e-5, 1e-3)
_LEAST_SINE = 1e-12


class Polygon:
    """Some of the walls, anticlockwise. No edge reaches past the lines of its two neighbours."""

    def __init__(self, normals: Floats, offsets: Floats) -> None:
        following = np.roll(normals, -1, axis=0)
        self._normals, self._offsets = normals, offsets
        self._cosines = np.sum(normals * following, axis=1)
        self._sines = normals[:, 0] * following[:, 1] - normals[:, 1] * following[:, 0]

    @classmethod
    def around(cls, normals: Floats, offsets: Floats, rounds: Rounds) -> "Polygon | None":
        """None if the container is too thin for its corners to be computed."""
        if len(discs := np.flatnonzero(rounds.axes == 2)):
            tangents, levels = _tangents(rounds.centers[discs], rounds.radii[discs])
            normals, offsets = np.vstack([normals, tangents]), np.append(offsets, levels)
        try:  # The walls that carry an edge are the vertices of the polar polygon.
            walls = ConvexHull(normals / offsets[:, None]).vertices
        except QhullError:
            return None
        if len(walls) > _SECTORS:
            walls = walls[np.unique(sectors_of(normals[walls]), return_index=True)[1]]
        normals, offsets = normals[walls], offsets[walls]
        whole = cls(normals, offsets)
        choices = ((whole._sines >= turn) | (whole._cosines < 0) for turn in _LEAST_TURNS)
        polygons = [cls(normals[kept], offsets[kept]) for kept in choices if kept.sum() >= 3]
        sound = [polygon for polygon in polygons if np.all(polygon._sines > _LEAST_SINE)]
        return min(sound, key=lambda each: each.area_and_perimeter(np.zeros(1))[0][0], default=None)

    def area_and_perimeter(self, insets: Floats) -> tuple[Floats, Floats]:
        """Upper bounds for the polygon with every wall moved inward, for each inset."""
        here = self._offsets - insets[:, None]
        edges = self._edges(here)
        return np.sum(edges * np.maximum(here, 0), axis=1) / 2, np.sum(edges, axis=1)

    def areas_by_corners(self, inset: float) -> dict[int, float]:
        """Of this polygon and of ever coarser ones around it, each with one wall fewer."""
        polygon, areas = self, {}
        while np.all(polygon._sines > _LEAST_SINE):
            areas[len(polygon._offsets)] = float(
                polygon.area_and_perimeter(np.array([inset]))[0][0]
            )
            # Without a wall, its edge grows a triangle, if its neighbours meet at all.
            cotangents = polygon._cosines / polygon._sines
            flatness = cotangents + np.roll(cotangents, 1)
            squares = polygon._edges(polygon._offsets[None])[0] ** 2
            growth = np.where(flatness > 0, squares / np.maximum(flatness, EPS), np.inf)
            kept = np.arange(len(growth)) != growth.argmin()
            polygon = Polygon(polygon._normals[kept], polygon._offsets[kept])
        return areas

    def _edges(self, here: Floats) -> Floats:
        """Upper bounds on their lengths, for each row of offsets."""
        following = np.roll(here, -1, axis=1)
        error = 16 * EPS * (np.abs(here) + np.abs(following)) / self._sines**2
        ahead = (following - here * self._cosines) / self._sines + error
        behind = (here - following * self._cosines) / self._sines + error
        edges: Floats = np.maximum(ahead + np.roll(behind, 1, axis=1), 0)
        return edges


def sectors_of(normals: Floats) -> Floats:
    sectors: Floats = np.floor(np.arctan2(normals[:, 1], normals[:, 0]) * _SECTORS / math.tau)
    return sectors


def _tangents(centers: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """In evenly spread directions, the innermost tangent of any disc."""
    angles = np.arange(_TANGENTS) * math.tau / _TANGENTS
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    reach = radii + 16 * EPS * (radii + np.abs(centers).sum(axis=1))
    levels = np.array([np.min(centers @ normal + reach) for normal in normals])
    return normals, np.maximum(levels, EPS)
