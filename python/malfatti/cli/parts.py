"""The options that give the balls of `fit` and `smallest`."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

import malfatti as mf
from malfatti.cli.options import PROBLEM, option
from malfatti.cli.parsing import is_file, typed_lengths, typed_list
from malfatti.problem import MAX_BALLS
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.wording import count


@dataclass(frozen=True)
class PartOptions:
    """Each field is an option; see `option_groups`."""

    radii: Annotated[
        str | None,
        option(PROBLEM, "LIST", "The radii, as in 6,6,4 or 6mm,1/4in.", "--radii", "--radius"),
    ] = None
    diameters: Annotated[
        str | None, option(PROBLEM, "LIST", "Or the diameters.", "--diameters", "--diameter")
    ] = None
    quantities: Annotated[
        str | None, option(PROBLEM, "LIST", "How many there are of each of those sizes.")
    ] = None
    sizes: Annotated[
        str | None,
        option(
            PROBLEM,
            "FILE",
            "Or a parts list, as CSV or a spreadsheet: a radius or diameter column, and "
            "optionally name, quantity and value.",
        ),
    ] = None
    sheet: Annotated[
        str | None, option(PROBLEM, "NAME", "The sheet of the workbook that --sizes names.")
    ] = None
    encoding: Annotated[
        str | None, option(PROBLEM, "NAME", "The encoding of the --sizes file, such as `cp1251`.")
    ] = None

    def parts(self, named: dict[str | None, str], values: str | None = None) -> mf.Parts:
        """`named` is from `columns_by_file`, and `values` is the text of --values."""
        if [self.radii, self.diameters, self.sizes].count(None) != 2:
            raise mf.InputError(
                "give the balls in one way: --radii 6,6,4 or --diameters 12,12,8 or --sizes FILE"
            )
        if self.sizes is not None:
            if self.quantities is not None or values is not None:
                raise mf.InputError("with --sizes, quantities and values are columns of its file")
            return mf.read_parts(
                self.sizes, columns=named.get(self.sizes), sheet=self.sheet, encoding=self.encoding
            )
        if self.sheet is not None or self.encoding is not None:
            raise mf.InputError("--sheet and --encoding are for a parts list: add --sizes FILE")
        name, text = (
            ("--radii", self.radii) if self.diameters is None else ("--diameters", self.diameters)
        )
        assert text is not None
        if is_file(text):
            raise mf.InputError(f"{name} takes numbers; for a file, use --sizes {text}")
        sizes = typed_lengths(name, text)
        if not np.all(np.isfinite(sizes) & (sizes > 0)):
            raise checks.refuse(name, text.strip(), "positive numbers")
        copies = np.ones(len(sizes))
        if self.quantities is not None:
            copies = _one_for_each("--quantities", self.quantities, len(sizes))
            if np.any(copies % 1) or not 0 < copies.sum() <= MAX_BALLS:
                rule = f"whole numbers that add up to between 1 and {MAX_BALLS:,}"
                raise checks.refuse("--quantities", self.quantities, rule)
        rows = np.arange(len(sizes)).repeat(copies.astype(int))
        return mf.Parts(
            sizes[rows] / (1 if self.diameters is None else 2),
            values=None if values is None else _one_for_each("--values", values, len(sizes))[rows],
        )


def _one_for_each(name: str, text: str, sizes: int) -> Floats:
    numbers = typed_list(name, text)
    if len(numbers) != sizes or not np.all(np.isfinite(numbers) & (numbers >= 0)):
        raise checks.refuse(
            name, text.strip(), f"{count(sizes, 'non-negative number')}, one for each size"
        )
    return numbers
