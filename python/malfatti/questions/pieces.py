"""An outline in several parts, as one question for each shape of part."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from malfatti.containers.container import geometry_of, with_walls
from malfatti.containers.outline import Outline
from malfatti.containers.walls.segments import Segments
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats

_MOST_SHAPES = 40  # Each takes some tens of milliseconds, however small it is.
_ALIKE = 1e-13  # of the outline's size


class Piece(NamedTuple):
    space: FitSpace  # of one part
    shifts: Floats  # from it to each part of its shape, itself included


def pieces_of(space: FitSpace) -> list[Piece]:
    """None, unless the container is an outline with several parts of few shapes."""
    geometry = geometry_of(space.container)
    parts = geometry.walls.segments.parts
    if len(parts) < 2 or not geometry.walls.are_only("segments"):
        return []
    grid = _ALIKE * float(np.abs(geometry.extent()).max())
    alike: dict[bytes, list[int]] = {}
    for number, rings in enumerate(parts):
        corners = np.vstack(rings) - rings[0][0]
        alike.setdefault((np.round(corners / grid) + 0.0).tobytes(), []).append(number)
        if len(alike) > _MOST_SHAPES:
            return []
    pieces = []
    for numbers in alike.values():
        try:
            outline = with_walls(Outline, Walls.of(2, segments=Segments((parts[numbers[0]],))))
        except InputError:  # a sliver, too thin to hold anything
            continue
        corners = np.array([parts[number][0][0] for number in numbers])
        pieces.append(Piece(replace(space, container=outline), corners - corners[0]))
    return pieces
