"""What `certify` returns."""

import textwrap
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from malfatti.certification.decimals import decimals, exactly
from malfatti.containers.container import Container
from malfatti.display.text import facts_text, heading_of
from malfatti.errors import InputError
from malfatti.objective import value_name
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path
from malfatti.support.rounding import EPS
from malfatti.support.wording import ball_label
from malfatti.verification.origins import FrameName, default_frame, frame_name, frame_origin
from malfatti.writers.atomic import atomic_write
from malfatti.writers.export import AUTHOR, check_export, csv_bytes, pck_bytes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LISTED_RATTLERS = 12
_WIDTH = 88
_FLOAT_ROUNDING = 8 * EPS


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Certificate:
    """`reason` says what was proven, or else why nothing was.

    If `certified`, the decimals in `centers` and `radii` are feasible and worth at least `lower`,
    and no packing within `neighbourhood` of them is worth more than `upper`. `value` lies between
    those, rounded to `digits` digits. `strict` says that a strict local maximum was proven too.
    `packing` is the same in floats, and `moved` the largest change in a number that was given,
    rattlers' centres aside.

    If not, `packing` is the one given. Where a better one was found nearby, it is `improved`, and
    `direction` has a row for each ball: what to add to its centre and radius before `refine`.
    """

    problem: Problem
    digits: int
    packing: Packing
    reason: str
    certified: bool = False
    strict: bool = False
    value: Decimal | None = None
    lower: Decimal | None = None
    upper: Decimal | None = None
    neighbourhood: Decimal | None = None
    centers: tuple[tuple[Decimal, ...], ...] = ()
    radii: tuple[Decimal, ...] = ()
    rattlers: tuple[int, ...] = ()
    contacts: int = 0
    moved: float = 0.0
    direction: Floats | None = None
    improved: Result | None = None
    elapsed: float = 0.0

    @exactly
    def save(self, path: FilePath, *, frame: FrameName | None = None, author: str = AUTHOR) -> None:
        """Write all digits to a .csv or .pck file. The options are those of `Packing.save`."""
        container = self.problem.container
        check_digits_file(path, container, frame=frame, author=author)
        if not self.certified:
            raise InputError(f"only a certified packing has digits to save. {self.reason}")
        frame = default_frame(path, container) if frame is None else frame_name(frame)
        centers = np.array(self.centers, object) - decimals(frame_origin(container, frame))
        rows = [[*center, radius] for center, radius in zip(centers, self.radii, strict=True)]
        if as_path(path).suffix.lower() == ".pck":
            content = pck_bytes(rows, _plain, author)
        else:
            content = csv_bytes(rows, _plain, container.dim, self.packing.names)
        with atomic_write(path) as file:
            file.write(content)

    def plot(self, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the packing with its rattlers marked; see docs/pictures.md."""
        return self.packing.plot(ax, **{"rattlers": self.rattlers} | options)

    def to_dict(self) -> dict[str, Any]:
        """Plain values. Decimals are strings, which no JSON reader rounds."""
        numbers = {
            name: getattr(self, name) for name in ("value", "lower", "upper", "neighbourhood")
        }
        return {
            "certified": self.certified,
            "strict": self.strict,
            "reason": self.reason,
            "objective": self.problem.objective,
            "k": self.problem.k,
            "digits": self.digits,
            **{name: None if number is None else str(number) for name, number in numbers.items()},
            "centers": [list(map(_plain, center)) for center in self.centers],
            "radii": list(map(_plain, self.radii)),
            "rattlers": list(self.rattlers),
            "contacts": self.contacts,
            "moved": self.moved,
            "direction": None if self.direction is None else self.direction.tolist(),
            "improved_value": None if self.improved is None else self.improved.value,
            "elapsed": self.elapsed,
        }

    def __repr__(self) -> str:
        heading, reason = heading_of(self.packing), textwrap.fill(self.reason, _WIDTH)
        if not self.certified:
            return f"Not certified: {heading}\n{textwrap.indent(reason, '  ')}"
        names = [ball_label(self.packing.names, ball) for ball in self.rattlers[:_LISTED_RATTLERS]]
        listed = ", ".join(names + ["..."] * (len(self.rattlers) > len(names)))
        facts = [
            ("value", f"{self.value:g} ({value_name(self.problem)})"),
            ("contacts", f"{self.contacts:,} carry force"),
            (
                "rattlers",
                f"{len(self.rattlers):,} (numbered from 0: {listed})" if names else "none",
            ),
            ("moved", _move_text(self.moved, self.packing)),
        ]
        return f"{facts_text(f'Certified to {self.digits} digits: {heading}', facts)}\n\n{reason}"


def check_digits_file(path: FilePath, container: Container, **options: Any) -> None:
    """Fail now if `Certificate.save` would refuse these arguments."""
    if as_path(path).suffix.lower() not in (".csv", ".pck"):
        raise InputError(
            f"cannot write {path}: the name must end in .csv or .pck, which hold all the digits"
        )
    check_export(path, container, **options)


def _move_text(moved: float, packing: Packing) -> str:
    """A file's numbers were read as floats, so a smaller move cannot be told from none."""
    if moved <= _FLOAT_ROUNDING * (np.abs(packing.centers).max() + packing.radii.max()):
        return "by no more than the rounding of floats"
    return f"by {moved:.1e} from the numbers given"


def _plain(number: Decimal) -> str:
    return f"{number:f}"
