"""What a drawing holds, in either format."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from malfatti.containers.original import Page
from malfatti.containers.shapes.curves import Curve
from malfatti.errors import InputError

MAX_ITEMS = 200_000  # with blocks and <use> written out
# The layers of our own drawings.
CONTAINER, OBSTACLES, BALLS, IMAGES = "container", "obstacles", "circles", "periodic_images"
CONTINUOUS = "continuous"
BLACK, WHITE = "#000000", "#ffffff"


@dataclass(frozen=True, eq=False)
class Clip:
    """Only what lies within one of its curves is shown."""

    name: str
    curves: Callable[[], list[Curve]]


@dataclass(frozen=True, eq=False)
class Item:
    """One entity or element. Its curves are made only if it is chosen."""

    name: str  # by which its author can find it
    layer: str
    curves: Callable[[], list[Curve]]
    groups: tuple[str, ...] = ()  # other names by which it can be chosen
    hidden: bool = False  # its layer is switched off
    color: str = BLACK
    line_type: str = CONTINUOUS
    is_filled: bool = False
    is_stroked: bool = True
    clips: tuple[Clip, ...] = ()


@dataclass(frozen=True, eq=False)
class Stroke:
    """A curve, and the item that it came from or begins with."""

    curve: Curve
    item: Item
    gaps: tuple[float, ...] = ()  # that were closed with straight lines
    window: Any = None  # a Shapely polygon that a clip cuts it down to

    @property
    def name(self) -> str:
        return self.item.name + (f" on layer {self.item.layer!r}" if self.item.layer else "")


@dataclass
class Drawing:
    format: str
    unit: str | None = None
    scale: float = 1.0  # the length of its own unit in `unit`, which is one that we know
    page: Curve | None = None  # what its viewBox shows
    sheet: Page | None = None  # all of its page
    pixels: float | None = None  # in one of its own units, if it is measured in them
    dpi: float | None = None  # of the program that made it
    items: list[Item] = field(default_factory=list)
    unused: list[Item] = field(default_factory=list)  # hatches and backgrounds
    skipped: Counter[str] = field(default_factory=Counter)  # by what they are
    has_text: bool = False
    _spares: list[tuple[str, Item]] = field(default_factory=list)

    def add_spare(self, kind: str, item: Item) -> None:
        """A hatch or a background is a wall only in a drawing that shows nothing else."""
        self._spares.append((kind, item))

    def settle_spares(self) -> None:
        if all(item.hidden for item in self.items):
            self.items += [item for _, item in self._spares]
        else:
            self.skipped.update(kind for kind, _ in self._spares)
            self.unused += [item for _, item in self._spares]
        self._spares.clear()


def too_many_items() -> InputError:
    return InputError(f"it has more items than the limit of {MAX_ITEMS:,}, counting repeated ones")


def refusal(cause: str) -> Callable[[], list[Curve]]:
    """In place of curves that cannot be made. That matters only if they are chosen."""

    def refuse() -> list[Curve]:
        raise InputError(cause)

    return refuse
