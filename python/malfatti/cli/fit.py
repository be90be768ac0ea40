"""`malfatti fit`"""

from functools import partial
from typing import Annotated

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.asking import Asking
from malfatti.cli.parts import PartOptions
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
    region: Region,
    asking: Asking,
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
    question = partial(mf.fit, walls, parts.radii, values=parts.values, names=parts.names)
    answer = asking.ask(question, walls, region, (container, balls.sizes))
    return Exit.of(yes=answer.fits, interrupted=answer.stop == "interrupted")
