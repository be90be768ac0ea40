"""The picture of one packing, in any dimension."""

from collections.abc import Sequence
from typing import Literal, TypeAlias, cast, get_args

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, frame_of, geometry_of
from malfatti.errors import InputError
from malfatti.plot import shadows
from malfatti.plot.contacts import contact_segments
from malfatti.plot.discs import draw_discs, draw_intervals, draw_segments
from malfatti.plot.history import plot_history
from malfatti.plot.saving import png_bytes
from malfatti.plot.spheres import draw_spheres
from malfatti.plot.style import (
    INK,
    RATTLER_COLOR,
    ball_colors,
    checked_color,
    coordinate_name,
    given_or_new,
    legend_below,
)
from malfatti.plot.values import ColorScale, ball_values
from malfatti.protocols import PackingLike, is_result
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.wording import ball_name, count
from malfatti.touching import TOUCHING, checked_gap

View: TypeAlias = Literal["auto", "projection", "slice"]

_SEE_THROUGH = 0.4


def plot_packing(
    packing: PackingLike,
    ax: Axes | None = None,
    *,
    labels: bool | None = None,
    contacts: bool = False,
    gap: float = TOUCHING,
    rattlers: Sequence[int] = (),
    color: ColorType | ArrayLike | None = None,
    color_label: str | None = None,
    color_range: tuple[float, float] | None = None,
    cmap: str | Colormap | None = None,
    colorbar: bool = True,
    view: View = "auto",
    plane: Sequence[int] | None = None,
    through: ArrayLike | None = None,
    history: bool = False,
) -> Axes:
    """Draw a packing and return the axes. docs/pictures.md describes the options."""
    loose = _ball_numbers(rattlers, len(packing.radii))
    has_scale = any(each is not None for each in (color_label, color_range, cmap))
    values = ball_values(color, len(packing.radii), has_scale)
    if values is None and has_scale:
        raise InputError(
            "color_label, color_range and cmap need a color with a value for each ball"
        )
    plain = cast("ColorType | None", color if values is None else None)
    if history:
        if not is_result(packing):
            raise InputError("this packing has no history: it is not the result of a search")
        if labels or contacts or view != "auto" or plane is not None or through is not None:
            raise InputError("history draws no balls, so it takes no labels, contacts or view")
        if loose:
            raise InputError("history draws no balls, so it marks no rattlers")
        if values is not None:
            raise InputError("history draws no balls, so it takes one colour")
        return plot_history(packing, ax, plain)
    dim = packing.container.dim
    if labels is None:
        labels = packing.names is not None
    _check_view(dim, view, plane, through, contacts)
    coordinates = _coordinates(plane, dim)
    # Before the figure is made, since the point may be refused.
    section = (
        shadows.section(packing, coordinates, _slice_point(packing, through))
        if view == "slice"
        else None
    )
    balls = shadows.drawable(packing)
    colors = np.zeros((len(packing.radii), 4))
    scale = None if values is None else ColorScale(values, cmap, color_range)
    colors[balls] = scale.colors[balls] if scale else ball_colors(packing.radii[balls], plain)
    colors[loose] = checked_color(RATTLER_COLOR)
    gap = checked_gap(gap)

    solid = dim == 3 and view == "auto" and plane is None
    projection = "3d" if solid else None
    ax = given_or_new(ax, _figure_size(packing.container), projection=projection)
    if dim > 2 and ax.name != "3d":
        ax.set(xlabel=coordinate_name(coordinates[0]), ylabel=coordinate_name(coordinates[1]))
    if loose:
        _explain_rattlers(ax, len(loose))
    if ax.name == "3d" and not solid:
        raise InputError("ax must be flat: 3-D axes take only the whole of a 3-D packing")
    if scale and colorbar:
        scale.draw_bar(ax, color_label, _shape(packing.container, coordinates))
    flat = None if ax.name == "3d" else coordinates
    segments = contact_segments(packing, gap, flat) if contacts else np.empty((0, 2, dim))
    if ax.name == "3d":
        if labels or contacts:
            colors[:, 3] *= _SEE_THROUGH
        draw_spheres(ax, packing, balls, colors[balls], segments, labels=labels)
        return ax

    if dim == 1:
        draw_intervals(ax, packing, colors, labels=labels)
        draw_segments(ax, np.concatenate([segments, 0 * segments], axis=2))
        return ax

    if section is not None:
        shadow = section
        cut = f"{len(np.unique(shadow.balls)):,} of {count(len(packing.radii), ball_name(dim))}"
        title = f"Slice of a {dim}-D packing, cutting {cut}"
    else:
        shadow = shadows.projection(packing, coordinates)
        title = f"Projection of a {dim}-D packing: balls only appear to overlap"
    if dim > 2:
        ax.set_title(title, size="medium")
        colors[:, 3] *= 1 if view == "slice" else _SEE_THROUGH
    draw_discs(ax, shadow, colors[shadow.balls], labels=labels, names=packing.names)
    draw_segments(ax, segments[..., coordinates])
    return ax


def thumbnail(packing: PackingLike) -> bytes:
    """A small PNG. Its figure is unknown to pyplot, or a notebook would show it a second time."""
    figure = Figure(figsize=_figure_size(packing.container))
    plot_packing(packing, figure.add_subplot(projection=natural_projection(packing.container)))
    return png_bytes(figure, dpi=130)


def natural_projection(container: Container) -> str | None:
    """The `projection` of axes that suit this container."""
    return "3d" if container.dim == 3 else None


def height_over_width(container: Container) -> float:
    """The shape of a panel that suits this container."""
    if container.dim != 2:
        return 0.2 if container.dim == 1 else 1.0
    lower, upper = geometry_of(container).extent()
    width, height = upper - lower
    return float(np.clip(height / width, 0.2, 1.4))


def _shape(container: Container, coordinates: list[int]) -> float:
    """Height over width of the container as it is seen."""
    if container.dim == 1:
        return 0.0
    width, height = np.ptp(geometry_of(container).extent(), axis=0)[coordinates]
    return float(min(height / width, 10.0))


def _figure_size(container: Container) -> tuple[float, float]:
    return 5.5, 5.5 * height_over_width(container)


def _check_view(dim: int, view: View, plane: object, through: object, contacts: bool) -> None:
    if view not in get_args(View):
        raise checks.refuse("view", view, "'auto', 'projection' or 'slice'")
    if dim < 3 and (view != "auto" or plane is not None):
        raise InputError(f"view and plane need 3 or more dimensions, and this packing has {dim}")
    if through is not None and view != "slice":
        raise checks.refuse("view", view, "'slice' to take a point to go through")
    if contacts and view == "slice":
        raise InputError("contacts cannot be drawn in a slice: they lie outside its plane")


def _ball_numbers(rattlers: Sequence[int], k: int) -> list[int]:
    chosen = checks.floats("rattlers", rattlers)
    if (
        chosen.ndim != 1
        or np.asarray(rattlers).dtype == bool
        or not np.isin(chosen, range(k)).all()
    ):
        raise checks.refuse("rattlers", rattlers, f"numbers of balls, from 0 to {k - 1}")
    return sorted({int(ball) for ball in chosen})


def _explain_rattlers(ax: Axes, number: int) -> None:
    disc = Line2D([], [], ls="", marker="o", ms=9, mew=0.6, mec=INK, mfc=RATTLER_COLOR)
    disc.set_label(count(number, "rattler"))
    legend_below(ax, [disc])


def _coordinates(plane: Sequence[int] | None, dim: int) -> list[int]:
    if plane is None:
        return [0, 1]
    chosen = checks.floats("plane", plane)
    if chosen.shape != (2,) or chosen[0] == chosen[1] or not np.isin(chosen, range(dim)).all():
        raise checks.refuse("plane", plane, f"two different coordinates from 0 to {dim - 1}")
    return [int(index) for index in chosen]


def _slice_point(packing: PackingLike, through: ArrayLike | None) -> Floats:
    container = packing.container
    if through is None:
        # In high dimension most planes miss every ball. This one meets the largest.
        balls = shadows.drawable(packing)
        return np.array(packing.centers[balls[0]] if len(balls) else frame_of(container).origin)
    point = checks.floats("through", through)
    if point.shape != (container.dim,):
        raise checks.refuse("through", point, f"a point with {container.dim} coordinates")
    return point
