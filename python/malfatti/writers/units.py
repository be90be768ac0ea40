"""The units of length that a drawing can state. They label the numbers and never convert them."""

from typing import NamedTuple


class Unit(NamedTuple):
    svg_name: str  # SVG knows only a few units,
    svg_length: float  # so this many of that one make one of ours
    dxf_code: int  # as in $INSUNITS


UNITS = {
    "nm": Unit("mm", 1e-6, 12),
    "um": Unit("mm", 1e-3, 13),
    "mm": Unit("mm", 1, 4),
    "cm": Unit("cm", 1, 5),
    "dm": Unit("cm", 10, 14),
    "m": Unit("mm", 1000, 6),
    "km": Unit("mm", 1e6, 7),
    "mil": Unit("in", 1e-3, 9),
    "in": Unit("in", 1, 1),
    "ft": Unit("in", 12, 2),
    "yd": Unit("in", 36, 10),
}
_SPELLINGS = {"µm": "um", "μm": "um", "inch": "in", "inches": "in"}


def unit_name(name: object) -> str:
    """Its spelling in `UNITS`, which is plain ASCII."""
    spelled = name.strip().lower() if isinstance(name, str) else ""
    if (spelled := _SPELLINGS.get(spelled, spelled)) not in UNITS:
        from malfatti.support import checks  # The help lists the units, and must not load NumPy.

        raise checks.refuse("unit", name, f"one of {', '.join(UNITS)}")
    return spelled


def unit_named(name: object) -> Unit:
    return UNITS[unit_name(name)]
