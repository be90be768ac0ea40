"""All walls of a container, of whatever kinds, under one numbering."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from malfatti.compiled import _core
from malfatti.containers.walls.periods import Periods
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.segments import Segments
from malfatti.support.checks import Floats, Ints
from malfatti.support.exact import exact_sum
from malfatti.support.findings import Findings, quota
from malfatti.support.rounding import EPS, SMALLEST


@dataclass(frozen=True, eq=False)
class Walls:
    """Numbered in this order, as contacts, violations and `Model` have them.

    Where the segments are curves that were flattened inward, `cover` is an outline that holds the
    true shape. It is no wall: only bounds use it. Nor are the faces of `periods` walls.
    """

    planes: Planes
    rounds: Rounds
    obstacles: Rounds
    segments: Segments
    cover: Segments = field(default_factory=Segments)
    periods: Periods = field(default_factory=Periods)

    @classmethod
    def of(cls, dim: int, **kinds: Any) -> Self:
        """The kinds that are not given are empty."""
        none = np.empty((0, dim)), np.empty(0)
        rounds, obstacles = (Rounds.spheres(*none, inside=inside) for inside in (True, False))
        return replace(cls(Planes(*none), rounds, obstacles, Segments()), **kinds)

    @property
    def dim(self) -> int:
        return int(self.planes.A.shape[1])

    @property
    def count(self) -> int:
        return self.planes.count + self.rounds.count + self.obstacles.count + self.segments.count

    @property
    def flat(self) -> bool:
        """Whether these are the walls of a polytope."""
        return self.are_only("planes")

    @property
    def convex(self) -> bool:
        return self.are_only("planes", "rounds")

    def are_only(self, *kinds: str) -> bool:
        """A method lists the kinds that it supports, and so refuses any that is added later."""
        supported = sum(int(getattr(self, kind).count) for kind in kinds)
        return supported == self.count + self.periods.count

    @property
    def scales(self) -> Floats:
        """`Model` writes each wall's constraint as a length times this."""
        return np.append(self.planes.norms, np.ones(self.count - self.planes.count))

    @cached_property
    def compiled(self) -> _core.WallSet:
        return _core.WallSet(
            self.dim,
            normals=self.planes.A,
            offsets=self.planes.b,
            rounds=self.rounds.table(),
            axes=self.rounds.axes.tolist(),
            obstacles=self.obstacles.table(),
            corners=self.segments.starts,
            ring_sizes=[len(ring) for ring in self.segments.rings],
            inset=self.segments.depth,
        )

    def moved(self, origin: Floats, scale: float) -> "Walls":
        """As seen from `origin`, in units of `scale`. This rounds."""
        kinds: list[Any] = [kind.moved(origin, scale) for kind in self._kinds]
        return replace(Walls(*kinds), periods=self.periods.moved(origin, scale))

    def inset(self, depth: float) -> "Walls":
        """With every distance less by `depth`. This rounds."""
        kinds: list[Any] = [kind.inset(depth) for kind in self._kinds]
        return replace(Walls(*kinds), periods=self.periods)

    def touch(self, walls: Ints, points: Floats) -> tuple[Floats, Floats]:
        """From each point to its wall: the distance, positive inside, and the way out."""
        distances, outward = np.empty(len(walls)), np.empty(points.shape)
        for kind, first in self._numbered():
            own = (first <= walls) & (walls < first + kind.count)
            distances[own], outward[own] = kind.touch(walls[own] - first, points[own])
        return distances, outward

    def hold(self, walls: Ints, points: Floats, reach: Floats) -> NDArray[np.bool_]:
        """Whether each ball keeps to its wall, by the obvious check in floats."""
        held = np.empty(len(walls), dtype=bool)
        for kind, first in self._numbered():
            own = (first <= walls) & (walls < first + kind.count)
            held[own] = kind.hold(walls[own] - first, points[own], reach[own])
        return held

    def safe_distances(self, walls: Ints, points: Floats) -> Floats:
        """To walls other than planes, less what this and any other float check can be off by."""
        distances = self.touch(walls, points)[0]
        for kind, first in self._numbered():
            if not isinstance(kind, Planes):
                own = (first <= walls) & (walls < first + kind.count)
                distances[own] -= kind.rounding(walls[own] - first, points[own])
        return distances

    def free_axes(self, walls: Ints, points: Floats) -> Floats:
        """1 on the coordinates along which a wall can push either way, and otherwise 0.

        That is so for a ball that fills a round wall, and touches it all round.
        """
        free, rounds = np.zeros(points.shape), walls - self.planes.count
        own = np.flatnonzero((rounds >= 0) & (rounds < self.rounds.count))
        own = own[self.rounds.on_axis(rounds[own], points[own])]
        free[own] = self.rounds.curved_axes(rounds[own])
        return free

    def protrusions(
        self,
        centers: Floats,
        radii: Floats,
        origin: Floats,
        *,
        margin: float = 0.0,
        failed: bool = False,
    ) -> Findings:
        """The exact test of the balls at `origin + centers` with radii `radii + margin`. Neither
        sum is rounded.

        With `failed` the verdict is already known, and close calls are decided only up to a budget.
        """
        found = Findings.none()
        for kind, first in self._numbered():
            failed |= len(found.sizes) > 0
            if isinstance(kind, Planes):
                more = kind.protrusions(centers, radii, origin, margin, failed)
            elif isinstance(kind, Rounds):
                more = _protrusions(kind, centers, radii, origin, margin, failed)
            else:
                more = _outline_protrusions(kind, centers, radii, origin, margin, failed)
            found = found.joined(replace(more, others=first + more.others))
        return found

    def crossing(self, wall: int, center: Sequence[Fraction], radius: Fraction) -> float:
        """How far one ball of rational numbers crosses one wall, else 0. The sign is exact."""
        kind, first = next(each for each in self._numbered() if wall < each[1] + each[0].count)
        if isinstance(kind, Segments) and not kind.contains(center):
            distance = kind.touch(np.array([wall - first]), np.array([center], dtype=float))[0][0]
            return max(float(radius) + float(distance), SMALLEST)
        return kind.crossing(wall - first, center, radius)

    def stored(self) -> dict[str, Any]:
        """Only the kinds that there are, so that a polytope has just A and b."""
        others = {"rounds": self.rounds, "obstacles": self.obstacles, "outline": self.segments}
        others["cover"] = self.cover
        fields = self.planes.stored() if self.planes.count else {}
        if self.periods.count:
            fields["periods"] = self.periods.sides.tolist()
        return fields | {name: kind.stored() for name, kind in others.items() if kind.count}  # type: ignore[attr-defined]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Walls) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}

    @property
    def _identity(self) -> tuple[object, ...]:
        arrays = (
            self.planes.A,
            self.planes.b,
            self.rounds.table(),
            self.rounds.axes,
            self.obstacles.table(),
            self.periods.sides,
            *self.segments.rings,
        )
        return self.dim, *((array + 0.0).tobytes() for array in arrays)

    @property
    def _kinds(self) -> tuple[Planes, Rounds, Rounds, Segments]:
        return self.planes, self.rounds, self.obstacles, self.segments

    def _numbered(self) -> Iterator[tuple[Planes | Rounds | Segments, int]]:
        """Each kind that there is, and the number of its first wall."""
        first = 0
        for kind in self._kinds:
            if kind.count:
                yield kind, first
            first += kind.count


def _protrusions(
    kind: Rounds | Segments,
    centers: Floats,
    radii: Floats,
    origin: Floats,
    margin: float,
    failed: bool,
) -> Findings:
    """Floats settle the clear cases among the kind's suspects, and fractions the close calls."""
    with np.errstate(over="ignore"):
        # What is clipped here is far outside either way.
        points, reach = np.clip(centers + origin, -1e300, 1e300), np.minimum(radii + margin, 1e300)
    errors = 2 * EPS * (reach + origin.any() * np.abs(points).sum(axis=1)) + 16 * SMALLEST
    found, budget = Findings.none(), quota(len(radii)) * len(radii)
    for balls, walls in kind.suspects(points, reach + errors):
        if (failed or len(found.sizes)) and budget < 0:
            return replace(found, complete=False)
        sizes = reach[balls] - kind.touch(walls, points[balls])[0]
        error = errors[balls] + 2 * kind.rounding(walls, points[balls])
        budget -= int(np.count_nonzero(sizes > -error))
        for at in np.flatnonzero((sizes > -error) & (sizes < 1e3 * error)):
            center, radius = exact_sum(centers[balls[at]], origin), Fraction(radii[balls[at]])
            sizes[at] = kind.crossing(walls[at], center, radius + Fraction(margin))
        found = found.joined(Findings(balls[sizes > 0], walls[sizes > 0], sizes[sizes > 0], True))
    return found


def _outline_protrusions(
    kind: Segments, centers: Floats, radii: Floats, origin: Floats, margin: float, failed: bool
) -> Findings:
    """A ball whose centre is outside counts once, against its nearest edge."""
    strays, edges, distances = kind.strays(centers, origin)
    with np.errstate(over="ignore"):
        sizes = np.maximum(radii[strays] + margin + distances, SMALLEST)
    inside = np.delete(np.arange(len(radii)), strays)
    found = _protrusions(
        kind, centers[inside], radii[inside], origin, margin, failed or len(strays) > 0
    )
    return Findings(strays, edges, sizes, True).joined(replace(found, balls=inside[found.balls]))
