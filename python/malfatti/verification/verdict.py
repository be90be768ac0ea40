"""The verdict on a packing, from its numbers, its overlaps and its walls."""

import math

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints
from malfatti.support.findings import Findings
from malfatti.verification.explanations import Scene
from malfatti.verification.images import about_origin
from malfatti.verification.origins import FRAMES, FrameName, frame_name, frame_origin
from malfatti.verification.overlaps import find_overlaps
from malfatti.verification.report import Verification, Violation

_LISTED = 1_000


def verify(
    container: Container,
    centers: ArrayLike,
    radii: ArrayLike,
    *,
    frame: FrameName = "container",
    spacing: float = 0.0,
    margin: float = 0.0,
) -> Verification:
    """Decide, with no tolerance, whether these balls lie in the container without overlapping.

    Each float stands for the rational number it is. Balls may touch. `frame` says where the centres
    are measured from: the container's own origin, or the middle ("centered") or lowest corner
    ("corner") of its bounding box. That shift is exact too. So are `spacing`, the least distance
    between two balls, and `margin`, the least between a ball and a wall.

    Along axes that wrap, a centre may lie outside the cell, and a ball must also keep clear of its
    own images.
    """
    dim = checks.instance("container", container, Container).dim
    points, sizes = checks.balls(centers, radii, dim, finite=False)
    frame = frame_name(frame)
    spacing, margin = checks.length("spacing", spacing), checks.length("margin", margin)

    finite = np.isfinite(points).all(axis=1) & np.isfinite(sizes)
    sound = np.flatnonzero(finite & (sizes >= 0))
    periods = periods_of(container)
    u, r = about_origin(points[sound], periods), sizes[sound]
    pairs = find_overlaps(u, r, spacing, periods)
    origin = frame_origin(container, frame)
    walls = geometry_of(container).walls.protrusions(
        u, r, origin, margin=margin, failed=len(pairs.sizes) > 0
    )

    negative = np.flatnonzero(finite & (sizes < 0))
    violations = [
        *(
            Violation("not_finite", (int(i),), None, math.inf)
            for i in np.flatnonzero(~finite)[:_LISTED]
        ),
        *(
            Violation("negative_radius", (int(i),), None, -float(sizes[i]))
            for i in negative[np.argsort(sizes[negative])[:_LISTED]]
        ),
        *worst_violations(walls, pairs, sound),
    ]
    scene = Scene(geometry_of(container).walls, points, origin, spacing, margin)
    return Verification(
        violations=scene.explained(_worst_first(violations)),
        count=len(sizes) - len(sound) + len(walls.sizes) + len(pairs.sizes),
        complete=pairs.complete and walls.complete,
        k=len(sizes),
        sum_of_radii=_total(sizes),
        volume=_total(ball_volumes(sizes, dim)),
        suggested_frame=_better_frame(container, u, r + margin, walls),
    )


def worst_violations(walls: Findings, pairs: Findings, numbers: Ints) -> list[Violation]:
    """Those to be listed. `numbers` has the number in the packing of each ball that was tested."""
    crossings = [Violation("wall", (int(numbers[i]),), w, size) for i, w, size in _worst(walls)]
    overlaps = [
        Violation("overlap", (int(numbers[i]), int(numbers[j])), None, size)
        for i, j, size in _worst(pairs)
    ]
    return _worst_first(crossings + overlaps)


def _worst_first(violations: list[Violation]) -> list[Violation]:
    return sorted(violations, key=lambda violation: -violation.size)[:_LISTED]


def _better_frame(
    container: Container, centers: Floats, radii: Floats, walls: Findings
) -> FrameName | None:
    """A frame in which balls that lie far outside fit, but for a published packing's rounding."""
    tolerance = 1e-3 * container.inradius
    if walls.sizes.max(initial=0.0) <= 10 * tolerance:
        return None
    for frame in FRAMES:
        moved = geometry_of(container).walls.protrusions(
            centers, radii, frame_origin(container, frame), failed=True
        )
        if moved.sizes.max(initial=0.0) <= tolerance:
            return frame
    return None


def _worst(found: Findings) -> list[tuple[int, int, float]]:
    order = np.argsort(-found.sizes, kind="stable")[:_LISTED]
    return [(int(found.balls[i]), int(found.others[i]), float(found.sizes[i])) for i in order]


def _total(terms: Floats) -> float:
    try:
        return math.fsum(terms.tolist())
    except (OverflowError, ValueError):
        return float(sum(terms.tolist()))
