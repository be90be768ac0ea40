"""Discs in a region of the plane, and intervals on a line."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection

from malfatti.containers.container import geometry_of, periods_of
from malfatti.containers.shapes.loops import extent_of
from malfatti.plot.regions import draw_cell, draw_obstacle_shadows, draw_region
from malfatti.plot.shadows import Shadow, drawable_obstacles, with_images
from malfatti.plot.style import EXCLUDED, INK, MAX_VECTOR_SHAPES, RED, ink_on, outline_widths
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats, Ints
from malfatti.support.wording import ball_label

_MARGIN = 0.03
_FLATTEST = 0.08  # height over width of the axes, however thin the container
_MAX_LABELS = 2_000
_MAX_PILE = 4
_FONT_SIZES = (3.0, 10.0)
PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}  # a name may hold $ or \


def draw_discs(
    ax: Axes, shadow: Shadow, colors: Floats, *, labels: bool, names: Sequence[str] | None = None
) -> None:
    centers, radii = shadow.centers, shadow.radii
    # Balls that stray outside are part of the picture.
    box = extent_of(shadow.region.outline)
    extent = np.vstack([*box, centers - radii[:, None], centers + radii[:, None]])
    radii_in_points = radii * fit_view(ax, extent.min(axis=0), extent.max(axis=0))
    ax.add_collection(disc_collection(ax, centers, radii, colors, radii_in_points), autolim=False)
    if any(shadow.wraps):
        draw_cell(ax, *box, shadow.wraps)
    else:
        draw_region(ax, shadow.region)
    draw_obstacle_shadows(ax, shadow.region, shadow.obstacles)
    if labels:
        draw_labels(
            ax, shadow.balls, names, centers, radii_in_points, colors, faded=any(shadow.wraps)
        )


def draw_intervals(ax: Axes, packing: PackingLike, colors: Floats, *, labels: bool) -> None:
    balls, places = with_images(packing, [0])
    centers, radii, colors = places[:, 0], packing.radii[balls], colors[balls]
    walls = np.ravel(geometry_of(packing.container).extent())
    extent = np.concatenate([walls, centers - radii, centers + radii])
    height = 0.03 * np.ptp(extent)
    points = fit_view(ax, np.array([extent.min(), -height]), np.array([extent.max(), height]))
    x = centers[:, None] + radii[:, None] * [-1, 1, 1, -1]
    y = np.broadcast_to(height * np.array([-1, -1, 1, 1]), x.shape)
    bars = PolyCollection(
        list(np.stack([x, y], axis=2)),
        facecolors=colors,
        edgecolors=INK,
        linewidths=outline_widths(radii * points).tolist(),
        rasterized=len(balls) > MAX_VECTOR_SHAPES,
    )
    ax.add_collection(bars, autolim=False)
    if len(obstacles := drawable_obstacles(packing.container)):
        ends = (obstacles[:, 1:] + obstacles[:, :1] * [-1, 1]).clip(*walls)
        blocks = np.column_stack([ends[:, 0], np.diff(ends)]).tolist()
        ax.broken_barh(blocks, (-1.6 * height, 3.2 * height), **EXCLUDED, linewidth=0.6, zorder=0.5)
    ax.hlines(0, walls.min(), walls.max(), color=INK, linewidth=0.6, zorder=0)
    if periods_of(packing.container).count:
        far = np.ptp(ax.get_ylim())  # The cell's other two sides are out of view.
        draw_cell(ax, np.array([walls[0], -far]), np.array([walls[1], far]), [True, False])
    else:
        ax.vlines(walls, -1.6 * height, 1.6 * height, color=INK, linewidth=1.5)
    ax.set_yticks([])
    ax.spines["left"].set_visible(False)
    if labels:
        draw_labels(
            ax,
            balls,
            packing.names,
            np.column_stack([centers, 0 * centers]),
            radii * points,
            colors,
        )


def draw_segments(ax: Axes, segments: Floats) -> None:
    lines = LineCollection(
        list(segments),
        colors=RED,
        linewidths=contact_width(len(segments)),
        zorder=1.5,
        rasterized=len(segments) > MAX_VECTOR_SHAPES,
    )
    ax.add_collection(lines, autolim=False)


def disc_collection(
    ax: Axes, centers: Floats, radii: Floats, colors: Floats, radii_in_points: Floats
) -> EllipseCollection:
    """One artist for all discs: one for each takes minutes at k = 100,000."""
    return EllipseCollection(
        2 * radii,
        2 * radii,
        np.zeros_like(radii),
        units="xy",
        offsets=centers,
        offset_transform=ax.transData,
        facecolors=colors,
        edgecolors=INK,
        linewidths=outline_widths(radii_in_points),
        rasterized=len(radii) > MAX_VECTOR_SHAPES,
    )


def contact_width(contacts: int) -> float:
    return min(0.9, 12 / math.pow(max(contacts, 1), 0.45))


def label_sizes(
    balls: Ints, names: Sequence[str] | None, radii_in_points: Floats
) -> list[tuple[int, float]]:
    """The position in `balls` and the font size of each label that fits its ball legibly."""
    letters = np.array([len(ball_label(names, ball)) for ball in balls.tolist()])
    sizes = np.minimum(_FONT_SIZES[1], 2.4 * radii_in_points / (letters + 1))
    return [
        (int(i), float(sizes[i])) for i in np.flatnonzero(sizes >= _FONT_SIZES[0])[:_MAX_LABELS]
    ]


def draw_labels(
    ax: Axes,
    balls: Ints,
    names: Sequence[str] | None,
    centers: Floats,
    radii_in_points: Floats,
    colors: Floats,
    *,
    faded: bool = False,
) -> None:
    # In a projection several balls often share a centre, and so one label.
    cell = 0.01 * np.ptp(ax.get_xlim()) / math.sqrt(max(len(balls), 1))
    piles: dict[bytes, list[tuple[int, float]]] = defaultdict(list)
    for i, size in label_sizes(balls, names, radii_in_points):
        piles[np.rint((centers[i] - centers[0]) / cell).astype(int).tobytes()].append((i, size))
    for pile in piles.values():
        i, size = pile[0]
        numbers = [ball_label(names, ball) for ball in sorted(balls[j] for j, _ in pile)]
        label = ", ".join(numbers if len(numbers) <= _MAX_PILE else [*numbers[:_MAX_PILE], "..."])
        x, y = centers[i]
        text = ax.text(x, y, label, size=size, ha="center", va="center_baseline", **PLAIN_TEXT)
        text.set_color(ink_on(colors[i]))
        text.set_in_layout(False)
        if faded:
            text.set_zorder(1.7)  # under the veil beyond the faces that wrap
        if colors[i, 3] == 1:  # a patch of the ball's colour keeps contact lines off the number
            text.set_bbox({"boxstyle": "round,pad=0.1", "color": colors[i], "linewidth": 0})


def fit_view(ax: Axes, lower: Floats, upper: Floats) -> float:
    """Show this box undistorted, and return about how many points a unit of length takes."""
    longest = np.max(upper - lower)
    sides = np.maximum(upper - lower, _FLATTEST * longest) + 2 * _MARGIN * longest
    xlim, ylim = (lower + upper)[:, None] / 2 + sides[:, None] * [-0.5, 0.5]
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    ax.spines[["top", "right"]].set_visible(False)
    return float(np.min(ax.bbox.size / sides) * 72 / ax.figure.dpi)
