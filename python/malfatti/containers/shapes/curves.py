"""Every line, arc, ellipse and spline in one form: a chain of rational Bézier pieces.

Two properties matter. An affine map of the control points maps the curve, and with positive weights
each piece lies within the convex hull of its control points.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from malfatti.errors import InputError
from malfatti.support.checks import Floats, Ints

MAX_DEGREE = 15
MAX_COORDINATE = 1e90  # GEOS multiplies three of them
_SAME = 1e-12  # relative: what rounding may do to the numbers of one circle


class Circle(NamedTuple):
    x: float
    y: float
    radius: float


@dataclass(frozen=True, eq=False)
class Curve:
    """`joints` number the control points at which pieces begin and end. Their weights are 1."""

    points: Floats
    weights: Floats
    joints: Ints
    circle: Circle | None = None  # on which all of it lies

    def reversed(self) -> "Curve":
        joints = self.joints[-1] - self.joints[::-1]
        return Curve(self.points[::-1], self.weights[::-1], joints, self.circle)

    def mapped(self, matrix: Floats) -> "Curve":
        """By a 3 x 3 affine matrix. A circle stays one unless it is stretched or sheared."""
        linear, shift = matrix[:2, :2], matrix[:2, 2]
        (a, b), (c, d) = linear.tolist()
        scale, circle = math.hypot(a, c), None
        skew = min(math.hypot(a - d, b + c), math.hypot(a + d, b - c))
        if self.circle and skew <= _SAME * scale:
            x, y = (linear @ self.circle[:2] + shift).tolist()
            circle = Circle(x, y, scale * self.circle.radius)
        return replace(self, points=self.points @ linear.T + shift, circle=circle)


def check_range(curve: Curve) -> None:
    if not np.abs(curve.points).max() + curve.weights.max() <= MAX_COORDINATE:
        raise out_of_range()


def out_of_range() -> InputError:
    return InputError(f"it has a NaN, or a number beyond the limit of {MAX_COORDINATE:g}")


def affine(x_axis: ArrayLike, y_axis: ArrayLike, origin: ArrayLike = (0, 0)) -> Floats:
    return np.vstack([np.array([x_axis, y_axis, origin], dtype=float).T, [0, 0, 1]])


def polyline(corners: ArrayLike) -> Curve:
    points = np.array(corners, dtype=float)
    return Curve(points, np.ones(len(points)), np.arange(len(points)))


def rectangle(x: float, y: float, width: float, height: float) -> Curve:
    right, top = x + width, y + height
    return polyline([(x, y), (right, y), (right, top), (x, top), (x, y)])


def meet(first: Curve, second: Curve) -> bool:
    """Whether the second begins where the first ends, but for rounding."""
    size = np.abs(second.points).max()
    return bool(math.dist(first.points[-1], second.points[0]) <= _SAME * size)


def closed(curve: Curve) -> Curve:
    return curve if meet(curve, curve) else joined([curve, polyline(curve.points[[-1, 0]])])


def bezier(controls: ArrayLike) -> Curve:
    points = np.array(controls, dtype=float)
    return Curve(points, np.ones(len(points)), np.array([0, len(points) - 1]))


def arc_between(start: ArrayLike, end: ArrayLike, sweep: float, circle: Circle) -> Curve:
    """`sweep` is anticlockwise, in radians. The centre of a shallow arc, far off, is not used."""
    first, last = (complex(*np.asarray(point, dtype=float)) for point in (start, end))
    center, pieces = complex(*circle[:2]), max(math.ceil(abs(sweep) / (math.pi / 2) - 1e-9), 1)
    half = sweep / pieces / 2
    joints = center + (first - center) * np.exp(2j * half * np.arange(pieces + 1))
    joints[0], joints[-1] = first, last
    points, weights = np.empty(2 * pieces + 1, complex), np.ones(2 * pieces + 1)
    points[::2], weights[1::2] = joints, math.cos(half)
    points[1::2] = joints[:-1] + np.diff(joints) * complex(1, -math.tan(half)) / 2
    controls = np.column_stack([points.real, points.imag])
    return Curve(controls, weights, np.arange(0, len(points), 2), circle)


def arc(circle: Circle, angle: float = 0.0, sweep: float = math.tau) -> Curve:
    x, y, radius = circle
    ends = [(x + radius * math.cos(a), y + radius * math.sin(a)) for a in (angle, angle + sweep)]
    return arc_between(ends[0], ends[sweep != math.tau], sweep, circle)


def bulged(start: Floats, end: Floats, bulge: float) -> Curve:
    """An edge of a DXF polyline. `bulge` is the tangent of a quarter of its sweep."""
    if abs(bulge) < 1e-15:
        return polyline([start, end])
    dx, dy = (end - start).tolist()
    x, y = ((start + end) / 2 + np.array([-dy, dx]) * (1 / bulge - bulge) / 4).tolist()
    radius = math.hypot(dx, dy) * abs(1 / bulge + bulge) / 4
    return arc_between(start, end, 4 * math.atan(bulge), Circle(x, y, radius))


def spline(controls: Floats, weights: Floats, knots: Floats, degree: int) -> list[Curve]:
    """A NURBS curve. It may break, and so is cut, where a knot repeats more than `degree` times."""
    if not 1 <= degree <= MAX_DEGREE:
        raise InputError(f"its degree is {degree}, and the limit is {MAX_DEGREE}")
    if not np.all(weights > 0):
        raise InputError("its weights must be positive")
    breaks = [i for i in range(1, len(controls)) if knots[i] == knots[i + degree]]
    return [
        _unbroken_spline(controls[i:j], weights[i:j], knots[i : j + degree + 1], degree)
        for i, j in itertools.pairwise([0, *breaks, len(controls)])
        if j - i > degree
    ]


def closed_spline_through(points: Floats) -> list[Curve]:
    """The periodic cubic, with knots by the lengths of its chords as in CAD programs."""
    from scipy.interpolate import make_interp_spline

    ring = points[np.any(points != np.roll(points, -1, axis=0), axis=1)]
    ring = np.vstack([ring, ring[:1]])
    along = np.append(0, np.cumsum(np.hypot(*np.diff(ring, axis=0).T)))
    found = make_interp_spline(along, ring, bc_type="periodic")
    controls = np.asarray(found.c, dtype=float)
    return spline(controls, np.ones(len(controls)), np.asarray(found.t, dtype=float), 3)


def _unbroken_spline(controls: Floats, weights: Floats, knots: Floats, degree: int) -> Curve:
    """With a piece for each span between knots."""
    from scipy.interpolate import BSpline

    ends = np.unique(knots[degree : len(knots) - degree])
    # On each span, the Bézier piece is the polynomial through degree + 1 of the curve's points.
    order = np.arange(degree + 1)
    t = (1 - np.cos(np.pi * order / degree))[:, None] / 2
    bernstein = [math.comb(degree, j) for j in order] * t**order * (1 - t) ** order[::-1]
    lifted = np.column_stack([(controls - controls[0]) * weights[:, None], weights])
    samples = BSpline(knots, lifted, degree)(ends[:-1, None] + np.diff(ends)[:, None] * t.T)
    pieces = np.linalg.solve(bernstein, samples)
    w = pieces[..., 2]
    points = pieces[..., :2] / w[..., None] + controls[0]
    w = w / w[:, :1] * (w[:, :1] / w[:, -1:]) ** (order / degree)  # the same curve, ends at 1
    return Curve(
        np.vstack([*points[:, :-1], points[-1, -1]]),
        np.append(w[:, :-1], 1.0),
        degree * np.arange(len(ends)),
    )


def joined(curves: Sequence[Curve]) -> Curve:
    """Each must begin where the one before it ends, but for rounding."""
    starts = np.cumsum([0, *(len(curve.points) - 1 for curve in curves)])
    joints = [curve.joints[:-1] + start for curve, start in zip(curves, starts, strict=False)]
    circle = curves[0].circle
    return Curve(
        np.vstack([*(curve.points[:-1] for curve in curves), curves[-1].points[-1]]),
        np.concatenate([*(curve.weights[:-1] for curve in curves), [1.0]]),
        np.concatenate([*joints, starts[-1:]]),
        circle if all(is_same_circle(circle, curve.circle) for curve in curves) else None,
    )


def is_same_circle(one: Circle | None, other: Circle | None) -> bool:
    if one is None or other is None:
        return False
    return math.dist(one, other) <= _SAME * one.radius + 8 * math.ulp(math.hypot(*one))
