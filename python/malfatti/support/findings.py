"""What the search for one kind of violation returns."""

from dataclasses import dataclass

import numpy as np

from malfatti.support.checks import Floats, Ints

_BUDGET = 2_000_000


@dataclass(frozen=True, eq=False)
class Findings:
    """Violations as columns. If any exists one is listed, even when `complete` is false."""

    balls: Ints
    others: Ints  # the later ball, or the wall
    sizes: Floats
    complete: bool

    @classmethod
    def none(cls) -> "Findings":
        return cls(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), True)

    def joined(self, other: "Findings") -> "Findings":
        return Findings(
            np.append(self.balls, other.balls),
            np.append(self.others, other.others),
            np.append(self.sizes, other.sizes),
            self.complete and other.complete,
        )


def quota(k: int) -> int:
    """Violations to look for at each ball. Heaped balls have k^2, which nobody wants listed."""
    return max(4, _BUDGET // max(k, 1))
