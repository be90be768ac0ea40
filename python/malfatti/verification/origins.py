"""Where a file puts the origin: published packings use both [0, 1] and [-1/2, 1/2]."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path

FrameName: TypeAlias = Literal["container", "centered", "corner"]
FRAMES: tuple[FrameName, ...] = get_args(FrameName)


def frame_name(frame: object) -> FrameName:
    spelled = frame.lower().replace("centred", "centered") if isinstance(frame, str) else None
    for name in FRAMES:
        if name == spelled:
            return name
    raise checks.refuse("frame", frame, "'container', 'centered' or 'corner'")


def frame_origin(container: Container, frame: FrameName) -> Floats:
    """The frame's origin: the container's own, or the middle or corner of its bounding box."""
    if frame == "container":
        return np.zeros(container.dim)
    lower, upper = geometry_of(container).extent()
    return np.array(lower if frame == "corner" else (lower + upper) / 2)


def default_frame(path: FilePath, container: Container) -> FrameName:
    """Packomania centres its squares, rectangles and cubes on the origin."""
    packomania = as_path(path).suffix.lower() == ".pck"
    return "centered" if packomania and geometry_of(container).is_box else "container"
