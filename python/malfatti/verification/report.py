"""What `verify` found."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from malfatti.support.json_values import json_number
from malfatti.verification.origins import FrameName

_SHOWN = 5


@dataclass(frozen=True)
class Violation:
    """One broken constraint. Balls count from 0, and so do walls: the planes (rows of A), then the
    round walls, the obstacles and the edges.

    `size` is a length: how deep the overlap is, how far the ball crosses the wall, or how negative
    the radius is. The first two include the spacing or the margin. It is infinite for a ball with
    a NaN or an infinity. A ball that overlaps its own periodic image is in `balls` twice.
    """

    kind: Literal["overlap", "wall", "negative_radius", "not_finite"]
    balls: tuple[int, ...]
    wall: int | None
    size: float

    _words = ""  # not a field: it is neither compared nor exported

    def __str__(self) -> str:
        if self._words:
            return self._words
        ball = self.balls[0]
        match self.kind:
            case "overlap":
                return f"balls {ball} and {self.balls[1]} overlap by {self.size:.3g}"
            case "wall":
                return f"ball {ball} crosses wall {self.wall} by {self.size:.3g}"
            case "negative_radius":
                return f"ball {ball} has the negative radius {-self.size:.3g}"
            case "not_finite":
                return f"ball {ball} has a NaN or an infinity"

    def to_dict(self) -> dict[str, Any]:
        size = json_number(self.size)
        return {"kind": self.kind, "balls": list(self.balls), "wall": self.wall, "size": size}


def worded(violation: Violation, words: str) -> Violation:
    """An equal one that prints as these words."""
    copy = replace(violation)
    object.__setattr__(copy, "_words", words)
    return copy


@dataclass(frozen=True, repr=False, kw_only=True)
class Verification:
    """The exact verdict on k balls. It is true when `ok` is.

    `violations` lists the worst 1,000 of the `count` found, worst first. `complete` is false when
    there were millions and the counting stopped early; the verdict is exact all the same.
    `suggested_frame` names another origin that would put the balls in the container. For a text
    file, `reading` says whether its digits were judged as "written" or as the nearest "floats".
    """

    violations: list[Violation]
    count: int
    complete: bool
    k: int
    sum_of_radii: float
    volume: float
    suggested_frame: FrameName | None = None
    reading: Literal["written", "floats"] | None = None

    @property
    def ok(self) -> bool:
        return not self.violations

    @property
    def hint(self) -> str | None:
        """`suggested_frame` as a sentence."""
        if self.suggested_frame is None:
            return None
        measured = {
            "container": "in the container's own coordinates",
            "centered": "from the container's centre",
            "corner": "from the container's lowest corner",
        }[self.suggested_frame]
        return (
            f"the balls seem to be measured {measured}: read them with "
            f"frame='{self.suggested_frame}' (--frame {self.suggested_frame} on the command line)"
        )

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        balls = f"{self.k:,} ball{'s' * (self.k != 1)}"
        count = f"{'' if self.complete else 'at least '}{self.count:,}"
        lines = [
            f"PASS: {balls}, feasible in exact arithmetic"
            if self.ok
            else f"FAIL: {balls}, {count} violation{'s' * (self.count != 1)}",
            f"  sum of radii  {self.sum_of_radii!r}",
            f"  volume        {self.volume!r}",
        ]
        if self.reading == "written":
            lines.append("  numbers       taken exactly as written")
        elif self.reading == "floats" and self.ok:
            lines.append(
                "  numbers       taken as the floats they print; as written they do not fit"
            )
        if not self.ok:
            lines.append("  worst first, counting from 0:")
            lines += [f"    {violation}" for violation in self.violations[:_SHOWN]]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """The attributes as strict JSON, which has null for a number that is not finite."""
        return {
            "ok": self.ok,
            "k": self.k,
            "sum_of_radii": json_number(self.sum_of_radii),
            "volume": json_number(self.volume),
            "count": self.count,
            "complete": self.complete,
            "violations": [violation.to_dict() for violation in self.violations],
            "suggested_frame": self.suggested_frame,
        } | ({"reading": self.reading} if self.reading else {})
