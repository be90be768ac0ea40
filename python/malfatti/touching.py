"""The contact graph, from geometry alone, so that a packing read from a file has one too."""

from typing import NamedTuple

import numpy as np

from malfatti.containers.container import frame_of, periods_of
from malfatti.containers.walls.periods import Pairs
from malfatti.protocols import PackingLike
from malfatti.support import checks
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

# A gap below this share of the radius counts as a contact; files often have few digits.
TOUCHING = 1e-6


class Touching(NamedTuple):
    """Contacts between balls, and then those with walls. Lengths are in the user's units."""

    pairs: Pairs
    pair_arms: Floats  # from the first centre to the second
    balls: Ints  # one for each contact with a wall
    walls: Ints
    outward: Floats
    distances: Floats


def checked_gap(gap: object) -> float:
    if not 0 <= (share := checks.number("gap", gap)) <= 1:
        raise checks.refuse("gap", gap, "a share of the radii, from 0 to 1")
    return share


def touching(packing: PackingLike, balls: Ints, gap: float) -> Touching:
    """The contacts of these balls, which must be in rising order.

    A contact is no wider than the packing's `spacing` or `margin`, plus `gap` times the radii.
    """
    frame, periods = frame_of(packing.container), periods_of(packing.container)
    given = packing.centers[balls]
    inside = periods.wrapped(given)
    centers, radii = frame.to_frame(inside, packing.radii[balls])
    reach = radii * (1 + gap) + 16 * EPS * frame.reach

    first, second, cells = frame.walls.periods.near_pairs(
        centers, reach + packing.spacing / frame.scale / 2
    )
    if periods.count:  # Images count from the centres as they were given.
        turns = np.rint((inside - given) / np.where(periods.sides > 0, periods.sides, 1.0))
        cells = cells + (turns[second] - turns[first]).astype(np.int64)
    pairs = Pairs(balls[first], balls[second], cells)

    near = frame.compiled.near(centers, reach + packing.margin / frame.scale)
    # One more wall leads a centre outside an outline back in. That is no contact.
    ball, wall = near[near[:, 1] < frame.compiled.count].T
    distances, outward = frame.compiled.touch(wall, centers[ball])
    # Two edges of an outline that are touched at their common corner make one contact.
    once = np.sort(np.unique(np.column_stack([ball, outward.round(9)]), True, axis=0)[1])
    return Touching(
        pairs,
        periods.arms(packing.centers, pairs),
        balls[ball[once]],
        frame.wall_numbers[wall[once]],
        outward[once],
        distances[once] * frame.scale,
    )
