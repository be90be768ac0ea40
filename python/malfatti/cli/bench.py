"""`malfatti bench`"""

from fnmatch import fnmatchcase
from typing import Annotated, cast

from typer import Argument

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.parsing import integers, is_file
from malfatti.cli.report import Exit
from malfatti.experiments.benchmark.solvers import KINDS, load_from_file, name_in_file
from malfatti.experiments.benchmark.suites import SUITES
from malfatti.problem import Objective
from malfatti.readers.containers.text import parse_container
from malfatti.support import interrupts
from malfatti.support.wording import table_lines

_TABLE = "For a table of records"


def bench(
    instances: Annotated[
        list[str],
        Argument(
            metavar="INSTANCES...",
            help="A suite (`quick`, `standard` or `large`), a list of instances as `FILE.py:NAME`, "
            "or a table of records with the columns k,value.",
        ),
    ],
    solver: Annotated[
        list[str] | None,
        opt.option(
            opt.SEARCH,
            "SOLVER",
            f"{KINDS}. Repeat it to compare solvers, and put `NAME=` in front to name one. "
            "By default `malfatti`.",
        ),
    ] = None,
    seeds: Annotated[
        str,
        opt.option(
            opt.SEARCH, "N", "The runs of each solver on each instance, or their seeds, as in 4..7."
        ),
    ] = "5",
    time_limit: Annotated[float, opt.option(opt.SEARCH, "SECONDS", "For each run.")] = 10,
    tolerance: Annotated[
        float, opt.option(opt.SEARCH, "SHARE", "A run this near the best value has reached it.")
    ] = 1e-9,
    whole_time: Annotated[
        bool, opt.flag(opt.SEARCH, "Let runs go on past the best value.", "--whole-time")
    ] = False,
    grace: Annotated[
        float | None,
        opt.option(
            opt.SEARCH,
            "SECONDS",
            "Kill a run this long after its limit. By default 3, or a tenth of a longer limit.",
        ),
    ] = None,
    only: Annotated[
        list[str] | None,
        opt.option(
            opt.SEARCH,
            "PATTERN",
            "Take only these families or instances; `*` stands for any text. May be repeated.",
        ),
    ] = None,
    store: opt.Store = None,
    workers: Annotated[
        int | None, opt.option(opt.SEARCH, "N", "The runs at one time; by default one a core.")
    ] = None,
    scheduler: opt.Scheduler = None,
    container: Annotated[
        str | None, opt.option(_TABLE, "TEXT", "Its container, as for `pack`.")
    ] = None,
    objective: Annotated[
        str | None, opt.option(_TABLE, "NAME", "What its values are: `equal`, `radii` or `volume`.")
    ] = None,
    k: Annotated[
        str | None, opt.option(_TABLE, "RANGE", "The rows to take, as in 51..100.", "-k", "--k")
    ] = None,
    only_list: Annotated[
        bool, opt.flag(opt.OUTPUT, "List the instances and their sources, and run none.", "--list")
    ] = False,
    csv: Annotated[str | None, opt.option(opt.OUTPUT, "FILE", "Save a line for each run.")] = None,
    plot: opt.Plot = None,
    as_json: opt.Json = False,
) -> Exit:
    """Measure solvers against the best values known, and against each other.

    With --store, the same command does only the runs that are missing. A solver that hangs, crashes
    or overlaps gets a row that says so. The exit code is 1 only if some run could not be made.

    Example: `malfatti bench quick --solver malfatti --solver scipy --seeds 2 --plot bench.png`
    """
    tables = [text for text in instances if text not in SUITES and is_file(text)]
    if not tables and (container or objective or k):
        raise mf.InputError("--container, --objective and -k describe a table of records: give one")
    chosen = [
        each
        for text in instances
        for each in (_from_table(text, container, objective, k) if text in tables else _named(text))
    ]
    if only:
        chosen = _matching(chosen, only)
    if only_list:
        return _list(chosen, as_json)
    check_outputs(tables=(csv,), pictures=(plot,), keep=(*tables, container, store))
    seed_list = integers("--seeds", seeds)
    with opt.executor_at(scheduler) as executor, interrupts.held():
        done = mf.benchmark(
            chosen,
            solver or None,
            seeds=seed_list[0] if seeds.strip().isdigit() else seed_list,
            time_limit=time_limit,
            tolerance=tolerance,
            store=store,
            whole_time=whole_time,
            grace=grace,
            workers=workers,
            executor=executor,
            progress=True,
        )
        made = [row.status != "not_run" for row in done.rows]
        deliver(
            as_json,
            lambda: repr(done),
            done.to_dict,
            files=((csv, done.to_csv),) if made else (),
            pictures=((plot, done.plot),) if any(made) else (),
            hint="For every run, add --csv FILE." if made else None,
        )
    return Exit.of(yes=all(made), interrupted=done.interrupted)


def _named(text: str) -> list[mf.Instance]:
    if text in SUITES:
        return mf.suite(text)
    place = name_in_file(text)
    if place is None:
        raise mf.InputError(
            f"{text!r} is not a suite ({', '.join(SUITES)}), nor FILE.py:NAME, "
            "nor a file that exists"
        )
    try:
        found = load_from_file(*place)
        found = found() if callable(found) else found
    except mf.InputError:
        raise
    except Exception as error:
        raise mf.InputError(f"{text} failed with {type(error).__name__}: {error}") from None
    listed = list(found) if isinstance(found, list | tuple) else [found]
    if not all(isinstance(each, mf.Instance) for each in listed):
        raise mf.InputError(f"{text} must be a list of Instance, or a function that returns one")
    return listed


def _from_table(
    path: str, container: str | None, objective: str | None, k: str | None
) -> list[mf.Instance]:
    if container is None or objective is None:
        raise mf.InputError(
            f"say what the table {path} is for, as in --container square --objective equal"
        )
    if objective == "scale":
        raise mf.InputError(
            "a table for `scale` needs ratios for each k: make its instances with "
            "Instance.from_records in a file, and give FILE.py:NAME"
        )
    walls = parse_container(container)
    return mf.Instance.from_records(
        path,
        lambda count: mf.Problem(walls, count, cast(Objective, objective)),
        k=None if k is None else integers("-k", k),
    )


def _matching(instances: list[mf.Instance], patterns: list[str]) -> list[mf.Instance]:
    def matches(each: mf.Instance, pattern: str) -> bool:
        return fnmatchcase(each.name, pattern) or fnmatchcase(each.family, pattern)

    for pattern in patterns:
        if not any(matches(each, pattern) for each in instances):
            raise mf.InputError(f"--only {pattern} matches no instance; --list shows their names")
    return [each for each in instances if any(matches(each, pattern) for pattern in patterns)]


def _list(instances: list[mf.Instance], as_json: bool) -> Exit:
    rows = [
        {
            "name": each.name,
            "k": each.problem.k,
            "objective": each.problem.objective,
            "best": each.best,
            "source": each.source,
        }
        for each in instances
    ]
    header = ("name", "k", "objective", "best", "source")
    cells = [
        [f"{cell:.12g}" if isinstance(cell, float) else str(cell or "") for cell in row.values()]
        for row in rows
    ]
    deliver(
        as_json, lambda: "\n".join(table_lines([header, *cells], "")), lambda: {"instances": rows}
    )
    return Exit.DONE
