"""`malfatti pareto`"""

from typing import Annotated

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.region import Region
from malfatti.cli.report import Exit
from malfatti.support import interrupts
from malfatti.support.paths import as_path


def pareto(
    container: opt.Container,
    k: opt.K,
    *,
    region: Region,
    points: Annotated[int, opt.option(opt.SEARCH, "N", "The most packings to find.")] = 200,
    seed: opt.Seed = 0,
    iterations: opt.Iterations = None,
    workers: opt.Workers = None,
    output: Annotated[
        str | None,
        opt.option(opt.OUTPUT, "FILE", "Save the front as .json or .csv.", "-o", "--output"),
    ] = None,
    csv: opt.Csv = None,
    plot: opt.Plot = None,
    as_json: opt.Json = False,
) -> Exit:
    """Find the Pareto front of the balls' volumes.

    Example: `malfatti pareto "2,2 4,19 24,8" -k 3 --csv front.csv --plot front.pdf`
    """
    named = region.columns_by_file(container)
    walls = region.container(container, named)
    suffix = ".json" if output is None else as_path(output).suffix.lower()
    if suffix not in (".json", ".csv"):
        raise mf.InputError(f"cannot write {output}: a front's name must end in .json or .csv")
    check_outputs(tables=(output, csv), pictures=(plot,), keep=(container, *region.files))
    with interrupts.held():
        front = mf.pareto_front(
            walls,
            k,
            **region.gaps,
            points=points,
            seed=seed,
            iterations=iterations,
            workers=workers,
            progress=True,
        )
        deliver(
            as_json,
            lambda: repr(front),
            front.to_dict,
            files=(
                (output, front.to_json if suffix == ".json" else front.to_csv),
                (csv, front.to_csv),
            ),
            pictures=((plot, front.plot),),
            hint="For the packings and their volumes, add --csv FILE or --json.",
        )
    return Exit.of(interrupted=front.interrupted)
