"""Words and tables for what is printed or drawn."""

import decimal
from collections.abc import Iterable, Sequence


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def ball_name(dim: int) -> str:
    return {1: "interval", 2: "circle", 3: "sphere"}.get(dim, "ball")


def ball_label(names: Sequence[str] | None, ball: int) -> str:
    """Its name if it has one, or else its number."""
    return names[ball] if names and names[ball] else str(ball)


def volume_name(dim: int) -> str:
    return {1: "length", 2: "area"}.get(dim, "volume")


def gaps_text(spacing: float, margin: float) -> str:
    """As in "spacing 3 and margin 10"; empty if there are no gaps."""
    gaps = {"spacing": spacing, "margin": margin}
    return " and ".join(f"{name} {gap:.12g}" for name, gap in gaps.items() if gap)


def table_lines(rows: Sequence[Sequence[str]], indent: str = "  ") -> list[str]:
    """Aligned columns, by default indented to go under a heading."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def rounded_up(value: float, digits: int) -> str:
    """So that a bound is still one as printed."""
    return _rounded(value, digits, decimal.ROUND_CEILING)


def rounded_down(value: float, digits: int) -> str:
    return _rounded(value, digits, decimal.ROUND_FLOOR)


def _rounded(value: float, digits: int, rounding: str) -> str:
    context = decimal.Context(prec=digits, rounding=rounding)
    return f"{float(context.create_decimal_from_float(value)):.{digits}g}"


def size_text(sides: Iterable[float], unit: str | None) -> str:
    """Such as "100 x 60 mm"."""
    return " x ".join(f"{side:.6g}" for side in sides) + (f" {unit}" if unit else "")
