"""The picture of a container alone: what a file was read as."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from malfatti.containers.container import Container, geometry_of, original_of
from malfatti.plot.discs import PLAIN_TEXT, fit_view
from malfatti.plot.packing import plot_packing
from malfatti.plot.regions import fill_region
from malfatti.plot.style import INK, MAX_VECTOR_SHAPES, RED, legend_below
from malfatti.support.checks import Floats
from malfatti.support.wording import size_text

_ROOM = "#dbe9f6"
_WIDEST_VIEW = 3  # sizes of the container, on each side of it


@dataclass(frozen=True)
class _NoBalls:
    container: Container
    centers: Floats
    radii: Floats
    spacing: float = 0.0
    margin: float = 0.0
    names: None = None
    volume: float = 0.0


def plot_container(container: Container, ax: Axes | None = None) -> Axes:
    ax = plot_packing(_NoBalls(container, np.empty((0, container.dim)), np.empty(0)), ax)
    geometry, original = geometry_of(container), original_of(container)
    lower, upper = geometry.extent()
    title = size_text(upper - lower, container.unit) + " (no unit)" * (container.unit is None)
    if len(axes := geometry.walls.periods.axes):
        title += ", periodic along " + ", ".join(
            "xyz"[i] if len(lower) < 4 else str(i) for i in axes
        )
    if original.skipped:
        title += "\n" + textwrap.fill(f"skipped {original.skipped}", 70)
    ax.set_title(title, size="medium", **PLAIN_TEXT)
    if container.dim != 2:
        return ax
    fill_region(ax, geometry.region(), _ROOM)
    handles = [Patch(facecolor=_ROOM, edgecolor=INK, label="container")]
    if lines := original.lines():
        style: dict[str, Any] = {"color": RED, "linewidth": 0.7, "linestyle": "--"}
        crowded = len(lines) > MAX_VECTOR_SHAPES
        drawn = LineCollection(lines, zorder=1.5, rasterized=crowded, **style)
        ax.add_collection(drawn, autolim=False)
        reach = _WIDEST_VIEW * (upper - lower).max()
        shown = np.vstack([lower, upper, *lines]).clip(lower - reach, upper + reach)
        fit_view(ax, shown.min(axis=0), shown.max(axis=0))
        legend_below(ax, [*handles, Line2D([], [], label="skipped", **style)])
    return ax
