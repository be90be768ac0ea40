"""What a drawing holds, in either format, and which of it is to be read."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from malfatti.errors import InputError
from malfatti.readers.drawings.curves import Curve
from malfatti.support import checks
from malfatti.support.wording import count

MAX_ITEMS = 200_000  # with blocks and <use> written out
LAYER_OPTION = "--layer (layer= in Python)"
# The layers of our own drawings.
CONTAINER, OBSTACLES, BALLS = "container", "obstacles", "circles"

_HOLES = re.compile(r"(?<![a-z])(?:hole|obstacle|cut[-_ ]?out|interior|inner|island|drill)")
_FRAMES = re.compile(r"frame|border|title|background|rahmen|schriftfeld")
_SHOWN = 12


@dataclass(frozen=True, eq=False)
class Item:
    """One entity or element. Its curves are made only if it is chosen."""

    name: str  # by which its author can find it
    layer: str
    curves: Callable[[], list[Curve]]
    groups: tuple[str, ...] = ()  # other names by which it can be chosen
    hidden: bool = False  # its layer is switched off

    def is_on(self, layers: set[str]) -> bool:
        return any(name.casefold() in layers for name in (self.layer, *self.groups))


@dataclass
class Drawing:
    format: str
    unit: str | None = None
    items: list[Item] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)  # by what they are
    has_text: bool = False


def too_many_items() -> InputError:
    return InputError(f"it has more items than the limit of {MAX_ITEMS:,}, counting repeated ones")


def suggests_frame(name: str) -> bool:
    return _FRAMES.search(name.casefold()) is not None


def chosen_items(drawing: Drawing, layer: str | Iterable[str] | None) -> list[Item]:
    """Those on the given layers, or else on the only ones that make sense. Counts the others."""
    if not drawing.items:
        others = f", only {listed(drawing.skipped)}" if drawing.skipped else ""
        raise InputError(f"it has no lines or curves{others}")
    chosen = _by_default(drawing.items) if layer is None else _on_layers(drawing.items, layer)
    taken = set(chosen)
    drawing.skipped.update(
        f"on {'the hidden ' * item.hidden}layer {item.layer!r}" if item.layer else "on no layer"
        for item in drawing.items
        if item not in taken
    )
    return chosen


def listed(counts: Counter[str]) -> str:
    shown = [f"{number:,} {what}" for what, number in counts.most_common(_SHOWN)]
    return ", ".join(shown + ["and more"] * (len(counts) > _SHOWN))


def _by_default(items: list[Item]) -> list[Item]:
    chosen = [item for item in items if not item.hidden]
    if any(item.layer.casefold() == CONTAINER for item in chosen):
        chosen = [item for item in chosen if item.layer.casefold() != BALLS]
    layers = {item.layer.casefold() for item in chosen}
    walls = [name for name in layers if not _HOLES.search(name)]
    if len(layers) == 1 or (len(walls) == 1 and not suggests_frame(walls[0])):
        return chosen
    doubt = "it is ambiguous which layers make the container" if chosen else "all of it is hidden"
    raise InputError(
        f"{doubt}: it has {_layers_of(items)}. Name them with {LAYER_OPTION}, joined by commas, "
        "or give `all`"
    )


def _on_layers(items: list[Item], layer: str | Iterable[str]) -> list[Item]:
    names = list(layer) if isinstance(layer, Iterable) and not isinstance(layer, str) else [layer]
    if not names or not all(isinstance(name, str) and name.strip() for name in names):
        raise checks.refuse("layer", layer, "a name, or several")
    known = {name.casefold() for item in items for name in (item.layer, *item.groups)}
    if isinstance(layer, str) and layer.casefold() not in known:
        if layer.strip().casefold() == "all":
            return [item for item in items if not item.hidden]
        names = [name.strip() for name in layer.split(",")]
    for name in names:
        if not name or name.casefold() not in known:
            raise InputError(f"no line or curve is on a layer {name!r}; it has {_layers_of(items)}")
    wanted = {name.casefold() for name in names}
    return [item for item in items if item.is_on(wanted)]


def _layers_of(items: list[Item]) -> str:
    counts = Counter(f"on {item.layer!r}" if item.layer else "on no layer" for item in items)
    return f"{count(len(items), 'item')}, {listed(counts)}"
