"""Pushing a packing to one end of its container, so that the rest can be cut off and used again."""

from dataclasses import replace

import numpy as np

from malfatti.containers.container import geometry_of, refuse_periodic
from malfatti.packing import Packing
from malfatti.questions.budget import GLANCE, Budget
from malfatti.questions.closing import Closing
from malfatti.questions.families import Sized, Stretched
from malfatti.questions.sizes import TOLERANCE, FitSpace

_PRECISION = 1e-5  # of the length; no saw cuts finer
# Beyond this a search takes seconds, and layers do nearly as well.
_MOST_COORDINATES_SEARCHED = 3_000


def compact(
    space: FitSpace, packing: Packing, axis: int, budget: Budget, share: float = 1.0
) -> tuple[Packing, float]:
    """The same balls at the low end of the axis, and the length of the remnant.

    The remnant begins a margin beyond the last ball, so that the cut is an edge like the others.
    """
    refuse_periodic(space.container, "compact")
    if not len(packing.radii):
        return packing, float(np.ptp(geometry_of(space.container).extent(), axis=0)[axis])
    # Only a ball that spans the container leaves the others no room for rounding.
    spans = packing.radii.max() + space.margin > space.container.inradius * (1 - 1e-9)
    exact = replace(space, tolerance=min(space.tolerance, TOLERANCE) / 4 if spans else 0.0)
    family = Stretched(exact, packing.radii, axis)
    used = family.used_length(packing.centers)
    found: list[Sized] = []
    if not budget.spent:
        own = budget.part(share=share)
        closing = Closing(family, own, Sized(used / family.side, packing), found.append)
        closing.construct()
        if packing.centers.size <= _MOST_COORDINATES_SEARCHED or budget.iterations:
            closing.approach(_PRECISION)
            if not own.spent and not closing.settled:
                closing.search(GLANCE / 2, None, _PRECISION)
    # A cut rounds the corners of an outline, so the balls are checked against the whole again.
    for each in reversed(found[1:]):
        pushed = exact.placed(each.packing.centers, packing.radii)
        if pushed is not None and (length := family.used_length(pushed.centers)) < used:
            packing, used = replace(pushed, names=packing.names), length
            break
    return packing, max(family.side - used, 0.0)
