"""`malfatti pack`"""

from typing import Annotated, cast

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import ball_options, columns_by_file
from malfatti.cli.report import Exit, bound_text, result_fields
from malfatti.display.text import LISTED_BALLS, packing_text
from malfatti.problem import Objective
from malfatti.readers.containers import parse_container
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
    hull: opt.Hull = False,
    columns: opt.Columns = None,
    seed: opt.Seed = 0,
    iterations: opt.Iterations = None,
    time_limit: opt.TimeLimit = None,
    target: Annotated[
        float | None, opt.option(opt.SEARCH, "VALUE", "Stop on reaching this value.")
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
    as_json: opt.Json = False,
) -> Exit:
    """Search for the best packing of k balls.

    Ctrl-C ends the search, and the best packing so far is still printed and saved. The file of
    --output is kept up to date during the search, so even a crash costs at most a minute.

    Example: `malfatti pack square -k 26 --objective radii --time-limit 10 -o best.json`
    """
    named = columns_by_file(columns, container, start, (weights, ratios, min_radius, max_radius))
    region = parse_container(container, hull, named.get(container))
    balls = ball_options(weights, ratios, min_radius, max_radius, named, k)
    if plot is None and (labels or contacts):
        raise mf.InputError("--labels and --contacts need a picture: add --plot FILE")
    first = opt.start_packing(start, region, frame, named.get(start))
    if k is None:
        lists = (balls["ratios"], balls["weights"], None if first is None else first.radii)
        k = next((len(each) for each in lists if each is not None), None)
    if k is None:
        raise mf.InputError("give the number of balls, as in -k 3")
    problem = mf.Problem(region, k, cast(Objective, objective), **balls)
    saved = opt.output_file(output, unit, author)
    check_outputs(region, packing=saved, pictures=(plot,), keep=(container, weights, ratios))

    bound = mf.upper_bound(problem)
    with interrupts.held():
        result = mf.pack(
            problem,
            seed=seed,
            iterations=iterations,
            time_limit=time_limit,
            target=target,
            start=first,
            workers=workers,
            progress=True,
            checkpoint=saved,
        )
        deliver(
            as_json,
            lambda: packing_text(result, [("bound", bound_text(bound, result.value))]),
            lambda: result_fields(result) | {"upper_bound": bound.to_dict()},
            packing=(saved, result),
            pictures=((plot, lambda: result.plot(labels=labels, contacts=contacts)),),
            hint="For the centres and radii, add -o FILE or --json." if k > LISTED_BALLS else None,
        )
    return Exit.of(interrupted=result.stop == "interrupted")
