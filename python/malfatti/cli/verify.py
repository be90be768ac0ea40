"""`malfatti verify`"""

from dataclasses import replace
from typing import Annotated

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.region import Region
from malfatti.cli.report import Exit
from malfatti.readers.packings.files import CheckedFile, check_file
from malfatti.readers.tables.columns import axis_names
from malfatti.support.paths import as_path
from malfatti.support.wording import gaps_text


def verify(
    file: opt.PackingFile,
    container: opt.FileContainer = None,
    *,
    region: Region,
    frame: opt.Frame = None,
    repair: Annotated[
        bool,
        opt.flag(
            opt.OUTPUT,
            "Shrink the balls until they fit, say what that cost, and save them to --output, "
            "by default NAME.repaired.json.",
            "--repair",
        ),
    ] = False,
    output: opt.Output = None,
    unit: opt.Unit = None,
    author: opt.Author = None,
    as_json: opt.Json = False,
) -> Exit:
    """Check a packing in exact arithmetic, with no tolerance.

    The exit code is 1 if it fails and is not repaired. With --output, a packing that passes is
    converted to that format. A .json or .npz file of ours brings its own container, obstacles,
    spacing and margin.

    Example: `malfatti verify theirs.csv --container square`
    """
    checked = read_and_check(file, container, region, frame)
    packing, report = checked.packing, checked.report
    if repair and output is None:
        output = str(as_path(file).with_suffix(".repaired.json"))
    saved = opt.output_file(output, author)
    check_outputs(packing.container, packing=saved, keep=(container, *region.files))

    lines = [repr(report)]
    fields = report.to_dict() | {"frame": checked.frame}
    gaps = {"spacing": packing.spacing, "margin": packing.margin}
    if any(gaps.values()):
        fields |= gaps
        lines.append(f"Checked with {gaps_text(**gaps)}.")
    if not checked.has_radii:
        fields["common_radius"] = radius = float(packing.radii[0])
        if report.suggested_frame is None:
            lines.append(
                f"The file has no radii, so each ball got the largest common one, {radius!r}."
            )
        if checked.guessed_index:
            fields["dropped_column"] = 0
            lines.append(
                "Its first column was dropped as an index. If that holds the radii, add "
                f"--columns r,{axis_names(packing.container.dim)}."
            )
    # Squeezing balls into a frame that is not theirs would ruin them.
    repaired = repair and (report.suggested_frame is None or frame is not None)
    if repaired:
        mended = mf.repair(packing.container, packing.centers, packing.radii, **gaps)
        packing = replace(mended.packing, names=packing.names)
        lines.append(repr(mended))
        fields["repair"] = mended.to_dict() | {"output": output}
    elif repair:
        lines.append("Not repaired: first say with --frame where the file's origin is.")
    elif output is not None and not report.ok:
        lines.append("Not saved: only a feasible packing is. Add --repair to make it one.")

    feasible = report.ok or repaired
    deliver(
        as_json,
        lambda: "\n".join(lines),
        lambda: fields,
        packing=(saved, packing) if feasible else None,
        worth_rescuing=False,
    )
    return Exit.of(yes=feasible)


def read_and_check(
    file: str, container: str | None, region: Region, frame: str | None
) -> CheckedFile:
    named = region.columns_by_file(container, file)
    walls = region.container_for(file, container, named)
    return check_file(
        file,
        walls,
        frame=opt.frame(frame),
        columns=named.get(file),
        **region.given_gaps,
    )
