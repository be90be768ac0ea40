"""Spheres in a container, on 3-D axes that can be turned.

Seen orthographically a sphere is a disc. Two spheres that do not overlap are separated by a plane
normal to the line between their centres, so painting the discs in order of their centres' depth
hides exactly what is hidden. A few nested discs shade each one. This is far quicker than meshes,
and the outlines stay true circles in SVG and PDF.
"""

from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D

from malfatti.containers.container import geometry_of
from malfatti.containers.geometry import Geometry
from malfatti.plot.discs import PLAIN_TEXT, contact_width, disc_collection, label_sizes
from malfatti.plot.hiding import visible
from malfatti.plot.shadows import drawable_obstacles
from malfatti.plot.style import GREY, INK, OBSTACLE_COLOR, RED, coordinate_name
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats, Ints
from malfatti.support.wording import ball_label

_MAX_LAYERS = 24
_MAX_DISCS = 50_000  # over all spheres that show; more spheres get fewer layers
_FEW = 2_000  # spheres, among which the hidden ones are not worth finding
_DASHES = 22  # along the longest side
_LIGHT = np.array([-0.35, 0.4])  # where the highlight is, in radii from the centre


def draw_spheres(
    ax: Axes3D, packing: PackingLike, balls: Ints, colors: Floats, segments: Floats, *, labels: bool
) -> None:
    geometry = geometry_of(packing.container)
    centers, radii = geometry.walls.periods.wrapped(packing.centers[balls]), packing.radii[balls]
    spheres = np.vstack([np.column_stack([radii, centers]), drawable_obstacles(packing.container)])
    box = np.array(geometry.extent())
    # An obstacle that dwarfs the container is cut off by the edge of the picture.
    fits = (np.arange(len(spheres)) < len(balls)) | (spheres[:, 0] < np.ptp(box, axis=0).max() / 2)
    extent = np.vstack([box, *(spheres[fits, 1:] + way * spheres[fits, :1] for way in (-1, 1))])
    lower, upper = extent.min(axis=0), extent.max(axis=0)
    sides = np.maximum(upper - lower, 0.1 * np.max(upper - lower))
    xlim, ylim, zlim = (lower + upper)[:, None] / 2 + sides[:, None] * [-0.5, 0.5]
    ax.set(xlim=xlim, ylim=ylim, zlim=zlim)
    ax.set_proj_type("ortho")
    ax.set_box_aspect(sides / sides.max(), zoom=0.9)
    ax.grid(False)
    for index, axis in enumerate((ax.xaxis, ax.yaxis, ax.zaxis)):
        axis.pane.set_visible(False)
        axis.line.set_color(GREY)
        steps = max(1, round(3 * sides[index] / sides.max()))
        # The first two axes meet in a corner, where their labels would collide.
        prune: Literal["lower"] | None = "lower" if index == 1 else None
        axis.set_major_locator(MaxNLocator(steps, steps=[1, 2, 5, 10], prune=prune))
        axis.set_tick_params(labelsize="small", pad=1)
        axis.set_label_text(coordinate_name(index))
    grey = to_rgba(OBSTACLE_COLOR, float(colors[:, 3].min(initial=1.0)))
    colors = np.vstack([colors, np.tile(grey, (len(spheres) - len(balls), 1))])
    ax.add_artist(_Scene(ax, geometry, spheres[:, 1:], spheres[:, 0], colors, segments))
    if labels:
        points = 0.8 * min(ax.bbox.size) * 72 / ax.figure.dpi / np.linalg.norm(sides)
        for i, size in label_sizes(balls, packing.names, radii * points):
            label = ball_label(packing.names, balls[i])
            text = ax.text(*centers[i], label, size=size, ha="center", va="center", **PLAIN_TEXT)
            text.set(color=INK, path_effects=[withStroke(linewidth=size / 4, foreground="white")])


class _Scene(Artist):
    """Projects afresh at each draw, so that it follows the view."""

    def __init__(
        self,
        ax: Axes3D,
        geometry: Geometry,
        centers: Floats,
        radii: Floats,
        colors: Floats,
        segments: Floats,
    ) -> None:
        super().__init__()
        self.set(zorder=2, in_layout=False)
        self._ax, self._geometry = ax, geometry
        self._edges, self._face_normals = _dashed(geometry)
        self._centers, self._radii, self._colors, self._segments = centers, radii, colors, segments

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        matrix = self._ax.get_proj()
        linear, shift = matrix[:2, :3] / matrix[3, 3], matrix[:2, 3] / matrix[3, 3]
        magnification = np.linalg.norm(linear[0])
        to_viewer = np.cross(*(linear / magnification))

        def lines(segments: Floats, color: str, width: float) -> LineCollection:
            flat = list(segments @ linear.T + shift)
            return LineCollection(
                flat, colors=color, linewidths=width, capstyle="round", transform=self._ax.transData
            )

        # An edge of a face that looks at the viewer is before all balls, any other behind them.
        in_front = np.any(self._face_normals @ to_viewer > 0, axis=1)
        order = np.argsort(self._centers @ to_viewer)
        centers, radii = self._centers[order] @ linear.T + shift, self._radii[order] * magnification
        if len(order) > _FEW and np.all(self._colors[:, 3] == 1):
            seen = visible(centers, radii)
            order, centers, radii = order[seen], centers[seen], radii[seen]
        parts: list[Collection] = [
            lines(self._edges[~in_front], GREY, 0.7),
            _shaded(self._ax, centers, radii, self._colors[order]),
            lines(self._segments, RED, 0.6 * contact_width(len(self._segments))),
            lines(self._edges[in_front], INK, 1.0),
            lines(self._geometry.contours(to_viewer), INK, 1.0),
        ]
        for part in parts:
            part.set_figure(self._ax.figure)
            part.axes = self._ax
            part.set_clip_box(self._ax.bbox)
            part.draw(renderer)


def _dashed(geometry: Geometry) -> tuple[Floats, Floats]:
    """`geometry.edges()`, in dashes where a face wraps and no flat wall ends.

    They are cut here, since a line style would start afresh on each short piece of a rim.
    """
    edges, normals = geometry.edges()
    walls = geometry.walls
    if not walls.periods.count:
        return edges, normals
    wraps = np.abs(normals[..., walls.periods.axes]).max(axis=2) > 0.5
    if walls.rounds.count:
        angles = np.arctan2(edges[..., 1].sum(axis=1), edges[..., 0].sum(axis=1))
        kept = (angles / np.pi * _DASHES) % 1 < 0.6
        return edges[kept], normals[kept]
    lengths = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
    counts = np.where(wraps.all(axis=1), np.ceil(_DASHES * lengths / lengths.max()) + 1, 1)
    edge = np.repeat(np.arange(len(edges)), counts.astype(np.int64))
    dash = np.arange(len(edge)) - np.searchsorted(edge, edge)
    shares = (dash[:, None] + [0, 0.55]) / (counts[edge, None] - 0.45)
    starts, ends = edges[edge, :1], edges[edge, 1:]
    return starts + shares[..., None] * (ends - starts), normals[edge]


def _shaded(ax: Axes, centers: Floats, radii: Floats, colors: Floats) -> Collection:
    see_through = np.any(colors[:, 3] < 1)
    layers = 1 if see_through else int(np.clip(_MAX_DISCS // max(len(radii), 1), 3, _MAX_LAYERS))
    inward = np.arange(layers) / layers
    shades = np.repeat(colors[:, None], layers, axis=1)
    if not see_through:
        lit = (1 - (1 - inward) ** 2)[:, None]
        shades[..., :3] = shades[..., :3] * (0.68 + 0.32 * lit)
        shades[..., :3] += (1 - shades[..., :3]) * 0.6 * lit**6
    points = ax.transData.get_matrix()[0, 0] * 72 / ax.figure.dpi
    return disc_collection(
        ax,
        (centers[:, None] + radii[:, None, None] * inward[:, None] * _LIGHT).reshape(-1, 2),
        np.outer(radii, 1 - inward).ravel(),
        shades.reshape(-1, 4),
        np.outer(radii * points, inward == 0).ravel(),
    )
