"""`malfatti prove`"""

from typing import Annotated, cast

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import ball_options
from malfatti.cli.region import Region
from malfatti.cli.report import Exit
from malfatti.display.text import facts_text, packing_text
from malfatti.problem import Objective
from malfatti.support import interrupts
from malfatti.support.wording import count, rounded_up

_VERDICTS = {
    "proved": "Proved",
    "time_limit": "Not proved within the time limit",
    "interrupted": "Not proved: interrupted",
    "stalled": "Not proved: floating point cannot resolve the rest of the gap",
    "too_large": "Not proved: too many balls to try",
}


def prove(
    container: opt.Container,
    k: opt.K,
    objective: opt.Objective = "volume",
    weights: opt.Weights = None,
    ratios: opt.Ratios = None,
    min_radius: opt.MinRadius = "0",
    max_radius: opt.MaxRadius = None,
    *,
    region: Region,
    gap: Annotated[
        float,
        opt.option(opt.SEARCH, "GAP", "The relative gap between the bounds to reach.", "--gap"),
    ] = 1e-4,
    time_limit: opt.TimeLimit = None,
    start: opt.Start = None,
    frame: opt.Frame = None,
    workers: opt.Workers = None,
    output: opt.Output = None,
    unit: opt.Unit = None,
    author: opt.Author = None,
    plot: opt.Plot = None,
    as_json: opt.Json = False,
) -> Exit:
    """Prove a packing of a few balls optimal, to within a gap.

    After a time limit or Ctrl-C the bounds reached so far still hold. The exit code is 1 if the gap
    was not reached.

    Example: `malfatti prove "2,2 4,19 24,8" -k 4`
    """
    named = region.columns_by_file(container, start, (weights, ratios, min_radius, max_radius))
    walls = region.container(container, named)
    balls = ball_options(weights, ratios, min_radius, max_radius, named, k)
    problem = mf.Problem(walls, k, cast(Objective, objective), **balls, **region.gaps)
    first = opt.start_packing(start, walls, frame, named.get(start), region.gaps)
    if first is not None and len(first.radii) != k:
        raise mf.InputError(f"--start must hold k = {k} balls, and {start} has {len(first.radii)}")
    saved = opt.output_file(output, author)
    check_outputs(
        walls, packing=saved, pictures=(plot,), keep=(container, weights, ratios, *region.files)
    )
    with interrupts.held():
        proof = mf.prove(
            problem,
            gap=gap,
            time_limit=time_limit,
            workers=workers,
            start=first,
            progress=True,
            checkpoint=saved,
        )
        deliver(
            as_json,
            lambda: _text(proof, gap),
            proof.to_dict,
            packing=(saved, proof.packing),
            pictures=((plot, proof.packing.plot),),
        )
    return Exit.of(yes=proof.proved, interrupted=proof.stop == "interrupted")


def _text(proof: mf.Proof, gap: float) -> str:
    """Why the first search stopped is left out: it would read as why the proof did."""
    facts = [
        ("lower", f"{proof.lower!r} (the packing above)"),
        ("upper", f"{proof.upper!r} (no packing is worth more)"),
        ("gap", f"{rounded_up(proof.gap, 3)} (asked for {gap:g})"),
        ("work", f"{count(proof.nodes, 'node')}, {proof.elapsed:.2f} s"),
    ]
    verdict = facts_text(_VERDICTS[proof.stop], facts)
    return f"{packing_text(proof.packing, with_stop=False)}\n\n{verdict}"
