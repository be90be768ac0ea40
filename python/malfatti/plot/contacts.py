"""The contact graph, from geometry alone, so that a packing read from a file has one too."""

import numpy as np

from malfatti import _core
from malfatti.checks import Floats
from malfatti.packing import Packing
from malfatti.plot.shadows import drawable

# A gap below this share of the radius counts as a contact; files often have few digits.
_TOUCHING = 1e-6
_ENTRIES_AT_ONCE = 2_000_000


def contact_segments(packing: Packing) -> Floats:
    """Segments, of shape (p, 2, n), from centre to centre and from centre to wall."""
    frame, balls = packing.container._frame, drawable(packing)
    centers, radii = frame.to_frame(packing.centers[balls], packing.radii[balls])
    reach = radii * (1 + _TOUCHING)
    segments = [centers[_core.near_pairs(centers, reach)]]
    step = max(1, _ENTRIES_AT_ONCE // len(frame.offsets))
    for first in range(0, len(balls), step):
        some = centers[first : first + step]
        distances = frame.offsets - some @ frame.normals.T
        ball, wall = np.nonzero(distances <= reach[first : first + step, None])
        feet = some[ball] + distances[ball, wall, None] * frame.normals[wall]
        segments.append(np.stack([some[ball], feet], axis=1))
    return frame.origin + frame.scale * np.concatenate(segments)
