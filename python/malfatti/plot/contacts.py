"""The contact graph, from geometry alone, so that a packing read from a file has one too."""

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.container import frame_of
from malfatti.plot.shadows import drawable
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats

# A gap below this share of the radius counts as a contact; files often have few digits.
_TOUCHING = 1e-6


def contact_segments(packing: PackingLike) -> Floats:
    """Segments, of shape (p, 2, n), from centre to centre and from centre to wall."""
    frame, balls = frame_of(packing.container), drawable(packing)
    centers, radii = frame.to_frame(packing.centers[balls], packing.radii[balls])
    reach = radii * (1 + _TOUCHING)
    ball, wall = frame.compiled.near(centers, reach).T
    distances, outward = frame.compiled.touch(wall, centers[ball])
    to_walls = np.stack([centers[ball], centers[ball] + distances[:, None] * outward], axis=1)
    segments = np.concatenate([centers[_core.near_pairs(centers, reach)], to_walls])
    return frame.origin + frame.scale * segments
