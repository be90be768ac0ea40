"""A container's shape in the plane, with what is not part of it hatched."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from malfatti.containers.shapes.loops import TURN, Loop
from malfatti.containers.shapes.region import Region
from malfatti.plot.style import EXCLUDED, INK, MAX_VECTOR_SHAPES, WRAPPING
from malfatti.support.checks import Floats

_WALL_WIDTH = 1.1
_FADED = 0.68
_MANY_LOOPS = 30  # more are drawn thinner, or they would print black


def draw_region(ax: Axes, region: Region) -> None:
    loops = region.boundary
    boundary, crowded = _path(loops), len(loops) > MAX_VECTOR_SHAPES
    shells = [loop for loop in region.outline if loop.area > 0]
    if len(region.obstacles) or len(shells) < len(region.outline):
        # All is hatched and the container then cleared, since parts may lie in holes.
        _add(ax, _path(shells), **EXCLUDED, linewidth=0, zorder=0.4)
        _add(
            ax, boundary, facecolor=ax.get_facecolor(), linewidth=0, zorder=0.5, rasterized=crowded
        )
    width = _WALL_WIDTH * min(1.0, (_MANY_LOOPS / max(len(loops), 1)) ** 0.4)
    _add(ax, boundary, fill=False, edgecolor=INK, linewidth=width, zorder=2, rasterized=crowded)


def draw_cell(ax: Axes, lower: Floats, upper: Floats, wraps: Sequence[bool]) -> None:
    """A rectangle whose faces are dashed where they wrap. What lies beyond those is faded."""
    view = np.array([ax.get_xlim(), ax.get_ylim()]).T
    kept = np.where(wraps, [lower, upper], view)
    veil = Path.make_compound_path(_rectangle(view), _rectangle(kept, way=-1))
    _add(ax, veil, facecolor=ax.get_facecolor(), alpha=_FADED, linewidth=0, zorder=1.8)
    corners = np.asarray(_rectangle(np.array([lower, upper])).vertices)
    for side in range(4):
        style = WRAPPING if wraps[1 - side % 2] else "-"
        line = Path(corners[side : side + 2])
        _add(ax, line, fill=False, edgecolor=INK, linewidth=_WALL_WIDTH, linestyle=style, zorder=2)


def fill_region(ax: Axes, region: Region, color: str) -> None:
    crowded = len(region.boundary) > MAX_VECTOR_SHAPES
    _add(ax, _path(region.boundary), facecolor=color, linewidth=0, zorder=0.6, rasterized=crowded)


def draw_obstacle_shadows(ax: Axes, region: Region, obstacles: Floats) -> None:
    """Rows (radius, x, y). Balls may lie before and behind them, so they have no wall's line."""
    if len(obstacles):
        discs = Path.make_compound_path(*(Path.circle((x, y), r) for r, x, y in obstacles))
        patch = _add(ax, discs, **EXCLUDED, linewidth=0.6, zorder=0.5)
        patch.set_clip_path(_path(region.outline), ax.transData)


def _add(ax: Axes, path: Path, **style: Any) -> PathPatch:
    patch = PathPatch(path, **style)
    ax.add_artist(patch)  # `add_patch` would solve for the extremes of every curve
    return patch


def _rectangle(box: Floats, way: int = 1) -> Path:
    (left, bottom), (right, top) = box
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    return Path(corners[::way], closed=True)


def _path(loops: list[Loop]) -> Path:
    return Path.make_compound_path(*map(_closed_path, loops))


def _closed_path(loop: Loop) -> Path:
    """An eighth of a circle is a cubic to within 5e-6 of its radius."""
    loop = loop.split(TURN / 8)
    starts, ends = loop.corners, np.roll(loop.corners, -1, axis=0)
    handles = 4 / 3 * np.tan(loop.sweeps / 4)[:, None] * [-1, 1]
    leaving, arriving = (handles * (each - loop.centers)[:, ::-1] for each in (starts, ends))
    points = np.stack([starts + leaving, ends - arriving, ends], axis=1)
    is_arc = (loop.sweeps != 0)[:, None]
    used = is_arc | [False, False, True]
    codes = np.where(is_arc.repeat(3, axis=1), Path.CURVE4, Path.LINETO)[used]
    return Path(
        np.vstack([starts[0], points[used], starts[0]]), [Path.MOVETO, *codes, Path.CLOSEPOLY]
    )
