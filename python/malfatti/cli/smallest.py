"""`malfatti smallest`"""

from functools import partial
from typing import Annotated

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.asking import Asking
from malfatti.cli.parts import PartOptions
from malfatti.cli.region import Region
from malfatti.cli.report import Exit


def smallest(
    container: opt.Container,
    *,
    balls: PartOptions,
    along: Annotated[
        str | None,
        opt.option(
            opt.PROBLEM,
            "AXIS",
            "Cut the container off at the least length along `x`, `y`, `z`, or a number from 0; a "
            "box or a cylinder can also grow. `xy` frees both sides of a rectangle.",
        ),
    ] = None,
    region: Region,
    asking: Asking,
) -> Exit:
    """How small can the container be for these circles or spheres?

    It is scaled about the origin, with its obstacles. Spacing and margin stay as given.

    Example: `malfatti smallest disc --diameters 12,12,8,5,5,5`
    """
    named = region.columns_by_file(container, lists=(balls.sizes,))
    walls = region.container(container, named)
    parts = balls.parts(named)
    walls = region.in_shared_unit(walls, warn=along is not None)  # else only its shape counts
    axis = int(along) if along is not None and along.isdecimal() else along
    question = partial(mf.smallest, walls, parts.radii, along=axis, names=parts.names)
    answer = asking.ask(question, walls, region, (container, balls.sizes))
    return Exit.of(interrupted=answer.stop == "interrupted")
