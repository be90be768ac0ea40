"""What the heading of a column says it holds."""

import re
from typing import Literal, TypeAlias

from malfatti.errors import InputError

Role: TypeAlias = Literal["axis", "radius", "diameter", "index", "coefficient", "unknown"]

_FILLER = {"c", "center", "centre", "coord", "coordinate", "pos", "position", "of"}
_UNITS = {"nm", "um", "µm", "mm", "cm", "m", "km", "in", "ft", "px"}
_AXES = {"x": 0, "y": 1, "z": 2, "w": 3, "easting": 0, "northing": 1}
_AXES |= {"lon": 0, "lng": 0, "longitude": 0, "lat": 1, "latitude": 1}
_ROLES: dict[Role, str] = {
    "radius": "r|rad|radius|radii",
    "diameter": "diam|diameter",
    "coefficient": r"a\d+|b",
    "index": "|#|i|k|n|id|idx|index|no|nr|num|number|name|label|vertex|point|node|corner|ball|"
    "circle|sphere|unnamed0",
}


def _core(heading: str) -> str:
    """The heading without case, punctuation, units and words such as "centre"."""
    words = re.findall(r"[^\W_]+|#", heading.lower())
    kept = [word for word in words if word not in _FILLER | _UNITS]
    return "".join(kept or words) or heading


def _axis(heading: str) -> int | None:
    core = _core(heading)
    if numbered := re.fullmatch(r"[xu]([0-9]{1,4})", core):
        return int(numbered[1])
    return _AXES.get(re.sub(r"^(?:c|center|centre|pos)(?=[xyz]$)|(?<=^[xyz])c$", "", core))


def role(heading: str) -> Role:
    if _axis(heading) is not None:
        return "axis"
    core = _core(heading)
    return next((name for name, words in _ROLES.items() if re.fullmatch(words, core)), "unknown")


def columns_with(names: list[str], *wanted: Role) -> list[int]:
    return [j for j, name in enumerate(names) if role(name) in wanted]


def axes(names: list[str]) -> list[int]:
    """The columns of coordinates, in the order x, y, z."""
    by_axis = {_axis(names[j]) or 0: j for j in columns_with(names, "axis")}
    if len(by_axis) < len(columns_with(names, "axis")):
        raise InputError(f"the header {', '.join(names)} names a coordinate twice")
    return [by_axis[axis] for axis in sorted(by_axis)]
