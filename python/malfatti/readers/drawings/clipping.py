"""What is left of a drawing's curves within their clips."""

from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from malfatti.containers.shapes.curves import affine, check_range, closed
from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.drawings.flattening import traced
from malfatti.readers.drawings.items import Clip, Stroke


class _Window(NamedTuple):
    area: Any
    widened: Any  # by the tolerance
    is_exact: bool  # it has only straight edges


def within_clips(
    strokes: list[Stroke], factor: float, tolerance: float, rounding: float, skipped: Counter[str]
) -> list[Stroke]:
    """A straight clip may cut a filled shape. Any other must hold a curve whole, or none of it."""
    clips = dict.fromkeys(clip for stroke in strokes for clip in stroke.item.clips)
    windows = {clip: _window(clip, factor, tolerance, rounding) for clip in clips}
    kept = [_clipped(stroke, windows, tolerance, rounding) for stroke in strokes]
    skipped.update("outside a clip" for stroke in kept if stroke is None)
    return [stroke for stroke in kept if stroke is not None]


def _window(clip: Clip, factor: float, tolerance: float, rounding: float) -> _Window:
    with source.naming(clip.name), np.errstate(all="ignore"):
        curves = [each.mapped(affine((factor, 0), (0, factor))) for each in clip.curves()]
        for curve in curves:
            check_range(curve)
        parts = [_enclosed(traced(curve, tolerance / 2, rounding)) for curve in curves]
        area = shapely.union_all(parts)
        # One loop within another may be a hole, or not, by its direction and the clip's rule.
        if sum(part.area for part in parts) > (1 + 1e-9) * area.area:
            raise InputError("its loops overlap, which is not followed; remove it")
    is_exact = all(len(curve.joints) == len(curve.points) for curve in curves)
    return _Window(area, area.buffer(tolerance), is_exact)


def _clipped(
    stroke: Stroke, windows: dict[Clip, _Window], tolerance: float, rounding: float
) -> Stroke | None:
    if not stroke.item.clips:
        return stroke
    line = traced(stroke.curve, tolerance / 2, rounding)
    shown = _enclosed(line) if stroke.item.is_filled else line
    for clip in stroke.item.clips:
        area, widened, is_exact = windows[clip]
        if widened.covers(line):
            continue
        if not area.intersects(shown) or area.touches(shown):
            return None
        if not (is_exact and stroke.item.is_filled):
            raise InputError(
                f"{clip.name} hides a part of {stroke.name}, so it is ambiguous where the wall "
                "is. Remove the clip, or trim the shape to it"
            )
        shown = shown.intersection(area)
        window = area if stroke.window is None else area.intersection(stroke.window)
        stroke = replace(stroke, curve=replace(closed(stroke.curve), circle=None), window=window)
    return stroke


def _enclosed(line: Any) -> Any:
    return shapely.make_valid(shapely.Polygon(line.coords if len(line.coords) > 3 else None))
