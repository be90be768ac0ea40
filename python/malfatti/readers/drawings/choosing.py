"""Which of a drawing's items make the container: by layer, then by colour, then by line type."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from malfatti.errors import InputError
from malfatti.readers.choices import LAYER_OPTION, Names, given_names, key, listed
from malfatti.readers.drawings.items import (
    BALLS,
    CONTAINER,
    CONTINUOUS,
    IMAGES,
    WHITE,
    Drawing,
    Item,
)
from malfatti.support.wording import count

_HOLES = re.compile(r"(?<![a-z])(?:hole|obstacle|cut[-_ ]?out|interior|inner|island|drill)")
_FRAMES = re.compile(r"frame|border|title|background|rahmen|schriftfeld")
_CENTRE_LINES = re.compile(r"center|centre|mitte")
# The names that CAD programs give their first colours. CSS has a darker green.
_COLORS = {
    "red": ("#ff0000",),
    "yellow": ("#ffff00",),
    "green": ("#00ff00", "#008000"),
    "cyan": ("#00ffff",),
    "blue": ("#0000ff",),
    "magenta": ("#ff00ff",),
    "black": ("#000000",),
    "white": (WHITE,),
}
_COLOR_NAMES = {code: name for name, codes in _COLORS.items() for code in codes}


class Choice(NamedTuple):
    layer: Names = None
    line_color: Names = None
    line_type: Names = None


def suggests_frame(name: str) -> bool:
    return _FRAMES.search(name.casefold()) is not None


def chosen_items(drawing: Drawing, choice: Choice) -> list[Item]:
    """Those that are asked for, or else the only ones that make sense. Counts the others."""
    if not drawing.items:
        others = f", only {listed(drawing.skipped)}" if drawing.skipped else ""
        raise InputError(f"it has no lines or curves{others}")
    chosen = drawing.items

    def keep(kept: list[Item], place: Callable[[Item], str]) -> list[Item]:
        taken = set(kept)
        drawing.skipped.update(place(item) for item in chosen if item not in taken)
        return kept

    if choice.layer is not None:
        chosen = keep(_on_layers(chosen, choice.layer), _layer_of)
    else:
        chosen = keep(_shown(chosen), _layer_of)
    if choice.line_color is not None:
        chosen = keep(_having(chosen, "line color", choice.line_color, _color_names), _color_of)
    if choice.line_type is not None:
        kept = _having(chosen, "line type", choice.line_type, lambda item: (item.line_type,))
        chosen = keep(kept, _line_type_of)
    else:
        kept = [item for item in chosen if not _CENTRE_LINES.search(key(item.line_type))]
        chosen = keep(kept or chosen, _line_type_of)
    if choice.layer is None:
        _refuse_mixed_layers(chosen)
    if choice.line_type is None:
        _refuse_mixed_line_types(chosen)
    return chosen


def doubt_about_colors(items: list[Item]) -> str | None:
    """Layers may differ in colour for no reason, and white paints a hole."""
    colors = defaultdict(set)
    for item in items:
        if item.color != WHITE:
            colors[key(item.layer)].add(item.color)
    if all(len(each) == 1 for each in colors.values()):
        return None
    return (
        f"its curves differ in colour ({listed(Counter(map(_color_of, items)))}), and all were "
        "taken as walls. If some are only engraved or printed, name the colours of the walls with "
        "--line-color (line_color= in Python); if not, give `all`"
    )


def _shown(items: list[Item]) -> list[Item]:
    shown = [item for item in items if not item.hidden]
    if not shown:
        raise _which_layers("all of it is hidden", items)
    if any(key(item.layer) == CONTAINER for item in shown):
        return [item for item in shown if key(item.layer) not in (BALLS, IMAGES)]
    return shown


def _refuse_mixed_layers(items: list[Item]) -> None:
    layers = {key(name) for name in {item.layer for item in items}}
    walls = [name for name in layers if not _HOLES.search(name)]
    if len(layers) > 1 and (len(walls) != 1 or suggests_frame(walls[0])):
        raise _which_layers("it is ambiguous which layers make the container", items)


def _refuse_mixed_line_types(items: list[Item]) -> None:
    """A dashed loop may be a fold, a hidden edge, or the boundary of a plot."""
    if len({item.line_type == CONTINUOUS for item in items}) > 1:
        dashed = next(item for item in items if item.line_type != CONTINUOUS)
        raise InputError(
            f"it is ambiguous whether dashed lines, such as {dashed.name}, are walls: it has "
            f"{listed(Counter(map(_line_type_of, items)))}. Name the line types of the walls, as "
            "in --line-type continuous (line_type= in Python), or give `all`"
        )


def _which_layers(doubt: str, items: list[Item]) -> InputError:
    return InputError(
        f"{doubt}: it has {_layers_of(items)}. Name them with {LAYER_OPTION}, joined by commas, "
        "or give `all`"
    )


def _on_layers(items: list[Item], layer: Names) -> list[Item]:
    keys = {name: key(name) for item in items for name in (item.layer, *item.groups)}
    known = set(keys.values())
    if (names := given_names("layer", layer, known)) is None:
        return [item for item in items if not item.hidden]
    for name in names:
        if not name or key(name) not in known:
            raise InputError(f"no line or curve is on a layer {name!r}; it has {_layers_of(items)}")
    wanted = set(map(key, names))
    return [item for item in items if any(keys[n] in wanted for n in (item.layer, *item.groups))]


def _having(
    items: list[Item], trait: str, given: Names, names_of: Callable[[Item], tuple[str, ...]]
) -> list[Item]:
    known = {key(name) for names in set(map(names_of, items)) for name in names}
    if (names := given_names(trait.replace(" ", "_"), given, known)) is None:
        return items
    for name in names:
        if key(name) not in known:
            present = listed(Counter(f"in {names_of(item)[0]}" for item in items))
            raise InputError(f"no line or curve has the {trait} {name!r}; it has {present}")
    wanted = set(map(key, names))
    return [item for item in items if wanted.intersection(map(key, names_of(item)))]


def _color_names(item: Item) -> tuple[str, ...]:
    """The # may be left out, since a shell takes it for a comment."""
    return _COLOR_NAMES.get(item.color, item.color), item.color, item.color.removeprefix("#")


def _color_of(item: Item) -> str:
    return f"in {_color_names(item)[0]}"


def _line_type_of(item: Item) -> str:
    return f"of the line type {item.line_type!r}"


def _layer_of(item: Item) -> str:
    return f"on {'the hidden ' * item.hidden}layer {item.layer!r}" if item.layer else "on no layer"


def _layers_of(items: list[Item]) -> str:
    counts = Counter(f"on {item.layer!r}" if item.layer else "on no layer" for item in items)
    return f"{count(len(items), 'item')}, {listed(counts)}"
