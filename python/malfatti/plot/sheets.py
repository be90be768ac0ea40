"""The sheets of a job side by side, to one scale."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from malfatti.containers.container import geometry_of
from malfatti.errors import InputError
from malfatti.plot.discs import PLAIN_TEXT, disc_collection, draw_labels
from malfatti.plot.regions import draw_region
from malfatti.plot.style import INK, RED, WRAPPING, ball_colors, new_figure
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats

# Lengths are in inches, which are also the coordinates of the axes.
_PAGE, _WIDEST_PAGE = 7.0, 16.0
_PAGE_PER_COLUMN = 2.3
_LEAST_WIDTH = 1.7  # of a panel, for its caption
_GAP, _LINE, _LETTER = 0.2, 0.16, 0.066
_FONT_SIZE = 8
_MAX_PANELS = 100


class Panel(NamedTuple):
    packing: PackingLike
    caption: list[str]
    axis: int | None  # along which it was compacted,
    remnant: float | None  # and the length that this left free


def plot_sheets(
    panels: Sequence[Panel], heading: str, *, labels: bool | None = None, in_pyplot: bool = True
) -> Figure:
    """All on one pair of axes, in rows. A notebook would show a figure `in_pyplot` by itself."""
    if any(panel.packing.container.dim != 2 for panel in panels):
        raise InputError("only flat sheets are drawn together; draw each with sheets[i].plot()")
    if len(panels) > _MAX_PANELS:
        heading += f"\nOf {len(panels):,} different sheets, the first {_MAX_PANELS} are drawn."
        panels = panels[:_MAX_PANELS]
    extents = np.reshape([geometry_of(p.packing.container).extent() for p in panels], (-1, 2, 2))
    sides = extents[:, 1] - extents[:, 0]
    scale, page = _scale_and_page(sides)
    widths = np.maximum(scale * sides[:, 0], _LEAST_WIDTH)
    captions = [_wrapped(p.caption, width) for p, width in zip(panels, widths, strict=True)]
    title = _wrapped(heading.splitlines(), page / 1.25)
    tops, depth = np.zeros((len(panels), 2)), 1.25 * _LINE * len(title) + _GAP
    for row in _rows(widths, page):
        depth += _LINE * max(len(captions[i]) for i in row)
        tops[row, 0], tops[row, 1] = np.cumsum(widths[row] + _GAP) - widths[row] - _GAP, -depth
        depth += scale * sides[row, 1].max() + _GAP

    size = page + 2 * _GAP, depth + _GAP
    figure = new_figure(*size) if in_pyplot else Figure(size)
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-_GAP, page + _GAP), ylim=(-depth, _GAP), aspect=1)
    ax.set_axis_off()
    ax.text(0, 0, "\n".join(title), size=1.25 * _FONT_SIZE, va="top", color=INK, **PLAIN_TEXT)
    # One size has one colour on all sheets.
    radii = [panel.packing.radii for panel in panels]
    ends = np.cumsum([len(each) for each in radii], dtype=int)
    colors = np.split(ball_colors(np.concatenate([[], *radii]), None), ends)
    for i, panel in enumerate(panels):
        x, y = tops[i]
        ax.text(x, y + 0.04, "\n".join(captions[i]), size=_FONT_SIZE, va="bottom", **PLAIN_TEXT)
        shift = tops[i] - scale * np.array([extents[i, 0, 0], extents[i, 1, 1]])
        _draw_sheet(ax, panel, shift, scale, colors[i], labels)
    return figure


def _scale_and_page(sides: Floats) -> tuple[float, float]:
    """Inches for a unit of length, and the width of a page that is somewhat wider than high."""
    if not len(sides):
        return 1.0, _PAGE
    width, height = sides.max(axis=0)
    wanted = round(math.sqrt(1.4 * len(sides) * (height / width + 0.15)))
    columns = min(max(wanted, 1), len(sides), int(_WIDEST_PAGE / (_LEAST_WIDTH + _GAP)))
    page = min(max(_PAGE, _PAGE_PER_COLUMN * columns), _WIDEST_PAGE)
    return min(((page + _GAP) / columns - _GAP) / width, _PAGE / height), page


def _rows(widths: Floats, page: float) -> list[list[int]]:
    rows: list[list[int]] = []
    free = 0.0
    for i, width in enumerate(widths.tolist()):
        if width > free + 1e-9:
            rows.append([])
            free = page
        rows[-1].append(i)
        free -= width + _GAP
    return rows


def _wrapped(lines: list[str], width: float) -> list[str]:
    return [
        part for line in lines for part in textwrap.wrap(line, int(width / _LETTER), max_lines=3)
    ]


def _draw_sheet(
    ax: Axes, panel: Panel, shift: Floats, scale: float, colors: Floats, labels: bool | None
) -> None:
    packing, geometry = panel.packing, geometry_of(panel.packing.container)
    centers, radii = shift + scale * packing.centers, scale * packing.radii
    ax.add_collection(disc_collection(ax, centers, radii, colors, 72 * radii), autolim=False)
    region = geometry.region()
    draw_region(ax, replace(region, origin=shift + scale * region.origin, unit=scale * region.unit))
    if labels or (labels is None and packing.names):
        # Without names, a part has its number on the sheet.
        draw_labels(ax, np.arange(len(radii)), packing.names, centers, 72 * radii, colors)
    if panel.axis is not None and panel.remnant and len(radii):
        line = shift + scale * np.array(geometry.extent())
        (low, high), free = line[:, panel.axis], scale * panel.remnant
        at_low_end = centers[:, panel.axis].max() <= high - free
        line[:, panel.axis] = high - free if at_low_end else low + free
        ax.plot(*line.T, color=RED, linewidth=0.9, linestyle=WRAPPING, scalex=False, scaley=False)
