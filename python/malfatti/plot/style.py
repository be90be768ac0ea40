"""The look that all pictures share. It is set on each artist, so rcParams are left alone."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation
from matplotlib.typing import ColorType

from malfatti.support import checks
from malfatti.support.checks import Floats

INK = "#1d2733"
BLUE = "#2b6cb0"
RED = "#c8402f"
GREY = "#9aa5b1"
ONE_SIZE_COLOR = "#a5cfe3"
RATTLER_COLOR = "#f0913a"
OBSTACLE_COLOR = "#8d8f93"
# Holes and obstacles. The hatching tells them from balls of any colour.
EXCLUDED: dict[str, Any] = {"facecolor": "#e4e5e7", "edgecolor": OBSTACLE_COLOR, "hatch": "/////"}
WRAPPING = (0, (4.0, 2.5))  # the dashes of a face that wraps

# Beyond this many shapes, SVG and PDF files hold them as a bitmap: viewers choke on more.
MAX_VECTOR_SHAPES = 20_000

# From small to large. Lightness runs one way, so that it survives printing in grey.
_SIZE_COLORS = LinearSegmentedColormap.from_list("size", ["#3b78b8", "#8fc6dc", "#f5ecc4"])


def new_figure(width: float, height: float) -> Figure:
    """A figure that pyplot knows, so that `plt.show()` and notebooks show it."""
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def given_or_new(ax: Axes | None, size: tuple[float, float] = (5.5, 3.8), **options: Any) -> Axes:
    if ax is not None:
        return checks.instance("ax", ax, Axes)
    new: Axes = new_figure(*size).add_subplot(**options)
    return new


def label_chart(ax: Axes, xlabel: str, ylabel: str) -> None:
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="0.92", linewidth=0.6)


def coordinate_name(index: int) -> str:
    return f"$x_{{{index}}}$"


def ball_colors(radii: Floats, color: ColorType | None) -> Floats:
    """RGBA rows: the colour given, or one that follows the logarithm of the radius."""
    if color is None and len(radii) and radii.max() > 1.001 * radii.min():
        logs = np.log(np.maximum(radii, 1e-3 * radii.max()))
        # Radii that differ little get colours that differ little.
        span = max(float(np.ptp(logs)), 1.0)
        return np.asarray(_SIZE_COLORS(1 + (logs - logs.max()) / span))
    return np.tile(checked_color(ONE_SIZE_COLOR if color is None else color), (len(radii), 1))


def checked_color(color: ColorType) -> tuple[float, float, float, float]:
    try:
        return to_rgba(color)
    except (TypeError, ValueError):
        raise checks.refuse("color", color, "a Matplotlib colour") from None


def ink_on(color: Floats) -> str:
    """The colour of text that can be read on this RGBA colour, over white paper."""
    darkness = color[3] * (1 - color[:3] @ [0.299, 0.587, 0.114])
    return "white" if darkness > 0.45 else INK


def outline_widths(radii_in_points: Floats) -> Floats:
    """Outlines thin with their discs, or a crowd of small ones would print black."""
    return np.minimum(0.6, radii_in_points / 12)


def legend_below(ax: Axes, handles: Sequence[Artist]) -> None:
    """Where it hides no ball and no title."""
    inches = 0.5 if ax.get_xlabel() and ax.name != "3d" else 0.3  # past the ticks and the label
    below = ScaledTranslation(0, -inches, ax.figure.dpi_scale_trans)
    ax.legend(
        handles=handles,
        loc="upper right",
        bbox_to_anchor=(1, 0),
        borderaxespad=0,
        borderpad=0,
        bbox_transform=ax.transAxes + below,
        handletextpad=0.4,
        frameon=False,
        ncols=len(handles),
    )
