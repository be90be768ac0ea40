"""`malfatti nest`"""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from typer import Argument

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.asking import Asking
from malfatti.cli.parts import LeftOut, PartOptions, left_out_file, warn_of_unlike_parts
from malfatti.cli.region import Region
from malfatti.cli.report import Exit

if TYPE_CHECKING:
    from pathlib import Path

_MOST_STOCK = 10_000  # sheets that `nest` takes


def nest(
    stock: Annotated[
        list[str],
        Argument(
            metavar="STOCK",
            help="A sheet, as in `box:2000x1000`, or several sheets and offcuts. Each is a "
            "container as for `fit`.",
        ),
    ],
    *,
    balls: PartOptions,
    available: Annotated[
        str | None,
        opt.option(
            opt.PROBLEM,
            "LIST",
            "How many there are of each STOCK, as in `1,3,any`. By default any number of a single "
            "one, and one each of several.",
        ),
    ] = None,
    group: Annotated[
        str | None,
        opt.option(
            opt.PROBLEM,
            "COLUMN",
            "Parts that differ in this column of --sizes never share a sheet, as in `thickness` or "
            "`material,thickness`.",
        ),
    ] = None,
    region: Region,
    asking: Asking,
    left_out: LeftOut = None,
) -> Exit:
    """How few sheets hold these circles?

    It prints a row for each sheet, and the yield. `-o job.dxf` saves job-01.dxf, job-02.dxf and so
    on, and --plot draws them all. If parts are left out, it exits with code 1.

    Example: `malfatti nest box:2000x1000 --sizes parts.csv --spacing 3 -o job.dxf --unit mm`
    """
    from malfatti.cli.files import deliver
    from malfatti.support import interrupts

    named = region.columns_by_file(stock, lists=(balls.sizes,))
    kinds = region.containers(stock, named)
    parts = balls.parts(named, group=group)
    kinds = [region.in_shared_unit(each) for each in kinds]
    picked = _picked(available, len(kinds), len(parts.radii))
    rest = left_out_file(left_out, parts, kinds[0].unit)
    saving = _checked_outputs(asking, kinds, left_out, (*stock, balls.sizes, *region.files))
    warn_of_unlike_parts(parts, "add")
    with interrupts.held():
        answer = mf.nest(
            kinds[0] if picked is None else [kinds[i] for i in picked],
            parts.radii,
            names=parts.names,
            groups=parts.groups,
            checkpoint=asking.output,
            **asking.search_options(region),
        )
        if picked is not None:  # The answer speaks of the stock as it was typed.
            used = tuple(picked[i] for i in answer.stock)
            names = tuple(map(str.strip, stock)) if stock[1:] else None
            answer = replace(answer, stock=used, stock_names=names)
        deliver(
            asking.as_json,
            answer.__repr__,
            answer.to_dict,
            files=(
                (asking.output, lambda path: _span(answer.save(path, **saving))),
                (left_out, lambda path: rest(path, answer.left_out)),
            ),
            pictures=((asking.plot, lambda: answer.plot(labels=asking.labels or None)),),
            hint="For a drawing of each sheet, add -o FILE." if answer.sheets else None,
        )
    return Exit.of(yes=answer.fits, interrupted=answer.stop == "interrupted")


def _picked(available: str | None, kinds: int, parts: int) -> list[int] | None:
    """Which STOCK each sheet at hand is. None for as many as needed of the only one."""
    words = re.split(r"\s*,\s*", available.strip().lower()) if available is not None else None
    if kinds == 1 and words in (None, ["any"]):
        return None
    words = words or ["1"] * kinds
    if len(words) != kinds or not all(re.fullmatch("any|[0-9]{1,9}", word) for word in words):
        raise mf.InputError(
            f"--available must be a whole number or `any` for each STOCK, of which there are "
            f"{kinds}, as in {','.join(['2'] * kinds)}; got {available!r}"
        )
    # No job needs more sheets than it has parts.
    most = min(parts, _MOST_STOCK // kinds)
    numbers = [most if word == "any" else min(int(word), most) for word in words]
    if not any(numbers):
        raise mf.InputError("--available leaves no sheet at all")
    return [kind for kind, number in enumerate(numbers) for _ in range(number)]


def _checked_outputs(
    asking: Asking, kinds: "list[mf.Container]", left_out: str | None, keep: tuple[str | None, ...]
) -> dict[str, str]:
    """Returns the options of `Nest.save`."""
    from malfatti.cli.files import check_outputs
    from malfatti.cli.parsing import is_file
    from malfatti.writers.sheets import check_sheets, is_sheet_of

    asking.check()
    saving = opt.save_options(asking.output, asking.author)
    check_outputs(tables=(left_out,), pictures=(asking.plot,), keep=keep)
    if asking.plot is not None and kinds[0].dim != 2:
        raise mf.InputError("--plot draws only flat sheets; save with -o, and use `malfatti plot`")
    if asking.output is not None:
        check_sheets(asking.output, kinds[0], **saving)
        for other in (*filter(is_file, filter(None, keep)), left_out, asking.plot):
            if other is not None and is_sheet_of(asking.output, other):
                raise mf.InputError(
                    f"cannot write {asking.output}: its sheets are numbered, and the command uses "
                    f"{other} for something else"
                )
    return saving


def _span(paths: "list[Path]") -> str:
    return f"{paths[0]} to {paths[-1]}" if paths[1:] else str(paths[0]) if paths else "no sheet"
