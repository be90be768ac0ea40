"""`malfatti sweep`"""

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import weight_rows
from malfatti.cli.region import Region
from malfatti.cli.report import Exit, bound_text
from malfatti.support import interrupts

_SAMPLED = 30


def sweep(
    container: opt.Container,
    k: opt.K,
    weights: Annotated[
        list[str] | None,
        opt.option(
            opt.PROBLEM,
            "LIST",
            f"How many weight vectors to sample ({_SAMPLED} by default), or vectors such as "
            '"3,2,1; 1,1,1", or a file with one a row. May be repeated.',
        ),
    ] = None,
    divisions: Annotated[
        int | None,
        opt.option(opt.PROBLEM, "N", "Instead, all weights in steps of 1/N that sum to 1."),
    ] = None,
    *,
    region: Region,
    seed: opt.Seed = 0,
    epsilon: Annotated[
        float, opt.option(opt.SEARCH, "GAP", "Accept a row up to this relative dual gap.")
    ] = 1e-5,
    iterations: opt.Iterations = None,
    thorough: Annotated[
        bool, opt.flag(opt.SEARCH, "Search every vector in full, and not only some.", "--thorough")
    ] = False,
    store: opt.Store = None,
    workers: opt.Workers = None,
    scheduler: opt.Scheduler = None,
    output: opt.Output = None,
    unit: opt.Unit = None,
    author: opt.Author = None,
    csv: opt.Csv = None,
    plot: opt.Plot = None,
    as_json: opt.Json = False,
) -> Exit:
    """Maximise the weighted volume for many weight vectors.

    This is the method of Enkhbat and Battur. --output saves the packing of largest total volume,
    and --plot draws the distinct ones. The exit code is 1 if a row failed.

    Example: `malfatti sweep "2,2 4,19 24,8" -k 3 --weights 20 --csv rows.csv`
    """
    named = region.columns_by_file(container, lists=weights or ())
    walls = region.container(container, named)
    unweighted = mf.Problem(walls, k, **region.gaps)
    vectors = _vectors(weights or [], divisions, k, named)
    inputs = (container, *region.files, store, *(weights or []))
    saved = opt.output_file(output, author)
    check_outputs(walls, packing=saved, tables=(csv,), pictures=(plot,), keep=inputs)
    bound = mf.upper_bound(unweighted)
    with opt.executor_at(scheduler) as executor, interrupts.held():
        done = mf.sweep(
            walls,
            k,
            vectors,
            **region.gaps,
            seed=seed,
            epsilon=epsilon,
            iterations=iterations,
            thorough=thorough,
            workers=workers,
            executor=executor,
            store=store,
            progress=True,
        )
        deliver(
            as_json,
            lambda: _text(done, bound),
            lambda: done.to_dict() | {"upper_bound": bound.to_dict()},
            packing=(saved, done.best) if done.rows else None,
            files=((csv, done.to_csv),) if done.rows else (),
            pictures=((plot, done.plot),) if done.rows else (),
            hint="For every row with its radii, add --csv FILE or --json." if done.rows else None,
        )
    return Exit.of(yes=not done.failures, interrupted=done.interrupted)


def _vectors(
    texts: list[str], divisions: int | None, k: int, columns: dict[str | None, str]
) -> ArrayLike:
    if divisions is not None:
        if texts:
            raise mf.InputError("give --weights or --divisions, not both")
        return mf.weight_grid(k, divisions)
    if not texts:
        return _SAMPLED
    if len(texts) == 1 and texts[0].isdecimal() and len(texts[0]) < 20:
        return int(texts[0])
    tables = [weight_rows(text, k, columns) for text in texts]
    for text, table in zip(texts, tables, strict=True):
        if table.shape[1] != k:
            raise mf.InputError(
                f"--weights must be a count or have k = {k} numbers a row, got {text.strip()!r}"
            )
    return np.concatenate(tables)


def _text(done: mf.Sweep, bound: mf.Bound) -> str:
    if not done.rows:
        return repr(done)
    return f"{done!r}\nUpper bound on that volume: {bound_text(bound, done.best.volume)}"
