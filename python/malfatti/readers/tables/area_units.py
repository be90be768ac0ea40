"""Units of area, such as mm², cm2, sq in or ha."""

import re
from typing import NamedTuple

from malfatti.readers import units

_FIELDS = {"ha": 1e4, "hectare": 1e4, "acre": 4046.8564224}  # in square metres
_AREA_UNIT = re.compile(
    rf"(?<![^\W\d_])(?:(?:sq\.?|square)[ _]?({units.SPELLING})|({units.SPELLING})(?:\^|\*\*)?[2²]"
    rf"|({'|'.join(_FIELDS)})s?)(?![^\W_])\.?",
    re.IGNORECASE,
)


class AreaUnit(NamedTuple):
    """So many `squares` whose side is the unit `length`."""

    length: str
    squares: float = 1.0


def split_area_unit(text: str) -> tuple[str, AreaUnit | None]:
    """The text without its first unit of area, and that unit."""
    found = _AREA_UNIT.search(text)
    if found is None:
        return text, None
    rest = (text[: found.start()] + text[found.end() :]).strip()
    length = units.named(found[1] or found[2] or "")
    return rest, AreaUnit(length) if length else AreaUnit("m", _FIELDS[found[3].lower()])
