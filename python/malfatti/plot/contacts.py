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
    """Segments, of shape (p, 2, n), from centre to centre and from centre to wall.

    A contact is a gap no wider than the packing's `spacing` or `margin`.
    """
    frame, balls = frame_of(packing.container), drawable(packing)
    centers, radii = frame.to_frame(packing.centers[balls], packing.radii[balls])
    spacing, margin = packing.spacing / frame.scale, packing.margin / frame.scale
    pairs = _core.near_pairs(centers, (radii + spacing / 2) * (1 + _TOUCHING))
    near = frame.compiled.near(centers, (radii + margin) * (1 + _TOUCHING))
    # One more wall leads a centre outside an outline back in. That is no contact.
    ball, wall = near[near[:, 1] < frame.compiled.count].T
    distances, outward = frame.compiled.touch(wall, centers[ball])
    to_walls = np.stack([centers[ball], centers[ball] + distances[:, None] * outward], axis=1)
    segments = np.concatenate([centers[pairs], to_walls])
    return frame.origin + frame.scale * segments
