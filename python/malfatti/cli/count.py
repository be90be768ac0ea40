"""`malfatti count`"""

from functools import partial
from typing import Annotated, Any

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.asking import Asking
from malfatti.cli.region import Region
from malfatti.cli.report import Exit


def count(
    container: opt.Container,
    radius: Annotated[str | None, opt.option(opt.PROBLEM, "LENGTH", "The balls' radius.")] = None,
    diameter: Annotated[
        str | None, opt.option(opt.PROBLEM, "LENGTH", "Or their diameter, as in 85 or 85mm.")
    ] = None,
    pitch: Annotated[
        str | None,
        opt.option(
            opt.PROBLEM, "NAME", "Keep to a regular `triangular` or `square` pattern, as for tubes."
        ),
    ] = None,
    *,
    region: Region,
    asking: Asking,
) -> Exit:
    """How many circles or spheres of one size fit?

    It prints how many it placed, and how many at most can fit. After Ctrl-C the best so far is
    still printed and saved.

    Example: `malfatti count box:2440x1220 --diameter 85 --spacing 3 -o sheet.dxf --unit mm`
    """
    from malfatti.cli.parsing import length
    from malfatti.support import checks

    if (radius is None) == (diameter is None):
        raise mf.InputError("give the size in one way, as in --radius 5 or --diameter 10")
    walls = region.container(container, region.columns_by_file(container))
    name, text = ("diameter", diameter) if radius is None else ("radius", radius)
    size = checks.number(name, length(f"--{name}", text or ""), positive=True)
    walls = region.in_shared_unit(walls)
    pattern: dict[str, Any] = {} if pitch is None else {"pitch": pitch}
    question = partial(mf.count, walls, size / 2 if radius is None else size, **pattern)
    answer = asking.ask(question, walls, region, (container,))
    return Exit.of(interrupted=answer.stop == "interrupted")
