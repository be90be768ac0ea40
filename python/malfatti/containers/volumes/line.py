"""The length that obstacles leave of an interval."""

from fractions import Fraction

from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls


def free_length(walls: Walls) -> float:
    """Exact, and rounded once."""
    rows = list(zip(walls.planes.A[:, 0].tolist(), walls.planes.b.tolist(), strict=True))
    held = _intervals(walls.rounds)
    at = max([Fraction(b) / Fraction(a) for a, b in rows if a < 0] + [low for low, _ in held])
    end = min([Fraction(b) / Fraction(a) for a, b in rows if a > 0] + [high for _, high in held])
    length = Fraction()
    for low, high in [*sorted(_intervals(walls.obstacles)), (end, end)]:
        length += max(min(low, end) - at, Fraction())
        at = max(at, high)
    return float(length)


def _intervals(rounds: Rounds) -> list[tuple[Fraction, Fraction]]:
    table = [(Fraction(radius), Fraction(center)) for radius, center in rounds.table().tolist()]
    return [(center - radius, center + radius) for radius, center in table]
