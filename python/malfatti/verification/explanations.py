"""Words for violations that are more than an overlap or a crossed plane."""

from dataclasses import dataclass

import numpy as np

from malfatti.containers.limits import show_point
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats
from malfatti.verification.report import Violation, worded

_COVER_DISTANCES = 5  # The cover lies at least a quarter of the tolerance beyond the walls.


@dataclass(frozen=True)
class Scene:
    """What was verified. The balls are at `origin + centers`."""

    walls: Walls
    centers: Floats
    origin: Floats
    spacing: float
    margin: float

    def explained(self, violations: list[Violation]) -> list[Violation]:
        strays = self._strays([each.balls[0] for each in violations if each.kind == "wall"])
        return [worded(each, self._words(each, strays) + self._remark(each)) for each in violations]

    def _remark(self, violation: Violation) -> str:
        """A ball that crosses a flattened curve may keep to the true one."""
        edge = (violation.wall or 0) - (self.walls.count - self.walls.segments.count)
        if violation.wall is None or edge < 0 or not self.walls.cover.count:
            return ""
        corner = self.walls.segments.starts[edge]
        if violation.size > self.walls.cover.distance(corner) * _COVER_DISTANCES:
            return ""
        return "; curves were flattened inward, and a lower --tolerance may pass it"

    def _words(self, violation: Violation, strays: dict[int, float]) -> str:
        (ball, *others), wall, size = violation.balls, violation.wall, violation.size
        if violation.kind == "overlap":
            return self._overlap(ball, others[0], size)
        if wall is None:
            return str(violation)
        edge = wall - (self.walls.count - self.walls.segments.count)
        if edge >= 0 and ball in strays:
            place = "in a hole of" if self._borders_hole(edge) else "outside"
            away = f"{strays[ball]:.3g} from {self._edge_name(edge)}"
            return f"ball {ball} has its centre {place} the outline, {away}"
        verb, name = ("crosses", self._edge_name(edge)) if edge >= 0 else self._meeting(wall)
        if _only_in_gap(size, self.margin):
            allowed = f"the margin of {self.margin:g} allows"
            return f"ball {ball} is {size:.3g} closer to {name} than {allowed}"
        return f"ball {ball} {verb} {name} by {_beyond(size, self.margin, 'margin')}"

    def _overlap(self, ball: int, other: int, size: float) -> str:
        pair, where = f"balls {ball} and {other}", ""
        if ball == other:
            pair = f"ball {ball} and its own periodic image"
        elif self._meet_across_face(ball, other):
            where = " across a periodic face"
        if _only_in_gap(size, self.spacing):
            allowed = f"the spacing of {self.spacing:g} allows"
            return f"{pair} are {size:.3g} closer{where} than {allowed}"
        return f"{pair} overlap{where} by {_beyond(size, self.spacing, 'spacing')}"

    def _meet_across_face(self, ball: int, other: int) -> bool:
        periods = self.walls.periods
        u, v = self.centers[[ball, other]][:, periods.axes] / 2
        return bool(np.any(np.abs(u - v) > periods.sides[periods.axes] / 4))

    def _meeting(self, wall: int) -> tuple[str, str]:
        """What a ball does to a wall other than an edge, and the wall's name."""
        planes, rounds = self.walls.planes.count, self.walls.rounds.count
        if wall < planes:
            return "crosses", f"wall {wall}"
        if wall < planes + rounds:
            return "crosses", "the round wall" if rounds == 1 else f"round wall {wall}"
        return "overlaps", f"obstacle {wall - planes - rounds}"

    def _edge_name(self, edge: int) -> str:
        edges = self.walls.segments
        return f"the edge from {show_point(edges.starts[edge])} to {show_point(edges.ends[edge])}"

    def _borders_hole(self, edge: int) -> bool:
        for outer, *holes in self.walls.segments.parts:
            if edge < (count := len(outer) + sum(map(len, holes))):
                return edge >= len(outer)
            edge -= count
        return False

    def _strays(self, balls: list[int]) -> dict[int, float]:
        """Those whose centre is outside an outline, and how far."""
        if not (balls and self.walls.segments.count):
            return {}
        found, _, distances = self.walls.segments.strays(self.centers[balls], self.origin)
        return dict(zip(np.array(balls)[found].tolist(), distances.tolist(), strict=True))


def _only_in_gap(size: float, gap: float) -> bool:
    """Things that just touch miss the gap by all of it, give or take rounding."""
    return gap > 0 and size <= gap * (1 + 1e-9)


def _beyond(size: float, gap: float, name: str) -> str:
    return f"{size - gap:.3g}, which is {size:.3g} with the {name}" if gap else f"{size:.3g}"
