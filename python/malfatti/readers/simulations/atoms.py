"""The rows of atoms. There may be a million, so no step loops over them in Python."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from malfatti.errors import InputError
from malfatti.problem import MAX_BALLS
from malfatti.readers.numerals import Numbers, to_count, to_float, vanishes
from malfatti.readers.simulations.snapshot import Box
from malfatti.readers.source import at_line
from malfatti.readers.stated_balls import Balls
from malfatti.readers.tables import columns
from malfatti.readers.tables.columns import Layout
from malfatti.readers.tables.grid import MAX_CELLS, check_size
from malfatti.readers.tables.table import Table, check_radii_match_diameters
from malfatti.support.exact import Digits

_END = "\0"  # stands for the end of a line, since no text holds it
# LAMMPS's coordinates: as they are, unwrapped, scaled to the box, and both.
_COORDINATES = ("", "u", "s", "su")
_MAY_BE_SIZE = re.compile(r"^[cdfv]_|rad|dia|size|shape")


class Block(NamedTuple):
    """Lines of text, and the number of the first."""

    text: str
    line: int


def atom_count(token: str, line: int) -> int:
    if not 0 < (count := to_count(token.strip(), line, "the number of atoms")) <= MAX_BALLS:
        raise at_line(line, f"it has {count:,} atoms, and from 1 to {MAX_BALLS:,} are read")
    return count


@dataclass(frozen=True, eq=False)
class Atoms:
    cells: Digits
    line: int  # of the first

    @classmethod
    def of(cls, block: Block, count: int, width: int) -> "Atoms":
        text = block.text.rstrip()
        if (found := text.count("\n") + bool(text)) != count:
            raise at_line(block.line, f"the count is {count:,} atoms, and {found:,} lines follow")
        check_size(count, width, MAX_CELLS)
        words = f"{text}\n".replace("\n", f" {_END} ").split()
        if len(words) != count * (width + 1) or words[width :: width + 1].count(_END) != count:
            for line, row in enumerate(text.split("\n"), start=block.line):
                if len(row.split()) != width:
                    raise at_line(line, f"expected {width} columns, got {len(row.split())}")
        return cls(np.array(words, dtype=object).reshape(count, -1)[:, :-1], block.line)

    def numbers(self, chosen: list[int]) -> Numbers:
        digits = self.cells[:, chosen]
        text = "".join(digits.ravel().tolist())
        try:
            values = digits.astype(np.float64)
            # Python also takes 1_000 and the digits of other scripts.
            if (
                text.isascii()
                and "_" not in text
                and not any(map(vanishes, set(digits[values == 0])))
            ):
                return Numbers(values, digits)
        except ValueError:
            pass
        for line, row in enumerate(digits, start=self.line):
            for j, cell in enumerate(row):
                to_float(cell, line)
                if "/" in cell:
                    raise at_line(line, f"expected a decimal number, got {cell}")
                row[j] = cell.lower().replace("d", "e")  # Fortran's exponent
        return Numbers(digits.astype(np.float64), digits)

    def balls(self, names: list[str], layout: Layout | None, box: Box | None, what: str) -> Balls:
        """By the names of the columns, and in the order of their ids."""
        names = [name.lower() for name in names] if layout is None else _renamed(names, layout)
        form = next((f for f in _COORDINATES if {f"x{f}", f"y{f}"} <= set(names)), None)
        if form is None:
            raise at_line(self.line - 1, f"none of the columns {' '.join(names)} are coordinates")
        axes = [names.index(axis + form) for axis in "xyz" if axis + form in names]
        if len(axes) == 2 and any(f"z{other}" in names for other in _COORDINATES):
            raise at_line(self.line - 1, "z is not scaled or unwrapped as x and y are")
        centers = self.numbers(axes)
        if "s" in form and box is not None:
            lower, sides = (np.array(each[: len(axes)], float) for each in (box.lower, box.sides))
            with np.errstate(all="ignore"):
                centers = Numbers(lower + centers.values * sides, None)
        sizes = self._size_columns(names, is_named=layout is not None)
        found = [centers, *(self.numbers([j]) for j in sizes[:1])]
        if "id" in names:  # a parallel run writes its atoms in any order
            order = np.argsort(self.numbers([names.index("id")]).values[:, 0], kind="stable")
            found = [Numbers(v[order], None if d is None else d[order]) for v, d in found]
        radii = [Numbers(v[:, 0], None if d is None else d[:, 0]) for v, d in found[1:]]
        return Balls(
            found[0],
            radii[0] if radii else None,
            f"{what}, from {' '.join(names[j] for j in axes + sizes[:1])}",
            are_diameters=bool(sizes) and columns.roles([names[sizes[0]]]) == ["diameter"],
        )

    def _size_columns(self, names: list[str], *, is_named: bool) -> list[int]:
        radii, diameters = (
            [j for j, name in enumerate(names) if re.fullmatch(pattern, name)]
            for pattern in ("r|radius|radii", "d|diameters?")
        )
        if radii and diameters:
            lines = list(range(self.line, self.line + len(self.cells)))
            both = Table(self.numbers([radii[0], diameters[0]]).values, lines=lines)
            check_radii_match_diameters(both, 0, 1)
        doubtful = next(filter(_MAY_BE_SIZE.search, names), None)
        if doubtful and not (radii or diameters or is_named):
            example = [
                "r" if n == doubtful else n if n in ("id", *"xyz") else "skip" for n in names
            ]
            raise at_line(
                self.line - 1,
                f"it is ambiguous whether the column {doubtful!r} is the radius; name it r, d or "
                f"skip with --columns (columns= in Python), as in {','.join(example)}",
            )
        return radii or diameters


def _renamed(names: list[str], layout: Layout) -> list[str]:
    """A coordinate keeps its own name, which says whether it is scaled."""
    if len(layout.names) != len(names):
        raise InputError(f"--columns names {len(layout.names)} columns, and it has {len(names)}")
    return [
        own.lower()
        if re.fullmatch("[xyz]s?u?", own.lower()) and given in ("skip", own.lower()[0])
        else role
        if role in ("radius", "diameter")
        else given.lower()
        for own, given, role in zip(names, layout.names, columns.roles(layout.names), strict=True)
    ]
