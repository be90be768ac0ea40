"""The list of commands, and the one place where exceptions become messages and exit codes."""

import functools
import importlib
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from malfatti.cli.option_groups import with_option_groups
from malfatti.cli.report import Exit, print_json, print_note
from malfatti.cli.signals import signals_as_ctrl_c
from malfatti.cli.streams import guarded_streams
from malfatti.errors import InputError, PackingNotFound
from malfatti.version import __version__

# The module of each command, and the first sentence of its help. Only one is imported.
_COMMANDS = {
    "count": ("count", "How many circles or spheres of one size fit?"),
    "fit": ("fit", "Do these circles or spheres fit?"),
    "nest": ("nest", "How few sheets hold these circles?"),
    "smallest": ("smallest", "How small can the container be for these circles or spheres?"),
    "pack": ("pack", "Search for the best packing of k balls."),
    "bed": (
        "beds",
        "A random packing of balls at their true size, such as a packed bed or a cell of fibres.",
    ),
    "jam": ("beds", "A random jammed packing: the balls grow until none can move to make room."),
    "sweep": ("sweep", "Maximise the weighted volume for many weight vectors."),
    "pareto": ("pareto", "Find the Pareto front of the balls' volumes."),
    "prove": ("prove", "Prove a packing of a few balls optimal, to within a gap."),
    "certify": ("certify", "Solve a packing to many digits, and prove it a local maximum."),
    "verify": ("verify", "Check a packing in exact arithmetic, with no tolerance."),
    "plot": ("plot", "Draw a packing from a file, or show how a container's file is read."),
    "structure": (
        "structure",
        "Contacts, rattlers, coordination, bond order, defects and symmetry of a packing.",
    ),
    "study": ("study", "Run `pack` over many k and seeds, and resume after a crash."),
    "bench": ("bench", "Measure solvers against the best values known, and against each other."),
    "paper": ("paper", "Print our results beside the paper's five cases."),
}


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
            _app_for(words)(words, "malfatti")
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
        from malfatti.cli.readings import reading_aloud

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


def _app_for(words: list[str]) -> typer.Typer:
    """With the command that is named in full, and the others only for the list in the help."""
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
    app.callback(
        epilog="Exit codes: 0 done, 1 the answer is no, 2 bad input, "
        "130 Ctrl-C, 143 SIGTERM, 129 SIGHUP."
    )(_malfatti)
    wanted = next((word for word in words if not word.startswith("-")), None)
    for name, (module, summary) in _COMMANDS.items():
        if name == wanted:
            command = getattr(importlib.import_module(f"malfatti.cli.{module}"), name)
            app.command(name)(_with_exit_code(with_option_groups(command)))
        else:
            app.command(name, help=summary)(lambda: None)
    return app
