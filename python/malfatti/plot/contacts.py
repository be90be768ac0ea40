"""The contact graph as lines to draw."""

import numpy as np

from malfatti.containers.container import periods_of
from malfatti.containers.shapes.images import images
from malfatti.plot.shadows import drawable, drawn_reach
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.touching import TOUCHING, touching


def contact_segments(
    packing: PackingLike, gap: float = TOUCHING, plane: list[int] | None = None
) -> Floats:
    """Segments, of shape (p, 2, n), from centre to centre and from centre to wall.

    In a periodic container each ball has its own part of a segment, so that a contact across a face
    shows on both sides. Images along the coordinates of `plane` have theirs too.
    """
    periods, radii = periods_of(packing.container), packing.radii
    found = touching(packing, np.sort(drawable(packing)), gap)
    first, second, _ = found.pairs
    balls, arms = [first], [found.pair_arms]
    if periods.count:
        share = (radii[first] / (radii[first] + radii[second]))[:, None]
        balls, arms = [first, second], [share * found.pair_arms, (share - 1) * found.pair_arms]
    owners = np.concatenate([*balls, found.balls])
    steps = np.concatenate([*arms, found.distances[:, None] * found.outward])
    inside = periods.wrapped(packing.centers[owners])
    rows, starts = images(periods, inside, drawn_reach(packing, owners), plane or [])
    return np.stack([starts, starts + steps[rows]], axis=1)
