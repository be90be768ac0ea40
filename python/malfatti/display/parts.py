"""A list of parts in a few words."""

from collections import Counter
from collections.abc import Sequence

from malfatti.support.checks import Floats


def parts_text(radii: Floats, names: Sequence[str] | None, unit: str | None, most: int = 12) -> str:
    """Such as "2 x lid (diameter 12), 3 x diameter 8": the `most` largest kinds, and the rest."""
    sizes = sorted(zip(radii.tolist(), names or [""] * len(radii), strict=True), key=_largest_first)
    kinds = Counter((name, f"diameter {length_text(2 * r, unit)}") for r, name in sizes)
    listed = [
        f"{number:,} x {f'{name} ({size})' if name else size}"
        for (name, size), number in list(kinds.items())[:most]
    ]
    more = sum(list(kinds.values())[most:])
    return ", ".join(listed) + (f" and {more:,} more" if more else "")


def length_text(length: float, unit: str | None) -> str:
    """To six digits, which hide what was shaved off a radius."""
    return f"{length:.6g}" + (f" {unit}" if unit else "")


def _largest_first(part: tuple[float, str]) -> float:
    return -part[0]
