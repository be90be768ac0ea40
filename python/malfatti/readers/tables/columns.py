"""What the heading of a column says it holds, and the headings that a user gives instead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.support import checks

Role: TypeAlias = Literal[
    "axis",
    "radius",
    "diameter",
    "ratio",
    "weight",
    "value",
    "quantity",
    "index",
    "coefficient",
    "unknown",
]
Columns: TypeAlias = str | Sequence[str] | None

LENGTHS: tuple[Role, ...] = ("axis", "radius", "diameter")

_FILLER = {"c", "center", "centre", "coord", "coordinate", "pos", "position", "of"}
_OTHER_UNITS = {"g", "kg", "lb", "eur", "usd", "gbp", "deg", "degrees"}
_GLOBE = {"lon": 0, "long": 0, "lng": 0, "longitude": 0, "lat": 1, "latitude": 1}
_AXES = {"x": 0, "y": 1, "z": 2, "w": 3, "easting": 0, "northing": 1} | _GLOBE
_RADIUS = "radius|radii|radiuses|radien|rayons?|raggio"
_DIAMETER = "dia|diams?|diameters?|diam[eè]tres?|di[aá]metros?|durchmesser|od|[øφ⌀∅]"
_ROLES: dict[Role, str] = {
    "radius": f"r|rad|{_RADIUS}",
    "diameter": _DIAMETER,
    "ratio": "ratios?",
    "weight": r"(?:weights?|alpha)\d*|w\d+",
    "value": "values?",
    "quantity": "qty|quantity|quantities|counts?|pcs|pieces|copies|multiplicity|anzahl|stück|menge",
    "coefficient": r"a\d+|b|offset",
    "index": "|#|_|-|skip|i|k|n|id|idx|index|no|nr|num|number|name|label|vertex|point|node|corner|"
    "ball|circle|sphere|unnamed0|(?:part|item)(?:id|no|nr|number|name)?",
}
# Beside these words, "radius" or "diameter" no longer names the size itself.
_DERIVED = "half|semi|squared?|inverse|log|per|ratios?|error|tolerance|tol"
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
        if meaning == "unknown" or not below.strip():
            rule = (
                "one of x, y, z, x1, x2, ..., r, d, id, name, qty, ratio, weight, k, value or skip"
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


def words_of(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+|[#⌀∅]", heading.lower())


def core(heading: str) -> str:
    """The heading without case, punctuation, units and words such as "centre"."""
    words = words_of(heading)
    kept = [w for w in words if w not in _FILLER | _OTHER_UNITS and not units.named(w)]
    return "".join(kept or words) or heading


def _axis(heading: str) -> int | None:
    name = core(heading)
    if numbered := re.fullmatch(r"[xu]([0-9]{1,4})", name):
        return int(numbered[1])
    return _AXES.get(re.sub(r"^(?:c|center|centre|pos)(?=[xyz]$)|(?<=^[xyz])c$", "", name))


def role(heading: str) -> Role:
    if _axis(heading) is not None:
        return "axis"
    name = core(heading)
    return next((each for each, words in _ROLES.items() if re.fullmatch(words, name)), "unknown")


def sizes_mentioned(text: str) -> set[Role]:
    """Which of radius and diameter a longer heading or a title speaks of."""
    patterns: dict[Role, str] = {"radius": _RADIUS, "diameter": _DIAMETER}
    words = words_of(text)
    return {size for size in patterns if any(re.fullmatch(patterns[size], w) for w in words)}


def _size_role(heading: str) -> Role:
    """For "d", "r_min" or "outer diameter"."""
    if letter := re.fullmatch("(?:min|max)?([rd])(?:min|max)?", core(heading)):
        return "radius" if letter[1] == "r" else "diameter"
    sizes = sizes_mentioned(heading)
    derived = any(re.fullmatch(_DERIVED, word) for word in words_of(heading))
    return sizes.pop() if len(sizes) == 1 and not derived else "unknown"


def roles(names: list[str]) -> list[Role]:
    """The roles in a whole header. Looser headings count as a size where no plain one does."""
    plain = [role(name) for name in names]
    if "radius" in plain or "diameter" in plain or "c" in map(str.lower, names):  # a, b, c, d
        return plain
    return [_size_role(name) if r == "unknown" else r for name, r in zip(names, plain, strict=True)]


def columns_with(names: list[str], *wanted: Role) -> list[int]:
    return [j for j, each in enumerate(roles(names)) if each in wanted]


def axes(names: list[str]) -> list[int]:
    """The columns of coordinates, in the order x, y, z."""
    by_axis = {_axis(names[j]) or 0: j for j in columns_with(names, "axis")}
    if len(by_axis) < len(columns_with(names, "axis")):
        raise InputError(f"the header {', '.join(names)} names a coordinate twice")
    return [by_axis[axis] for axis in sorted(by_axis)]


def by_number(names: list[str], chosen: list[int]) -> list[int]:
    """Columns such as w3, w1, w2 in the order of their numbers."""
    return sorted(chosen, key=lambda j: [int(n) for n in re.findall("[0-9]{1,9}", names[j])[:1]])


def axis_names(dim: int) -> str:
    return ",".join("xyz"[:dim] if dim <= 3 else [f"x{j + 1}" for j in range(dim)])


def is_geographic(names: list[str]) -> bool:
    return any(core(name) in _GLOBE for name in names)
