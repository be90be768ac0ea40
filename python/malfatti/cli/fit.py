"""`malfatti fit`"""

from functools import partial
from typing import Annotated, Any

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.asking import Asking
from malfatti.cli.parts import LeftOut, PartOptions, left_out_file, warn_of_unlike_parts
from malfatti.cli.region import Region
from malfatti.cli.report import Exit


def fit(
    container: opt.Container,
    *,
    balls: PartOptions,
    values: Annotated[
        str | None,
        opt.option(
            opt.PROBLEM, "LIST", "What a ball of each size is worth; by default its volume."
        ),
    ] = None,
    compact: Annotated[
        str | None,
        opt.option(
            opt.PROBLEM, "AXIS", "Push the parts to one end along `x` or `y`, for a large remnant."
        ),
    ] = None,
    region: Region,
    asking: Asking,
    left_out: LeftOut = None,
) -> Exit:
    """Do these circles or spheres fit?

    If not all do, it places the most valuable subset that it finds, says whether all are proven
    impossible, and exits with code 1.

    Example: `malfatti fit box:30x20 --diameters 12,12,8,5,5,5 --plot layout.png`
    """
    named = region.columns_by_file(container, lists=(balls.sizes,))
    walls = region.container(container, named)
    parts = balls.parts(named, values)
    walls = region.in_shared_unit(walls)
    rest = left_out_file(left_out, parts, walls.unit)
    warn_of_unlike_parts(parts, "use `malfatti nest` with")
    options: dict[str, Any] = {"values": parts.values, "names": parts.names}
    if compact is not None:
        options["compact"] = int(compact) if compact.isdecimal() else compact
    answer = asking.ask(
        partial(mf.fit, walls, parts.radii, **options),
        walls,
        region,
        (container, balls.sizes),
        (left_out, lambda path, found: rest(path, found.left_out)),
    )
    return Exit.of(yes=answer.fits, interrupted=answer.stop == "interrupted")
