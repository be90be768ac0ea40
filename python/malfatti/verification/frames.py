"""Where a file puts the origin: published packings use both [0, 1] and [-1/2, 1/2]."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from malfatti import checks
from malfatti.checks import Floats
from malfatti.convex.inequalities import box_ranges
from malfatti.polytope import Polytope

FrameName: TypeAlias = Literal["container", "centered", "corner"]
FRAMES: tuple[FrameName, ...] = get_args(FrameName)


def frame_name(frame: object) -> FrameName:
    spelled = frame.lower().replace("centred", "centered") if isinstance(frame, str) else None
    for name in FRAMES:
        if name == spelled:
            return name
    raise checks.refuse("frame", frame, "'container', 'centered' or 'corner'")


def frame_origin(container: Polytope, frame: FrameName) -> Floats:
    """The frame's origin: the container's own, or the middle or corner of its bounding box."""
    if frame == "container":
        return np.zeros(container.dim)
    if (ranges := box_ranges(container.A, container.b)) is not None:
        lower, upper = ranges.T
    elif container._shape.vertices is not None or container.dim <= 3:
        lower, upper = container.vertices.min(axis=0), container.vertices.max(axis=0)
    else:
        own = container._frame
        lower, upper = own.origin + own.scale * np.array([own.lower, own.upper])
    return np.array(lower if frame == "corner" else (lower + upper) / 2)
