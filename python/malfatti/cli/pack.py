"""`malfatti pack`"""

from dataclasses import asdict
from typing import Annotated, cast

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import ball_options
from malfatti.cli.region import Region
from malfatti.cli.report import Exit, bound_text, result_fields
from malfatti.display.text import LISTED_BALLS, packing_text
from malfatti.problem import Objective
from malfatti.support import interrupts


def pack(
    container: opt.Container,
    k: Annotated[
        int | None,
        opt.option(
            opt.PROBLEM,
            "N",
            "The number of balls. Needed unless --ratios, --weights or --start tell it.",
            "-k",
            "--k",
        ),
    ] = None,
    objective: opt.Objective = "volume",
    weights: opt.Weights = None,
    ratios: opt.Ratios = None,
    min_radius: opt.MinRadius = "0",
    max_radius: opt.MaxRadius = None,
    *,
    region: Region,
    seed: opt.Seed = 0,
    iterations: opt.Iterations = None,
    time_limit: opt.TimeLimit = None,
    target: Annotated[
        float | None, opt.option(opt.SEARCH, "VALUE", "Stop on reaching this value.")
    ] = None,
    patience: Annotated[
        int | None, opt.option(opt.SEARCH, "N", "Stop after this many trials without a gain.")
    ] = None,
    without: Annotated[
        list[str] | None,
        opt.option(opt.SEARCH, "NAMES", "Leave out these operators, as in heat,shake."),
    ] = None,
    start: opt.Start = None,
    frame: opt.Frame = None,
    workers: opt.Workers = None,
    output: opt.Output = None,
    unit: opt.Unit = None,
    author: opt.Author = None,
    plot: opt.Plot = None,
    labels: opt.Labels = False,
    contacts: opt.Contacts = False,
    statistics: Annotated[
        bool, opt.flag(opt.OUTPUT, "Also list what each operator cost and found.", "--statistics")
    ] = False,
    as_json: opt.Json = False,
) -> Exit:
    """Search for the best packing of k balls.

    Ctrl-C ends the search, and the best packing so far is still printed and saved. The file of
    --output is kept up to date during the search, so even a crash costs at most a minute.

    Example: `malfatti pack square -k 26 --objective radii --time-limit 10 -o best.json`
    """
    named = region.columns_by_file(container, start, (weights, ratios, min_radius, max_radius))
    walls = region.container(container, named)
    balls = ball_options(weights, ratios, min_radius, max_radius, named, k)
    if ratios is None:  # whose unit says nothing of the container's
        walls = region.in_shared_unit(walls)
    if plot is None and (labels or contacts):
        raise mf.InputError("--labels and --contacts need a picture: add --plot FILE")
    first = opt.start_packing(start, walls, frame, named.get(start), region.gaps)
    if k is None:
        lists = (balls["ratios"], balls["weights"], None if first is None else first.radii)
        k = next((len(each) for each in lists if each is not None), None)
    if k is None:
        raise mf.InputError("give the number of balls, as in -k 3")
    problem = mf.Problem(walls, k, cast(Objective, objective), **balls, **region.gaps)
    saved = opt.output_file(output, author)
    check_outputs(
        walls, packing=saved, pictures=(plot,), keep=(container, weights, ratios, *region.files)
    )

    bound = mf.upper_bound(problem)
    with interrupts.held():
        result = mf.pack(
            problem,
            seed=seed,
            iterations=iterations,
            time_limit=time_limit,
            target=target,
            patience=patience,
            without=[name.strip() for names in without or () for name in names.split(",")],
            start=first,
            workers=workers,
            progress=True,
            checkpoint=saved,
        )
        table = f"\n\n{result.statistics!r}" if statistics else ""
        rows = {"statistics": [asdict(row) for row in result.statistics]} if statistics else {}
        deliver(
            as_json,
            lambda: packing_text(result, [("bound", bound_text(bound, result.value))]) + table,
            lambda: result_fields(result) | {"upper_bound": bound.to_dict()} | rows,
            packing=(saved, result),
            pictures=((plot, lambda: result.plot(labels=labels, contacts=contacts)),),
            hint="For the centres and radii, add -o FILE or --json." if k > LISTED_BALLS else None,
        )
    return Exit.of(interrupted=result.stop == "interrupted")
