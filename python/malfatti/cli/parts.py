"""The options that give a list of parts, and that save what is left of it."""

import shlex
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import malfatti as mf
from malfatti.cli.options import OUTPUT, PROBLEM, option
from malfatti.support.wording import count

if TYPE_CHECKING:
    from malfatti.support.checks import Floats, Ints

_LISTED_TRAITS = 4

LeftOut = Annotated[
    str | None,
    option(OUTPUT, "FILE", "Save the parts that are left out, as a .csv file for --sizes."),
]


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
    areas: Annotated[
        str | None, option(PROBLEM, "LIST", "Or the areas of circles, as in 900,400 or 9cm2.")
    ] = None
    quantities: Annotated[
        str | None, option(PROBLEM, "LIST", "How many there are of each of those sizes.")
    ] = None
    sizes: Annotated[
        str | None,
        option(
            PROBLEM,
            "FILE",
            "Or a parts list, as CSV or a spreadsheet: a radius, diameter or area column, and "
            "optionally name, quantity and value.",
        ),
    ] = None
    sheet: Annotated[
        str | None, option(PROBLEM, "NAME", "The sheet of the workbook that --sizes names.")
    ] = None
    encoding: Annotated[
        str | None, option(PROBLEM, "NAME", "The encoding of the --sizes file, such as `cp1251`.")
    ] = None

    def parts(
        self, named: dict[str | None, str], values: str | None = None, group: str | None = None
    ) -> "mf.Parts":
        """`named` is from `columns_by_file`. `values` and `group` are as typed."""
        if [self.radii, self.diameters, self.areas, self.sizes].count(None) != 3:
            raise mf.InputError(
                "give the balls in one way: --radii 6,6,4 or --diameters 12,12,8 or --areas 90,40 "
                "or --sizes FILE"
            )
        if self.sizes is not None:
            if self.quantities is not None or values is not None:
                raise mf.InputError("with --sizes, quantities and values are columns of its file")
            return mf.read_parts(
                self.sizes,
                columns=named.get(self.sizes),
                sheet=self.sheet,
                encoding=self.encoding,
                group=group,
            )
        if self.sheet is not None or self.encoding is not None:
            raise mf.InputError("--sheet and --encoding are for a parts list: add --sizes FILE")
        if group is not None:
            raise mf.InputError("--group names a column of a parts list: add --sizes FILE")
        return self._typed(values)

    def _typed(self, values: str | None) -> "mf.Parts":
        import numpy as np

        from malfatti.cli.parsing import is_file, typed_areas, typed_lengths
        from malfatti.problem import MAX_BALLS
        from malfatti.support import checks

        given = {"--radii": self.radii, "--diameters": self.diameters, "--areas": self.areas}
        name, text = next((name, text) for name, text in given.items() if text is not None)
        if is_file(text):
            raise mf.InputError(f"{name} takes numbers; for a file, use --sizes {text}")
        sizes = (typed_lengths if self.areas is None else typed_areas)(name, text)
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


def left_out_file(
    path: str | None, parts: "mf.Parts", unit: str | None
) -> "Callable[[str, Ints], None]":
    """Checks the name that --left-out gives, and returns what writes the parts of some numbers."""
    from malfatti.writers.parts import write_parts

    if path is not None and not path.lower().endswith(".csv"):
        raise mf.InputError(f"cannot write {path}: the name for --left-out must end in .csv")
    return lambda path, chosen: write_parts(
        path,
        chosen.tolist(),
        parts.radii,
        unit,
        names=parts.names,
        values=parts.values,
        traits=parts.traits,
    )


def warn_of_unlike_parts(parts: "mf.Parts", advice: str) -> None:
    """If parts of one group differ in a column such as thickness. `advice` leads up to --group."""
    groups = parts.groups or ("",) * len(parts.radii)
    unlike = []
    for heading, cells in parts.traits.items():
        if len(set(zip(groups, cells, strict=True))) > len(set(groups)):
            kinds = [cell or "none" for cell in dict.fromkeys(cells)]
            kinds[_LISTED_TRAITS:] = ["..."] * (len(kinds) > _LISTED_TRAITS)
            unlike.append(f"{heading} ({', '.join(kinds)})")
    if unlike:
        wanted = ",".join(name for name, cells in parts.traits.items() if len(set(cells)) > 1)
        warnings.warn(
            f"parts that differ in {' and '.join(unlike)} share a sheet; to keep them apart, "
            f"{advice if parts.groups is None else 'give'} --group {shlex.quote(wanted)}",
            stacklevel=2,
        )


def _one_for_each(name: str, text: str, sizes: int) -> "Floats":
    import numpy as np

    from malfatti.cli.parsing import typed_list
    from malfatti.support import checks

    numbers = typed_list(name, text)
    if len(numbers) != sizes or not np.all(np.isfinite(numbers) & (numbers >= 0)):
        raise checks.refuse(
            name, text.strip(), f"{count(sizes, 'non-negative number')}, one for each size"
        )
    return numbers
