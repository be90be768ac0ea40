"""The verdict on numbers as a text writes them, which may say more than a float holds.

Each ball lies within a slightly larger one made of floats. Whatever those do not break holds as
written, and the few constraints that they do break are decided in rational numbers.
"""

import decimal
import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from malfatti.containers.container import Container, geometry_of, original_of, periods_of
from malfatti.containers.original import WrittenWalls
from malfatti.containers.walls.periods import Periods
from malfatti.support.checks import Floats, Ints
from malfatti.support.exact import Digits, Integers, as_integers, to_fraction, to_ratio
from malfatti.support.findings import Findings
from malfatti.support.rounding import EPS, SMALLEST
from malfatti.verification.explanations import Scene
from malfatti.verification.images import TreeSpace, nearest_integers
from malfatti.verification.origins import FrameName, frame_origin
from malfatti.verification.overlaps import find_overlaps
from malfatti.verification.report import Verification
from malfatti.verification.verdict import verify, worst_violations

_CLEAR = 1e6  # a violation this many times the blur has its size right to all digits shown
_BLOCK = 100_000  # pairs decided at once
_FULL_DIGITS = 17
_FAR = 1e3  # sides; beyond this, a centre is wrapped before it is rounded


def verify_written(
    container: Container,
    centers: Floats,
    radii: Floats,
    digits: Digits,
    *,
    frame: FrameName,
    are_diameters: bool = False,
    spacing: float = 0.0,
    margin: float = 0.0,
) -> Verification:
    """Balls pass as written, or as floats if every number is a float's own print.

    `digits` has a row for each ball: its centre and its size, of which the floats are the nearest.
    A container that a text gave is judged as written too.
    """
    report = verify(container, centers, radii, frame=frame, spacing=spacing, margin=margin)
    floats = replace(report, reading="floats")
    if not (np.isfinite(centers).all() and np.isfinite(radii).all()) or np.any(radii < 0):
        return floats
    written = original_of(container).written
    reach = float(np.abs(geometry_of(container).extent()).max()) if written else 0.0
    gaps = max(spacing, margin, reach)
    balls = _Balls(centers, radii, digits, are_diameters, gaps, periods_of(container))
    pairs = _overlaps(balls, _as_typed(spacing))
    origin = frame_origin(container, frame)
    walls = _protrusions(balls, container, origin, _as_typed(margin), written)
    violations = worst_violations(walls, pairs, np.arange(len(radii)))
    numbers = itertools.chain(written.digits if written else (), digits.flat)
    if violations and floats.ok and all(map(_is_own_print, numbers)):
        return floats
    scene = Scene(geometry_of(container).walls, centers, origin, spacing, margin)
    return replace(
        floats,
        violations=scene.explained(violations),
        count=len(pairs.sizes) + len(walls.sizes),
        complete=pairs.complete and walls.complete,
        reading="written",
    )


def is_feasible_as_written(
    container: Container, digits: Digits, spacing: float, margin: float
) -> bool:
    """Without the allowances of `verify_written`, so that a proof can rest on it."""
    table = digits.astype(np.float64)
    balls = _Balls(
        table[:, :-1], table[:, -1], digits, False, max(spacing, margin), periods_of(container)
    )
    if np.any(digits[:, -1] < 0):
        return False
    walls = _protrusions(balls, container, np.zeros(container.dim), Fraction(margin))
    found = walls.joined(_overlaps(balls, Fraction(spacing)))
    return found.complete and not len(found.sizes)


class _Balls:
    def __init__(
        self,
        centers: Floats,
        radii: Floats,
        digits: Digits,
        halved: bool,
        gaps: float,
        periods: Periods,
    ) -> None:
        centers = np.array(centers)
        for axis, side in zip(periods.axes, periods.sides[periods.axes], strict=True):
            for ball in np.flatnonzero(np.abs(centers[:, axis]) > _FAR * side):
                centers[ball, axis] = to_fraction(digits[ball, axis]) % Fraction(side)
        self.centers, self.radii, self.periods = centers, radii, periods
        self._digits, self._halved = digits, halved
        # Enough for the rounding of the ball, of any point that it holds, and of the gaps.
        sizes = (EPS * np.abs(centers)).sum(axis=1) + EPS * radii * (centers.shape[1] + 1)
        self.blur: Floats = 4 * (sizes + EPS * gaps + SMALLEST)
        with np.errstate(over="ignore"):
            self.padded: Floats = np.minimum(radii + self.blur, np.finfo(float).max)

    def exact(self, ball: int) -> list[Fraction]:
        """The centre, then the radius."""
        *above, below = self._over_one_denominator(ball)
        return [Fraction(each, below) for each in above]

    def integers(self, balls: Ints) -> tuple[Integers, Integers]:
        """The same for many: the numerators, and a denominator for each ball."""
        used, index = np.unique(balls, return_inverse=True)
        table = np.array(list(map(self._over_one_denominator, used.tolist())), dtype=object)[index]
        return table[:, :-1], table[:, -1:]

    def _over_one_denominator(self, ball: int) -> list[int]:
        *ratios, (size, under) = map(to_ratio, self._digits[ball].tolist())
        ratios.append((size, 2 * under if self._halved else under))
        common = math.lcm(*[below for _, below in ratios])
        return [*[above * (common // below) for above, below in ratios], common]


def _as_typed(gap: float) -> Fraction:
    """A gap of 0.1 is kept by balls a tenth apart, although its float is a little more."""
    return min(Fraction(gap), to_fraction(repr(gap)))


def _overlaps(balls: _Balls, gap: Fraction) -> Findings:
    spacing, periods = float(gap), balls.periods
    # A ball's blur is enough for a point that it holds, but not for one whose image it holds.
    padded = np.where((balls.radii > 0) | bool(spacing or periods.count), balls.padded, 0.0)
    found = _decided_pairs(balls, find_overlaps(balls.centers, padded, spacing, periods), gap)
    if found.complete or len(found.sizes):
        return found
    # The search gave up on padded balls that are heaped, as tiny and remote ones can be.
    space = TreeSpace(balls.centers, periods)
    reach = 2 * space.reach(balls.padded + spacing / 2)
    near = space.tree(space.points).query_ball_point(space.points, reach, p=np.inf)
    pairs = {(min(i, j), max(i, j)) for i, others in enumerate(near) for j in others if i != j}
    first, second = np.array(sorted(pairs), dtype=np.int64).reshape(-1, 2).T
    return _decided_pairs(balls, Findings(first, second, np.zeros(len(first)), True), gap)


def _decided_pairs(balls: _Balls, suspects: Findings, spacing: Fraction) -> Findings:
    gap, under = spacing.as_integer_ratio()
    first, second, sizes = suspects.balls, suspects.others, suspects.sizes.copy()
    close = np.flatnonzero(sizes / _CLEAR <= balls.blur[first] + balls.blur[second])
    for start in range(0, len(close), _BLOCK):
        part = close[start : start + _BLOCK]
        above, below = balls.integers(np.append(first[part], second[part]))
        (u, v), (p, q) = np.split(above, 2), np.split(below, 2)
        u, v, common = u * q * under, v * p * under, (p * q)[:, 0]
        reach, offsets = u[:, -1] + v[:, -1] + gap * common, u[:, :-1] - v[:, :-1]
        if balls.periods.count:
            sides, shift = as_integers(balls.periods.sides)
            reach, common = reach << shift, common << shift
            sides = sides * p * q * under
            offsets = nearest_integers(offsets << shift, sides)
            own, axis = (
                first[part] == second[part],
                balls.periods.sides.tolist().index(balls.periods.shortest),
            )
            offsets[own, axis] = sides[own, axis]
        squares = (offsets * offsets).sum(axis=1)
        sizes[part] = 0.0
        for i in np.flatnonzero(reach * reach > squares):
            # reach - distance, without the cancellation.
            total = (reach[i] << 64) + math.isqrt(squares[i] << 128)
            depth = ((reach[i] ** 2 - squares[i]) << 64) / (total * common[i] * under)
            sizes[part[i]] = max(depth, SMALLEST)
    return Findings(first[sizes > 0], second[sizes > 0], sizes[sizes > 0], suspects.complete)


def _protrusions(
    balls: _Balls,
    container: Container,
    origin: Floats,
    margin: Fraction,
    written: WrittenWalls | None = None,
) -> Findings:
    walls, shift = geometry_of(container).walls, [Fraction(x) for x in origin.tolist()]
    outsets = dict(enumerate(written.outsets if written else ()))  # obstacles come after those
    found: list[tuple[int, int, float]] = []
    complete = True
    batches = [np.arange(len(balls.radii))]
    while batches:
        batch = batches.pop()
        suspects = walls.protrusions(
            balls.centers[batch], balls.padded[batch], origin, margin=float(margin)
        )
        clear = suspects.sizes / _CLEAR > balls.blur[batch[suspects.balls]]
        if not suspects.complete and not clear.any() and len(batch) > 1:
            batches += np.array_split(batch, 2)  # fewer balls get a larger share of the budget
            continue
        complete &= suspects.complete
        for ball, wall, size, is_clear in zip(
            batch[suspects.balls].tolist(),
            suspects.others.tolist(),
            suspects.sizes,
            clear,
            strict=True,
        ):
            if not is_clear:
                *center, radius = balls.exact(ball)
                moved = [x + by for x, by in zip(center, shift, strict=True)]
                if written and wall in outsets:
                    moved = [x + by for x, by in zip(moved, written.shift, strict=True)]
                    radius = max(radius + outsets[wall], -margin)
                size = walls.crossing(wall, moved, radius + margin)
            if size > 0:
                found.append((ball, wall, size))
    table = np.array(found).reshape(-1, 3)
    return Findings(
        table[:, 0].astype(np.int64), table[:, 1].astype(np.int64), table[:, 2], complete
    )


def _is_own_print(written: object) -> bool:
    """Whether it is the shortest print of its float, or that float to 17 or more digits."""
    exact = to_fraction(written)
    nearest = float(exact)
    if exact in (to_fraction(repr(nearest)), nearest):
        return True
    mantissa = str(written).lower().replace("d", "e").partition("e")[0]
    length = len(mantissa.replace(".", "").lstrip("+-0"))
    # Some programs strip zeros from the end, and others pad with them.
    lengths = {max(n, _FULL_DIGITS) for n in (length, len(mantissa.replace(".", "").strip("+-0")))}
    return "/" not in mantissa and any(
        exact == decimal.Context(prec=n).create_decimal_from_float(nearest) for n in lengths
    )
