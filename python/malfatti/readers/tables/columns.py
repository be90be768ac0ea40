"""What the columns under a header hold, and the headings that a user gives instead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from malfatti.errors import InputError
from malfatti.readers.tables.headings import GLOBE, TRAITS, Heading, Role, parse_heading
from malfatti.support import checks

Columns: TypeAlias = str | Sequence[str] | None

LENGTHS: tuple[Role, ...] = ("axis", "radius", "diameter")

_FIRST_LINE = ("count", "side", "enclosing", "radius", "dim", "skip")


@dataclass(frozen=True)
class Layout:
    """`names` stand in for a header. `first_line` names the numbers above the rows, if known."""

    names: list[str]
    first_line: list[str] | None = None


def parse_layout(columns: Columns) -> Layout | None:
    """From names such as "r,x,y", or "count,side/x,y" for a file with a line above its rows."""
    if columns is None:
        return None
    if not isinstance(columns, Sequence) or not all(isinstance(name, str) for name in columns):
        raise checks.refuse("columns", columns, "names such as 'r,x,y'")
    text = columns if isinstance(columns, str) else ",".join(columns)
    above, slash, below = text.rpartition("/")
    names, first_line = re.split(r"\s*,\s*|\s+", below.strip()), re.findall(r"[^,\s]+", above)
    for name, meaning in zip(names, roles(names), strict=True):
        if (meaning == "unknown" and not re.fullmatch(TRAITS, core(name))) or not below.strip():
            rule = (
                "one of x, y, z, x1, x2, ..., r, d, area, id, name, qty, group, ratio, weight, k, "
                "value or skip"
            )
            raise checks.refuse("the name of each column", name, rule)
    for name in first_line:
        if name not in _FIRST_LINE:
            raise checks.refuse("a name before the slash", name, f"one of {', '.join(_FIRST_LINE)}")
    return Layout(names, first_line if slash else None)


def refuse_layout(layout: Layout | None, reading: str) -> None:
    if layout is not None:
        raise InputError(f"--columns is for a table, and this is {reading}")


def advice(*headers: str) -> str:
    """How to settle a layout, to end a refusal with."""
    shown = " or ".join(map(repr, headers))
    return f"add a header such as {shown}, or give it with --columns (columns= in Python)"


def core(heading: str) -> str:
    return parse_heading(heading).core


def role(heading: str) -> Role:
    """That of a plain heading, which needs no others beside it to be understood."""
    parsed = parse_heading(heading)
    return parsed.noun if parsed.is_plain else "unknown"


def roles(names: list[str]) -> list[Role]:
    """The roles in a whole header. Looser headings count where no plain one does."""
    headings = [parse_heading(name) for name in names]
    plain = {heading.noun for heading in headings if heading.is_plain}
    if plain & {"radius", "diameter"} or "c" in map(str.lower, names):  # a, b, c, d
        plain |= {"radius", "diameter"}

    def counts(heading: Heading) -> bool:
        return heading.is_plain or not (heading.noun in plain or heading.is_other_size)

    return [heading.noun if counts(heading) else "unknown" for heading in headings]


def columns_with(names: list[str], *wanted: Role) -> list[int]:
    return [j for j, each in enumerate(roles(names)) if each in wanted]


def axes(names: list[str]) -> list[int]:
    """The columns of coordinates, in the order x, y, z."""
    by_axis = {parse_heading(names[j]).axis or 0: j for j in columns_with(names, "axis")}
    if len(by_axis) < len(columns_with(names, "axis")):
        raise InputError(f"the header {', '.join(names)} names a coordinate twice")
    return [by_axis[axis] for axis in sorted(by_axis)]


def by_number(names: list[str], chosen: list[int]) -> list[int]:
    """Columns such as w3, w1, w2 in the order of their numbers."""
    return sorted(chosen, key=lambda j: [int(n) for n in re.findall("[0-9]{1,9}", names[j])[:1]])


def axis_names(dim: int) -> str:
    return ",".join("xyz"[:dim] if dim <= 3 else [f"x{j + 1}" for j in range(dim)])


def is_geographic(names: list[str]) -> bool:
    return any(core(name) in GLOBE for name in names)
