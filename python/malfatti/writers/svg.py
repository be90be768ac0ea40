"""A packing as an SVG drawing.

Renderers work in single precision, and take very short lengths for zero. So a container that is far
from the origin is moved to it, and a tiny or huge one is scaled by a power of ten. A transform in
the file would not do, as the renderer would apply it after rounding.
"""

import math
from decimal import Context, Decimal

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.writers.feasible_digits import as_written, trimmed
from malfatti.writers.units import Unit

_FARTHEST = 10  # container sizes from the origin; single precision then resolves 1e-6 of one
_PLAIN_SIZES = (0.1, 1e5)
_PIXELS = 800
_DIGITS = Context(prec=17)  # all of a float's, whatever the caller's decimal context


def svg_bytes(packing: PackingLike, origin: Floats, unit: Unit | None) -> bytes:
    """Centres are measured from `origin`, and then from the offset that the file records."""
    outline = geometry_of(packing.container).outline() - origin
    size = float(np.ptp(outline, axis=0).max())
    offset, exponent = _offset(outline, size), _exponent(size)
    outline = outline - offset
    centers, radii = _balls(packing, origin + offset, exponent)

    def length(value: float) -> str:
        """Shifting the decimal point adds no rounding."""
        return f"{Decimal(repr(value)).scaleb(exponent, _DIGITS):f}" if exponent else repr(value)

    lower, upper = outline.min(axis=0), outline.max(axis=0)
    width, height = (upper - lower + size / 25).tolist()
    view = (float(lower[0]) - size / 50, -float(upper[1]) - size / 50, width, height)
    corners = " ".join(f"{length(x)},{length(y)}" for x, y in outline.tolist())
    # A line as wide as the small circles would hide them.
    hairline = min(size / _PIXELS, float(np.median(radii)) / 10) if len(radii) else 0.0
    scale = 10.0**exponent
    shift = " ".join(map(repr, offset.tolist()))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" {_page(width, height, unit)} '
        f'viewBox="{" ".join(map(length, view))}" '
        f'data-offset="{shift}" data-scale="1e{exponent}">',
    ]
    if exponent or offset.any():
        lines.append(
            f"<desc>For the true coordinates, divide by the scale 1e{exponent} "
            f"and add the offset {shift}.</desc>"
        )
    lines += [
        '<g transform="scale(1,-1)" fill="#cfe0f3" stroke="navy" '
        f'stroke-width="{scale * hairline:.3g}">',
        f'<polygon points="{corners}" fill="none" stroke="black" '
        f'stroke-width="{scale * size / 500:.3g}"/>',
        *(
            f'<circle cx="{length(x)}" cy="{length(y)}" r="{length(r)}"/>'
            for x, y, r in np.column_stack([centers, radii]).tolist()
        ),
        "</g>\n</svg>\n",
    ]
    return "\n".join(lines).encode()


def _offset(outline: Floats, size: float) -> Floats:
    """Zero, or round numbers near the lowest corner."""
    if np.abs(outline).max() <= _FARTHEST * size:
        return np.zeros(2)
    places = -math.floor(math.log10(size))
    return np.array([round(x, places) + 0.0 for x in outline.min(axis=0).tolist()])


def _exponent(size: float) -> int:
    """Zero, or the power of ten that brings the size into the hundreds."""
    return 0 if _PLAIN_SIZES[0] <= size <= _PLAIN_SIZES[1] else 2 - math.floor(math.log10(size))


def _balls(packing: PackingLike, origin: Floats, exponent: int) -> tuple[Floats, Floats]:
    if not exponent:
        return as_written(packing, origin)
    # Shifted digits read as other floats, and scaling those back rounds once more.
    centers = packing.centers - origin
    blur = 4 * np.spacing(np.abs(centers).sum(axis=1) + packing.radii + np.abs(origin).sum())
    return centers, trimmed(packing.container, centers, packing.radii, origin, blur)


def _page(width: float, height: float, unit: Unit | None) -> str:
    if unit is None:
        pixels = _PIXELS / max(width, height)
        return f'width="{pixels * width:.0f}" height="{pixels * height:.0f}"'
    across, down = (
        np.format_float_positional(unit.svg_length * side, 15, fractional=False, trim="-")
        for side in (width, height)
    )
    return f'width="{across}{unit.svg_name}" height="{down}{unit.svg_name}"'
