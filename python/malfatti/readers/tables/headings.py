"""One heading, parsed into its noun, its qualifiers and its unit."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias, TypeVar

from malfatti.readers import units
from malfatti.readers.tables.area_units import split_area_unit

Role: TypeAlias = Literal[
    "axis",
    "radius",
    "diameter",
    "area",
    "ratio",
    "weight",
    "value",
    "quantity",
    "index",
    "coefficient",
    "unknown",
]
Qualifier: TypeAlias = Literal["outer", "inner", "feature", "derived", "min", "max", "unknown"]
_Name = TypeVar("_Name")

GLOBE = {"lon": 0, "long": 0, "lng": 0, "longitude": 0, "lat": 1, "latitude": 1}
# Sizes of wires and pipes that are numbers, but not lengths.
GAUGE = "awg|swg|bwg|ga|gauge|kcmil|mcm|dn|nps|nb|mm[2²]|sqmm"
PIECES = "pcs?|pieces|ea|each|off|stk|stück|шт"
# The headings of a column of names, best first.
_NUMBERED = "(?:id|no|nr|num|number|code|#)"
NAMES = (
    "(?:part|item)?(?:names?|labels?)|bezeichnung|nom|наименование",
    f"(?:part|item)s?{_NUMBERED}?|(?:cable|wire|pipe)s?|tag|sku|code|ref|reference|pn|"
    f"(?:article|artikel|art|drawing|dwg)(?:{_NUMBERED}|nummer)?",
    "description",
    "id",
)
# The headings of what a part's sheet must match.
TRAITS = (
    "(?:sheet|plate|material|blech)?(?:thickness|thick|thk|dicke|stärke|grade)|"
    "[eé]paisseur|espesor|spessore|толщина|material(?:s|type)?|matl|werkstoff|mati[eè]re|материал|alloy|"
    "colou?r|group"
)

_FILLER = {"c", "center", "centre", "coord", "coordinate", "pos", "position", "of"}
_OTHER_UNITS = {"g", "kg", "lb", "eur", "usd", "gbp", "deg", "degrees"}
_AXES = {"x": 0, "y": 1, "z": 2, "w": 3, "easting": 0, "northing": 1} | GLOBE
_SIZES: dict[Role, str] = {
    "radius": "radius|radii|radiuses|radien|rayons?|raggio|радиус",
    "diameter": "dia|diams?|diameters?|diam[eè]tres?|di[aá]metros?|durchmesser|диаметр|od|[øφ⌀∅]",
}
_QUANTITY = "qty|quantity|quantities|counts?|pcs|pieces|copies|multiplicity|anzahl|stück|menge"
_PLAIN: dict[Role, str] = {
    "radius": f"r|rad|{_SIZES['radius']}",
    "diameter": _SIZES["diameter"],
    "ratio": "ratios?",
    "weight": r"(?:weights?|alpha)\d*|w\d+",
    "value": "values?",
    "quantity": f"{_QUANTITY}|stückzahl|quantit[éeà]|cantidad|количество|колво",
    "coefficient": r"a\d+|b|offset",
    "index": "|#|_|-|skip|i|k|n|id|idx|index|no|nr|num|number|name|label|vertex|point|node|corner|"
    f"ball|circle|sphere|unnamed0|pn|(?:part|item|article|drawing|dwg)(?:{_NUMBERED}|name)?",
}
_QUALIFIERS: dict[Qualifier, str] = {
    "outer": "outer|outside|external|ext|overall|od|au(?:ß|ss)en|ext[eé]rieur|exterior|esterno",
    "inner": "inner|inside|internal|int|id|bore|innen|int[eé]rieur|interior|interno",
    "feature": "bend|bending|biege|curvature|corner|fillet|turning",
    "derived": "half|semi|squared?|inverse|log|per|ratios?|error|tolerance|tol",
    "min": "min|minimum|lower",
    "max": "max|maximum|upper",
}
_HARMLESS = r"[rd]|in|approx|ca|nom|nominal|mean|average|avg|actual|measured|units?|\d+"
# What a quantity may be a quantity of. "No. of cores" and "qty in stock" count something else.
_COUNTED = (
    f"{_QUANTITY}|{PIECES}|no|nr|num|number|#|req|reqd|required|needed|order|ordered|total|"
    "(?:part|item|unit|length|cable|pipe|tube|circle|ball|sphere|dis[ck]|blank)s?"
)
# Not a surface or a cross-section, which may be that of a sphere or of a wire's core.
_AREA = "(?:(?:circle|dis[ck]|bubble|part|projected) )?(?:areas?|fläche|flaeche|aire|área|площадь)"
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Heading:
    text: str
    words: tuple[str, ...]
    core: str  # without case, punctuation, units and words such as "centre"
    noun: Role
    is_plain: bool  # nothing stands beside the noun
    qualifiers: frozenset[Qualifier]
    axis: int | None
    odd_unit: str | None  # what stands in the place of a unit, and is not one length

    @property
    def is_other_size(self) -> bool:
        """A radius or a diameter, but not the one that decides how much room a part takes."""
        inner = "inner" in self.qualifiers and "outer" not in self.qualifiers
        return inner or bool(self.qualifiers & {"feature", "derived"})

    @property
    def mentions_quantity(self) -> bool:
        return _mentions_quantity(self.words)


def words_of(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]|OD\b)", " ", text).lower()  # OuterDiameter
    text = re.sub(r"\b([oi])[./]d\b", r"\1d", text)
    text = re.sub(r"(?<=\w)(?=(?:durchmesser|radius)\b)", " ", text)  # Biegeradius
    return re.findall(r"[^\W_]+|[#⌀∅]", text)


def sizes_mentioned(text: str) -> set[Role]:
    """Which of radius and diameter a heading or a title speaks of."""
    words = words_of(text)
    return {size for size, pattern in _SIZES.items() if has_word(words, pattern)}


def has_word(words: tuple[str, ...] | list[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    words = tuple(words_of(text))
    kept = [w for w in words if w not in _FILLER | _OTHER_UNITS and not units.named(w)]
    core = "".join(kept or words) or text
    axis = _axis(core)
    plain = "axis" if axis is not None else _first_match(_PLAIN, core)
    bare = [word for word in words_of(split_area_unit(text)[0]) if not units.named(word)]
    if re.fullmatch(_AREA, " ".join(bare)) and "%" not in text:
        plain = "area"
    qualifiers = frozenset(found for word in kept if (found := _qualifier(word)))
    noun = plain or _loose_noun(text, words, kept)
    return Heading(text, words, core, noun, plain is not None, qualifiers, axis, _odd_unit(text))


def _first_match(patterns: dict[_Name, str], word: str) -> _Name | None:
    return next((name for name, pattern in patterns.items() if re.fullmatch(pattern, word)), None)


def _axis(core: str) -> int | None:
    if numbered := re.fullmatch(r"[xu]([0-9]{1,4})", core):
        return int(numbered[1])
    return _AXES.get(re.sub(r"^(?:c|center|centre|pos)(?=[xyz]$)|(?<=^[xyz])c$", "", core))


def _qualifier(word: str) -> Qualifier | None:
    if bound := re.fullmatch("[rd]?(min|max)[rd]?", word):
        word = bound[1]
    if known := _first_match(_QUALIFIERS, word):
        return known
    return None if _first_match(_SIZES, word) or re.fullmatch(_HARMLESS, word) else "unknown"


def _mentions_quantity(words: tuple[str, ...]) -> bool:
    counting = re.search(r"(?:^| )(?:no|nr|num|number|#) (?:of|off)\b", " ".join(words))
    return bool(counting) or has_word(words, _QUANTITY)


def _loose_noun(text: str, words: tuple[str, ...], kept: list[str]) -> Role:
    """For "d", "r_min", "outer diameter" or "No. of parts"."""
    bare = "".join(word for word in kept if not re.fullmatch(_QUALIFIERS["outer"], word))
    if letter := re.fullmatch("(?:min|max)?([rd])(?:min|max)?", bare):
        return "radius" if letter[1] == "r" else "diameter"
    if len(sizes := sizes_mentioned(text)) == 1:
        return sizes.pop()
    if _mentions_quantity(words) and all(re.fullmatch(_COUNTED, word) for word in kept):
        return "quantity"
    return "unknown"


def _odd_unit(text: str) -> str | None:
    if gauge := re.search(rf"(?<![^\W_])(?:{GAUGE})(?![^\W_])", text, re.IGNORECASE):
        return gauge[0]
    if len(stated := units.all_in_heading(text)) > 1:
        return " and ".join(stated)
    for inside in _BRACKETS.findall(text):
        words = words_of(inside)
        scaled = re.search(r"\d", inside) and stated and not re.search(r"±|\+/?-", inside)
        if scaled or (not stated and "unknown" in map(_qualifier, set(words) - _FILLER)):
            return str(inside)
    return None
