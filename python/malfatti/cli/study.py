"""`malfatti study`"""

import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, cast

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import ball_options, integers
from malfatti.cli.region import Region
from malfatti.cli.report import Exit
from malfatti.problem import Objective
from malfatti.readers.lists.records import read_records
from malfatti.support import interrupts
from malfatti.support.paths import as_path
from malfatti.writers.export import check_export


def study(
    container: opt.Container,
    k: Annotated[
        str,
        opt.option(
            opt.PROBLEM,
            "RANGE",
            "The numbers of balls, as in 20..100, or 3,5,10..100:10 with a step.",
            "-k",
            "--k",
        ),
    ],
    objective: opt.Objective = "volume",
    weights: opt.Weights = None,
    ratios: opt.Ratios = None,
    min_radius: opt.MinRadius = "0",
    max_radius: opt.MaxRadius = None,
    *,
    region: Region,
    seeds: Annotated[
        str,
        opt.option(opt.SEARCH, "N", "The runs for each k, or their seeds, as in 4..7 or 1,5,9."),
    ] = "1",
    iterations: opt.Iterations = None,
    time_limit: opt.TimeLimit = None,
    rounds: Annotated[
        int,
        opt.option(opt.SEARCH, "N", "Later rounds that start each k from its neighbours' best."),
    ] = 0,
    store: opt.Store = None,
    workers: opt.Workers = None,
    scheduler: opt.Scheduler = None,
    records: Annotated[
        str | None,
        opt.option(opt.OUTPUT, "FILE", "Compare with this table, whose columns are k,value."),
    ] = None,
    csv: opt.Csv = None,
    export: Annotated[
        str | None, opt.option(opt.OUTPUT, "FOLDER", "Save the best packing for each k here.")
    ] = None,
    format: Annotated[
        str, opt.option(opt.OUTPUT, "NAME", "For --export: json, csv, npz, pck, svg or dxf.")
    ] = "json",
    unit: opt.Unit = None,
    author: opt.Author = None,
    plot: opt.Plot = None,
    as_json: opt.Json = False,
) -> Exit:
    """Run `pack` over many k and seeds, and resume after a crash.

    With --store, the same command does only the runs that are missing. The exit code is 1 if a run
    found no packing.

    Example: `malfatti study square -k 20..100 --objective radii --seeds 4 --time-limit 10
    --store runs.sqlite --csv best.csv`
    """
    named = region.columns_by_file(
        container, lists=(weights, ratios, min_radius, max_radius, records)
    )
    walls = region.container(container, named)
    ks, seed_list = integers("-k", k), integers("--seeds", seeds)
    balls = ball_options(weights, ratios, min_radius, max_radius, named, ks[0])
    inputs = (container, *region.files, weights, ratios, records, store)
    check_outputs(tables=(csv,), pictures=(plot,), keep=inputs)
    name = f"k{ks[0]}.{format.lstrip('.')}"
    saving = opt.save_options(
        None if export is None else name, author, how="--export FOLDER --format "
    )
    if export is not None:
        _check_folder(as_path(export), name, walls, saving)
    with opt.executor_at(scheduler) as executor, interrupts.held():
        done = mf.study(
            walls,
            ks,
            cast(Objective, objective),
            **balls,
            **region.gaps,
            seeds=seed_list[0] if seeds.strip().isdigit() else seed_list,
            iterations=iterations,
            time_limit=time_limit,
            rounds=rounds,
            records=None if records is None else read_records(records, columns=named.get(records)),
            store=store,
            workers=workers,
            executor=executor,
            progress=True,
        )
        files = (
            (csv, done.to_csv),
            (export, lambda path: done.export(path, format=format, **saving)),
        )
        hint = "For every row, add --csv FILE, and for the packings --export FOLDER."
        deliver(
            as_json,
            lambda: repr(done),
            done.to_dict,
            files=files if done.rows else (),
            pictures=((plot, done.plot),) if done.rows else (),
            hint=hint if done.rows else None,
        )
    return Exit.of(yes=not done.failures, interrupted=done.interrupted)


def _check_folder(folder: Path, name: str, container: mf.Container, saving: dict[str, Any]) -> None:
    """Try the folder out, and leave nothing behind: the command may yet be refused."""
    missing = [each for each in (folder, *folder.parents) if not os.path.lexists(each)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_export(folder / name, container, **saving)
    except OSError as error:
        raise mf.InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    finally:
        for each in missing:
            with suppress(OSError):
                each.rmdir()
