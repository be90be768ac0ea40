"""`malfatti certify`"""

from typing import Annotated, Any, cast

import numpy as np

import malfatti as mf
from malfatti.certification.certificate import check_digits_file
from malfatti.certification.certify import refuse_to_certify_periodic
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import ball_options
from malfatti.cli.region import Region
from malfatti.cli.report import Exit
from malfatti.problem import Objective
from malfatti.readers.packings.files import check_file


def certify(
    file: opt.PackingFile,
    container: opt.FileContainer = None,
    objective: Annotated[
        str | None,
        opt.option(
            opt.PROBLEM,
            "NAME",
            "What is maximised: `volume`, `radii`, `equal` or `scale`. By default what a .json "
            "file of ours says, or `equal` if all radii are.",
        ),
    ] = None,
    weights: opt.Weights = None,
    ratios: opt.Ratios = None,
    min_radius: Annotated[
        str | None, opt.option(opt.PROBLEM, "LIST", "The least radius: one, or one for each ball.")
    ] = None,
    max_radius: opt.MaxRadius = None,
    *,
    region: Region,
    frame: opt.Frame = None,
    digits: Annotated[
        int, opt.option(opt.OUTPUT, "N", "The significant digits of the value, up to 1,000.")
    ] = 30,
    output: Annotated[
        str | None,
        opt.option(opt.OUTPUT, "FILE", "Save all the digits as .csv or .pck.", "-o", "--output"),
    ] = None,
    time_limit: Annotated[
        float | None, opt.option(opt.SEARCH, "SECONDS", "Leave it undecided after this time.")
    ] = None,
    author: opt.Author = None,
    improved: Annotated[
        str | None,
        opt.option(opt.OUTPUT, "FILE", "If it is no local maximum, save the better packing found."),
    ] = None,
    plot: Annotated[
        str | None,
        opt.option(opt.OUTPUT, "FILE", "Draw it with its rattlers marked, as .png, .svg or .pdf."),
    ] = None,
    labels: opt.Labels = False,
    contacts: opt.Contacts = False,
    as_json: opt.Json = False,
) -> Exit:
    """Solve a packing to many digits, and prove it a local maximum.

    The file's numbers may be rounded. The exit code is 1 if it is not certified.

    Example: `malfatti certify best.json --digits 30 -o best.pck`
    """
    named = region.columns_by_file(container, file, (weights, ratios, min_radius, max_radius))
    checked = check_file(
        file,
        region.container_for(file, container, named),
        frame=opt.frame(frame),
        columns=named.get(file),
        **region.given_gaps,
    )
    packing, walls = checked.packing, checked.packing.container
    refuse_to_certify_periodic(walls)
    if checked.report.hint:
        raise mf.InputError(f"{file}: {checked.report.hint}")
    balls = ball_options(weights, ratios, min_radius, max_radius, named, len(packing.radii))
    problem = _problem(file, packing, checked.problem, objective, balls)

    options, better = opt.save_options(output, author), opt.output_file(improved, None)
    if output is not None:
        check_digits_file(output, walls, **options)
    keep = (file, container, weights, ratios, *region.files)
    check_outputs(walls, packing=better, tables=(output,), pictures=(plot,), keep=keep)

    found = mf.certify(packing, digits=digits, problem=problem, time_limit=time_limit)
    lines = [repr(found)]
    if found.certified and not checked.report.ok:
        lines.append(f"{file} itself is not feasible as written: {checked.report.violations[0]}.")
    if output is not None and not found.certified:
        lines.append(f"{output} is not written: only a certified packing has the digits.")
    if found.improved is not None and improved is None:
        lines.append("Add --improved better.json to save the better packing, and certify that.")
    deliver(
        as_json,
        lambda: "\n".join(lines),
        found.to_dict,
        packing=None if found.improved is None else (better, found.improved),
        files=((output if found.certified else None, lambda path: found.save(path, **options)),),
        pictures=((plot, lambda: found.plot(labels=labels or None, contacts=contacts)),),
        hint="Add -o FILE.csv or -o FILE.pck for the coordinates." if found.certified else None,
    )
    return Exit.of(yes=found.certified)


def _problem(
    file: str,
    packing: mf.Packing,
    saved: mf.Problem | None,
    objective: str | None,
    balls: dict[str, Any],
) -> mf.Problem:
    """The one saved with the packing, as far as the options do not change it."""
    given = {name: value for name, value in balls.items() if value is not None}
    if saved is not None:
        objective = objective or saved.objective
        shares = {"scale": ["ratios"], "equal": []}.get(objective, ["weights"])
        kept = ["min_radius", "max_radius", *(shares if objective == saved.objective else [])]
        given = {name: getattr(saved, name) for name in kept} | given
    elif objective is None:
        if len(np.unique(packing.radii)) > 1:
            raise mf.InputError(
                f"{file} does not say what is to be maximised; add --objective radii, volume, "
                "equal, or scale with --ratios"
            )
        objective = "equal"
    if objective == "scale" and "ratios" not in given:
        raise mf.InputError("--objective scale needs --ratios, the exact relative radii")
    gaps: dict[str, Any] = {"spacing": packing.spacing, "margin": packing.margin}
    k = len(packing.radii)
    return mf.Problem(packing.container, k, cast(Objective, objective), **given, **gaps)
