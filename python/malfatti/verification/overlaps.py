"""The pairs of balls that overlap.

Balls are sorted into classes whose radii agree within a factor of two. If a ball overlaps a larger
one of a class with radii up to R, their centres are within 2R, and only so many of that class can
be that near without overlapping. So each class gets a k-d tree, and each ball of that class or a
smaller one asks it for a few nearest neighbours.
"""

from collections.abc import Iterator

import numpy as np

from malfatti.containers.walls.periods import Periods
from malfatti.support.checks import Floats, Ints
from malfatti.support.exact import as_integers
from malfatti.support.findings import Findings, quota
from malfatti.support.rounding import SMALLEST
from malfatti.verification import images

_CLOSE = 1e-9  # relative; far above the rounding of a distance in any dimension
_BLOCK = 1_000_000  # numbers handled at once
_MANY_CLASSES = 24
_NO_PERIODS = Periods()


def find_overlaps(
    centers: Floats, given: Floats, spacing: float = 0.0, periods: Periods = _NO_PERIODS
) -> Findings:
    """The pairs less than `spacing` apart. All numbers are finite, and no radius is negative.

    A pair counts once, by its nearest images. A ball that meets its own is paired with itself.
    """
    # Floats work with these, whose rounding is far below what counts as a close call.
    radii = given + np.nextafter(spacing / 2, 1e300) if spacing else given
    search = _Search(images.about_origin(centers, periods), radii, periods)
    exponents = np.where(radii > 0, np.frexp(radii)[1], -2000)
    leaders = radii > 0
    if len(np.unique(exponents)) > _MANY_CLASSES:
        leaders &= _has_company(search.space, radii)
    for exponent in np.unique(exponents[leaders])[::-1]:
        members = np.flatnonzero(leaders & (exponents == exponent))
        search.visit(members, np.flatnonzero(exponents <= exponent))

    pairs = _distinct(np.concatenate(search.suspects))
    first, second = np.divmod(pairs, max(len(radii), 1))
    sizes = np.empty(len(pairs))
    for part in _blocks(len(pairs), 10 * centers.shape[1]):
        sizes[part] = _overlap_sizes(search, given, spacing, first[part], second[part])
    found = Findings(first[sizes > 0], second[sizes > 0], sizes[sizes > 0], search.complete)
    return found.joined(images.own_overlaps(given, spacing, periods))


class _Search:
    """Collects the pairs that floats cannot clear, each as first * k + second."""

    def __init__(self, centers: Floats, radii: Floats, periods: Periods) -> None:
        self.centers, self.radii, self.periods = centers, radii, periods
        self.space = images.TreeSpace(centers, periods)
        self.suspects: list[Ints] = [np.empty(0, dtype=np.int64)]
        self.complete = True
        self._quota = quota(len(radii))
        self._overlaps = np.zeros(len(radii), dtype=np.int64)

    def visit(self, members: Ints, askers: Ints) -> None:
        largest = float(self.radii[members].max())
        members = self._thin_heaps(members, largest)
        # Where squares would overflow or vanish, search by the largest coordinate difference.
        norm = 2 if 1e-120 < largest < 1e120 and np.abs(self.centers).max() < 1e140 else np.inf
        points, reach = self.space.points, self.space.reach(np.array(largest))
        tree = self.space.tree(points[members])
        seen, wanted = 0, 8
        while len(askers) and seen < len(members):
            satisfied = self._overlaps[askers] >= self._quota
            self.complete &= not satisfied.any()
            askers = askers[~satisfied]
            wanted = min(wanted, len(members))
            unfinished = np.zeros(len(askers), dtype=bool)
            for part in _blocks(len(askers), wanted * points.shape[1]):
                # Ties may come back in another order, so all neighbours are looked at again.
                _, found = tree.query(
                    points[askers[part]], wanted, p=norm, distance_upper_bound=float(reach)
                )
                nearest = np.reshape(found, (-1, wanted))
                rows, columns = np.nonzero(nearest < len(members))
                unfinished[part] = nearest[:, -1] < len(members)
                self._sift(askers[part], rows, members[nearest[rows, columns]], columns >= seen)
            askers = askers[unfinished]
            seen, wanted = wanted, 3 * wanted

    def _sift(self, askers: Ints, rows: Ints, others: Ints, new: np.ndarray) -> None:
        balls = askers[rows]
        depth = np.where(balls == others, -1.0, _depths(self, balls, others))
        self._overlaps[askers] += np.bincount(rows[new & (depth > _CLOSE)], minlength=len(askers))
        pairs = np.minimum(balls, others) * len(self.radii) + np.maximum(balls, others)
        self.suspects.append(_distinct(pairs[depth > -_CLOSE]))

    def _thin_heaps(self, members: Ints, largest: float) -> Ints:
        """Keep the largest few of balls that nearly share a centre, which a tree cannot split."""
        if len(members) <= self._quota:
            return members
        points = self.centers[members]
        cells = points - np.fmod(points, max(largest / 1024, SMALLEST))
        order = np.lexsort([-self.radii[members], *cells.T])
        lag = self._quota
        surplus = np.all(cells[order[lag:]] == cells[order[:-lag]], axis=1)
        self.complete &= not surplus.any()
        return np.delete(members, order[lag:][surplus])


def _has_company(space: images.TreeSpace, radii: Floats) -> np.ndarray:
    """False for balls that cannot be the larger of an overlapping pair."""
    points, reach = space.points, space.reach(radii)
    places, place, counts = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    nearest = np.asarray(space.tree(places).query(places, 2, p=np.inf)[0])[:, 1]
    return np.asarray(np.where(counts > 1, 0.0, nearest)[place.ravel()] <= reach)


def _distinct(pairs: Ints) -> Ints:
    """`np.unique` hashes integers, which takes ten times as long as sorting them."""
    ordered = np.sort(pairs)
    return ordered[np.diff(ordered, prepend=-1) > 0]


def _blocks(count: int, width: int) -> Iterator[slice]:
    step = max(1, _BLOCK // width)
    return (slice(start, start + step) for start in range(0, count, step))


def _depths(search: _Search, first: Ints, second: Ints) -> Floats:
    """r + r' - distance, over the larger radius: so no size of ball is out of range."""
    centers, radii = search.centers, search.radii
    unit = np.maximum(radii[first], radii[second])[:, None]
    u, v = centers[first], centers[second]
    with np.errstate(over="ignore", invalid="ignore"):
        offsets = images.nearest_offsets(u, v, search.periods) / unit
        if not np.isfinite(offsets).all():
            offsets = np.where(np.isfinite(offsets), offsets, (u / 2 - v / 2) / unit * 2)
        distances = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
    return np.asarray(1 + np.minimum(radii[first], radii[second]) / unit[:, 0] - distances)


def _overlap_sizes(
    search: _Search, given: Floats, spacing: float, first: Ints, second: Ints
) -> Floats:
    """r + r' + spacing - distance where that is positive, else 0. The sign is exact."""
    centers, radii, periods = search.centers, search.radii, search.periods
    depths = _depths(search, first, second)
    with np.errstate(over="ignore"):
        sizes = np.maximum(depths * np.maximum(radii[first], radii[second]), SMALLEST)
    close = np.flatnonzero(depths <= _CLOSE)
    balls, index = np.unique(np.append(first[close], second[close]), return_inverse=True)
    table = np.column_stack([given[balls], centers[balls]])
    gaps = np.append(spacing, periods.sides if periods.count else np.zeros(centers.shape[1]))
    integers, shift = as_integers(np.vstack([table, gaps]))
    u, v = integers[index[: len(close)]], integers[index[len(close) :]]
    reach, offsets = u[:, 0] + v[:, 0] + integers[-1, 0], u[:, 1:] - v[:, 1:]
    if periods.count:
        offsets = images.nearest_integers(offsets, integers[-1, 1:])
    excess = reach * reach - (offsets * offsets).sum(axis=1)
    # reach - distance = excess / (reach + distance), and here the two are nearly equal.
    exact = np.array(excess / (reach << (shift + 1)), dtype=np.float64)
    sizes[close] = np.where(excess > 0, np.maximum(exact, SMALLEST), 0.0)
    return sizes
