"""A Pareto front: a curve for two balls, a ternary plot for three, parallel coordinates above."""

import itertools
import math
from typing import Literal, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from malfatti.containers.container import Container
from malfatti.plot.style import BLUE, INK, RED, given_or_new, label_chart
from malfatti.support.checks import Floats
from malfatti.support.wording import volume_name

_SUPPORTED = "best for some weights"
_CORNERS = np.array([[0, 0], [1, 0], [0.5, math.sqrt(3) / 2]])
_BREAK = 0.1  # a longer step along the curve, as a share of its extent, is left as a gap


class Front(Protocol):
    @property
    def container(self) -> Container: ...
    @property
    def k(self) -> int: ...
    @property
    def volumes(self) -> Floats: ...
    @property
    def supported(self) -> NDArray[np.bool_]: ...


def plot_front(front: Front, ax: Axes | None = None) -> Axes:
    """Draw the front, with the packings that a weighted sum would find marked in red."""
    ax = given_or_new(ax, {2: (4.8, 4.6), 3: (6.2, 5.2)}.get(front.k, (5.5, 3.8)))
    draw = {2: _draw_curve, 3: _draw_ternary}.get(front.k, _draw_parallel)
    draw(ax, front, volume_name(front.container.dim))
    if front.supported.any():
        place: Literal["lower center", "upper right"] = (
            "lower center" if front.k == 3 else "upper right"
        )
        ax.legend(loc=place, frameon=False, fontsize="small", handletextpad=0.4)
    return ax


def _draw_curve(ax: Axes, front: Front, size: str) -> None:
    points = _relabelled(front.volumes)
    points = points[np.lexsort((-points[:, 1], points[:, 0]))]
    steps = np.abs(np.diff(points, axis=0)).max(axis=1)
    curve = np.insert(points, 1 + np.flatnonzero(steps > _BREAK * points.max()), np.nan, axis=0)
    ax.plot(*curve.T, color=BLUE, linewidth=1, marker="o", markersize=2, label="front")
    _ring(ax, _relabelled(front.volumes[front.supported]))
    limits = (0, 1.06 * points.max())
    ax.set(xlim=limits, ylim=limits, aspect="equal")
    label_chart(ax, f"{size} of ball 0", f"{size} of ball 1")


def _draw_ternary(ax: Axes, front: Front, size: str) -> None:
    def places(volumes: Floats) -> Floats:
        return np.asarray(volumes / volumes.sum(axis=1, keepdims=True) @ _CORNERS)

    for i, corner in enumerate(_CORNERS):
        following, last = _CORNERS[(i + 1) % 3], _CORNERS[(i + 2) % 3]
        outward = math.sqrt(3) * (corner - _CORNERS.mean(axis=0))
        x, y = corner + 0.06 * outward
        ax.text(x, y, f"ball {i}", ha="center", va="center")
        for share in (0.2, 0.4, 0.6, 0.8):
            ends = share * corner + (1 - share) * np.array([following, last])
            ax.plot(*ends.T, color="0.88", linewidth=0.6, zorder=0)
            x, y = ends[1] + 0.05 * (last - following)
            ax.text(x, y, f"{share:.0%}", size="x-small", color="0.4", ha="center", va="center")
    ax.fill(*_CORNERS.T, fill=False, edgecolor=INK, linewidth=0.9)
    volumes = _relabelled(front.volumes)
    volumes = volumes[np.argsort(volumes.sum(axis=1))]  # the largest totals on top
    across, up = places(volumes).T
    dots = ax.scatter(
        across,
        up,
        c=volumes.sum(axis=1),
        s=float(np.clip(12_000 / len(volumes), 1, 25)),
        cmap="viridis",
        linewidths=0,
    )
    _ring(ax, places(_relabelled(front.volumes[front.supported])))
    ax.set(xlim=(-0.12, 1.12), ylim=(-0.18, 0.97), aspect="equal")
    ax.set_title(f"Each ball's share of the total {size}", size="medium")
    ax.set_axis_off()
    ax.figure.colorbar(dots, ax=ax, shrink=0.65, label=f"total {size}")


def _draw_parallel(ax: Axes, front: Front, size: str) -> None:
    totals = front.volumes.sum(axis=1)
    lines = np.stack(np.broadcast_arrays(np.arange(front.k), front.volumes), axis=2)
    scale = ScalarMappable(Normalize(totals.min(), totals.max()), "viridis")
    order = np.argsort(totals)
    colors = scale.to_rgba(totals[order], alpha=0.7)
    ax.add_collection(LineCollection(list(lines[order]), colors=colors, linewidths=0.7))
    marked = ax.plot(front.volumes[front.supported].T, color=RED, linewidth=1.2)
    if marked:
        marked[0].set(label=_SUPPORTED, marker="o", markersize=3 if front.k <= 30 else 0)
    ax.autoscale_view()
    ax.set_ylim(0, 1.05 * front.volumes.max())
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    label_chart(ax, "ball, largest first", size)
    ax.figure.colorbar(scale, ax=ax, label=f"total {size}")


def _ring(ax: Axes, points: Floats) -> None:
    ax.plot(*points.T, "o", color=RED, markerfacecolor="none", markersize=8, label=_SUPPORTED)


def _relabelled(volumes: Floats) -> Floats:
    orders = itertools.permutations(range(volumes.shape[1]))
    return np.concatenate([volumes[:, order] for order in orders])
