"""The list of commands, and the one place where exceptions become messages and exit codes."""

import functools
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from malfatti.cli import (
    beds,
    bench,
    certify,
    count,
    fit,
    pack,
    paper,
    pareto,
    plot,
    prove,
    smallest,
    structure,
    study,
    sweep,
    verify,
)
from malfatti.cli.option_groups import with_option_groups
from malfatti.cli.readings import reading_aloud
from malfatti.cli.report import Exit, print_json, print_note
from malfatti.cli.signals import signals_as_ctrl_c
from malfatti.cli.streams import guarded_streams
from malfatti.errors import InputError, PackingNotFound
from malfatti.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={
        "help_option_names": ["-h", "--help"],
        "token_normalize_func": lambda token: token.replace("_", "-"),  # --time_limit
    },
)


def main(args: Sequence[str] | None = None) -> None:
    """Run a command, by default that of `sys.argv`, and exit."""
    os.environ["MPLBACKEND"] = "agg"  # pictures go to files, so no display is needed
    words = [_shielded(arg) for arg in (sys.argv[1:] if args is None else args)]
    with (
        guarded_streams(),
        warnings.catch_warnings(),
        signals_as_ctrl_c(exiting=args is None) as signals,
    ):
        warnings.showwarning = lambda message, *_, **__: print_note(f"warning: {message}")
        if not sys.warnoptions:  # What one library deprecates in another, no user can mend.
            warnings.simplefilter("ignore", DeprecationWarning)
        code: str | int | None = Exit.DONE
        try:
            app(words, "malfatti")
        except SystemExit as end:
            code = end.code
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
        except OSError as error:  # from printing the help
            print_note(f"error: {error}")
            code = Exit.BAD_INPUT
    # That a file could not be written matters more than why the command ended.
    sys.exit(128 + signals[0] if signals and code != Exit.BAD_INPUT else code)


def _shielded(arg: str) -> str:
    """A leading space keeps vertices such as "-1,0 1,0 0,1" from being read as an option."""
    return f" {arg}" if re.match(r"-[\d.].*[,\s]", arg) else arg


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"malfatti {__version__}", flush=True)
        raise typer.Exit


@app.callback(
    epilog="Exit codes: 0 done, 1 the answer is no, 2 bad input, "
    "130 Ctrl-C, 143 SIGTERM, 129 SIGHUP."
)
def _malfatti(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            metavar="",
            callback=_print_version,
            is_eager=True,
            help="Show the version and exit.",
        ),
    ] = False,
) -> None:
    """Pack circles or spheres into a box, polytope, disc, sphere, cylinder or outline.

    Try: `malfatti count disc:50 --diameter 20 --plot best.png`
    """


def _with_exit_code(command: Callable[..., Exit]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            with reading_aloud(options.get("unit")):
                code = command(**options)
        except PackingNotFound as error:
            print_note(str(error))
            if options["as_json"]:
                print_json({"error": str(error), "impossible": error.impossible})
            code = Exit.NO
        except (InputError, OSError) as error:
            print_note(f"error: {error}")
            code = Exit.BAD_INPUT
        except MemoryError:
            print_note("error: the problem is too large for this machine's memory")
            code = Exit.BAD_INPUT
        except KeyboardInterrupt:
            print_note("interrupted")
            code = Exit.INTERRUPTED
        raise typer.Exit(int(code))

    return run


for _command in (
    count.count,
    fit.fit,
    smallest.smallest,
    pack.pack,
    beds.bed,
    beds.jam,
    sweep.sweep,
    pareto.pareto,
    prove.prove,
    certify.certify,
    verify.verify,
    plot.plot,
    structure.structure,
    study.study,
    bench.bench,
    paper.paper,
):
    app.command()(_with_exit_code(with_option_groups(_command)))
