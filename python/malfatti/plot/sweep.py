"""A sheet of the distinct packings that a sweep found."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from malfatti.errors import InputError
from malfatti.plot.packing import height_over_width, natural_projection, plot_packing
from malfatti.plot.style import new_figure
from malfatti.protocols import ResultLike
from malfatti.support.checks import Floats
from malfatti.support.wording import count, volume_name

_MAX_PANELS = 16
_PANEL_WIDTH = 2.8  # inches
_SAME = 1e-6  # radii that differ by a smaller share of the inradius


def plot_sweep(results: Sequence[ResultLike]) -> Figure:
    """A panel for each set of radii, largest total volume first. Returns the figure."""
    if not results:
        raise InputError("there is nothing to draw: the sweep has no packing")
    groups = _groups(results)
    shown, container = groups[:_MAX_PANELS], results[0].container
    columns = len(shown) if len(shown) <= 3 else math.ceil(math.sqrt(len(shown)))
    rows = math.ceil(len(shown) / columns)
    width = _PANEL_WIDTH if columns > 1 else 1.6 * _PANEL_WIDTH
    figure = new_figure(columns * width, rows * (width * height_over_width(container) + 0.6) + 0.3)
    for place, group in enumerate(shown, start=1):
        ax = figure.add_subplot(rows, columns, place, projection=natural_projection(container))
        plot_packing(group[0], ax)
        others = f"\nand {count(len(group) - 1, 'other vector')}" if len(group) > 1 else "\n"
        ax.set_title(
            f"{volume_name(container.dim)} {group[0].volume:.8g}\n"
            f"weights {_abridged(group[0].problem.weights)}{others}",
            size="small",
        )
        ax.set_axis_off()
    heading = (
        f"{count(len(groups), 'distinct packing')} from {count(len(results), 'weight vector')}"
    )
    if len(shown) < len(groups):
        heading += f": the {len(shown)} largest"
    if container.dim > 3:
        heading += f"\n(projections from {container.dim}-D)"
    figure.suptitle(heading, size="medium", weight="bold")
    return figure


def _abridged(weights: Floats) -> str:
    """No wider than a panel."""
    return textwrap.shorten(" ".join(f"{each:.2g}" for each in weights), 28, placeholder=" ...")


def _groups(results: Sequence[ResultLike]) -> list[list[ResultLike]]:
    """The rows with the same radii: relabelled and mirrored copies are one packing."""
    groups: list[list[ResultLike]] = []
    seen = np.empty((len(results), len(results[0].radii)))
    for row in sorted(results, key=lambda row: -row.volume):
        radii = np.sort(row.radii) / row.container.inradius
        same = np.flatnonzero(np.abs(seen[: len(groups)] - radii).max(axis=1) <= _SAME)
        if len(same):
            groups[same[0]].append(row)
        else:
            seen[len(groups)] = radii
            groups.append([row])
    return groups
