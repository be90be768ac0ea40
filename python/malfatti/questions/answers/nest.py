"""The answer of `nest`."""

import html
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from malfatti.display.containers import container_name
from malfatti.display.parts import parts_text
from malfatti.protocols import StopReason
from malfatti.questions.answers.answer import ending, search_on, shaving
from malfatti.questions.answers.fit import Fit
from malfatti.support.checks import Floats, Ints
from malfatti.support.paths import FilePath
from malfatti.support.wording import ball_name, count, table_lines
from malfatti.writers.sheets import write_sheets

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS_IN_A_ROW = 3


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Nest:
    """Parts on several sheets. It is proven that no fewer than `lower` can hold those placed.

    Sheet i is cut from the stock number `stock[i]`, and holds the parts `sheets[i].placed`, all of
    the group `groups[i]`. `history` has a row (seconds, sheets) for each improvement.
    `stock_names`, one for each stock, stand in its table instead of the shapes.
    """

    sheets: tuple[Fit, ...]
    stock: tuple[int, ...]
    groups: tuple[str, ...] | None
    left_out: Ints
    left_out_names: tuple[str, ...] | None
    left_out_radii: Floats
    lower: int
    stop: StopReason
    elapsed: float
    history: Floats = field(default_factory=lambda: np.empty((0, 2)))
    stock_names: tuple[str, ...] | None = None

    @property
    def fits(self) -> bool:
        return not len(self.left_out)

    @property
    def proved(self) -> bool:
        """Whether no fewer sheets can hold the placed parts."""
        return len(self.sheets) <= self.lower

    @property
    def utilization(self) -> float:
        """The yield: the share of the sheets' area that the parts take, remnants included."""
        whole = math.fsum(sheet.container.volume for sheet in self.sheets)
        return math.fsum(sheet.volume for sheet in self.sheets) / whole if whole else 0.0

    @property
    def answer(self) -> str:
        """In plain words."""
        first = self.sheets[0].container if self.sheets else None
        unit = None if first is None else first.unit
        left_out = parts_text(self.left_out_radii, self.left_out_names, unit)
        if first is None:
            return f"No part was placed on any sheet.\nLeft out: {left_out}."
        placed, ball = sum(len(sheet.radii) for sheet in self.sheets), ball_name(first.dim)
        if self.fits:
            balls = f"All {count(placed, ball)}" if placed > 1 else f"The {ball}"
        else:
            balls = f"{placed:,} of {count(placed + len(self.left_out), ball)}"
        limit = "it is proven that no fewer" if self.proved else f"no fewer than {self.lower:,}"
        return (
            f"{balls} fit{'s' * (placed == 1)} on {count(len(self.sheets), 'sheet')}, "
            f"with a yield of {self.utilization:.1%}"
            + (f"; {limit} can hold them." if len(self.sheets) > 1 else ".")
            + ("" if self.fits else f"\nLeft out: {left_out}.")
        )

    def to_dict(self) -> dict[str, Any]:
        """The attributes as plain values. Each of `sheets` is a `Fit.to_dict()`."""
        names = (
            *("answer", "fits", "proved", "lower", "utilization", "stock", "stock_names", "groups"),
            *("left_out", "left_out_names", "left_out_radii", "stop", "elapsed", "history"),
        )
        fields = {name: np.asarray(getattr(self, name)).tolist() for name in names}
        return fields | {"sheets": [sheet.to_dict() for sheet in self.sheets]}

    def save(self, path: FilePath, **options: Any) -> list[Path]:
        """For "job.dxf", write job-01.dxf and so on, as `Packing.save` does, and return the paths.

        Further sheets of an earlier run are renamed, as to job-07.dxf.old.
        """
        return write_sheets(self.sheets, path, **options)

    def plot(self, *, labels: bool | None = None) -> "Figure":
        """Draw all sheets to one scale, and return the figure; see docs/pictures.md."""
        return self._draw(labels=labels)

    def __repr__(self) -> str:
        table = ["", *table_lines(self._table)] if self.sheets else []
        return "\n".join([self.answer, *table, "", *self._remarks])

    def _repr_html_(self) -> str:
        from malfatti.display.notebook import html_picture, html_table  # Matplotlib is slow
        from malfatti.plot.saving import png_bytes

        lines = self.answer.splitlines()
        if self.sheets and self.sheets[0].container.dim == 2:
            picture = html_picture(png_bytes(self._draw(in_pyplot=False), dpi=100), lines[0], 720)
        else:
            picture = ""
        answer, remarks = (
            "".join(f"<p>{html.escape(line)}</p>" for line in each)
            for each in (lines, self._remarks)
        )
        return f"{answer}{picture}{html_table(self._table if self.sheets else ())}{remarks}"

    @property
    def _remarks(self) -> list[str]:
        return [
            *shaving(max((sheet.shaved for sheet in self.sheets), default=0.0)),
            f"Stop: {ending(self.stop, self.elapsed, 'the number of sheets is settled')}.",
            *([] if self.proved and self.fits else search_on(self.stop)),
        ]

    @property
    def _alike(self) -> list[list[int]]:
        """The sheets, with those together that cut the same parts from the same stock."""
        kinds = defaultdict(list)
        for i, sheet in enumerate(self.sheets):
            parts = sorted(
                zip(
                    map("{:.9g}".format, sheet.radii),
                    sheet.names or itertools.repeat(""),
                    strict=False,
                )
            )
            name = self.stock_names and self.stock_names[self.stock[i]]
            group = self.groups and self.groups[i]
            kinds[sheet.container, name, group, sheet.remnant, *parts].append(i)
        return list(kinds.values())

    def _stock_name(self, alike: list[int]) -> str:
        if self.stock_names:
            return self.stock_names[self.stock[alike[0]]]
        name = container_name(self.sheets[alike[0]].container).partition(" ")[2]
        return f"{_ranges(self.stock[i] for i in alike)}: {name}" if any(self.stock) else name

    @property
    def _table(self) -> list[tuple[str, ...]]:
        rows = [("sheet", "stock", "group", "yield", "remnant", "parts", "")]
        for alike in self._alike:
            sheet = self.sheets[alike[0]]
            rows.append(
                (
                    _ranges(i + 1 for i in alike),
                    self._stock_name(alike),
                    self.groups[alike[0]] if self.groups else "",
                    f"{sheet.density:.1%}",
                    sheet.remnant_text,
                    f"{len(sheet.radii):,}" + " each" * (len(alike) > 1),
                    parts_text(sheet.radii, sheet.names, None, _KINDS_IN_A_ROW),
                )
            )
        filled = [column for column in zip(*rows, strict=True) if any(column[1:])]
        return list(zip(*filled, strict=True))

    def _draw(self, **options: Any) -> "Figure":
        from malfatti.plot.sheets import Panel, plot_sheets  # Matplotlib is slow to import

        panels = []
        for alike in self._alike:
            sheet, numbers = self.sheets[alike[0]], _ranges(i + 1 for i in alike)
            title = f"Sheets {numbers} ({len(alike):,} alike)" if alike[1:] else f"Sheet {numbers}"
            facts = [
                f"group {self.groups[alike[0]]}" if self.groups else "",
                f"yield {sheet.density:.0%}",
                sheet.remnant_text and f"remnant {sheet.remnant_text}",
            ]
            stock = [self._stock_name(alike)] if self.stock_names or any(self.stock) else []
            lines = [title, *stock, ", ".join(filter(None, facts))]
            panels.append(Panel(sheet, lines, sheet.compact, sheet.remnant))
        return plot_sheets(panels, self.answer, **options)


def _ranges(numbers: Iterable[int]) -> str:
    """Such as "1-3, 7"."""
    steps = itertools.groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in run] for _, run in steps]
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
