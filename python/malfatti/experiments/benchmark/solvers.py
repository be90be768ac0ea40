"""The kinds of solver that can take part, behind one interface."""

import json
import pickle
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np

from malfatti.contacts import no_contacts
from malfatti.containers.rounds import Ball
from malfatti.errors import InputError
from malfatti.experiments.benchmark.functions import code_digest, digest, sealed
from malfatti.experiments.benchmark.instance import check_name
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.readers.packings.files import read_packing
from malfatti.readers.source import read_bytes
from malfatti.search.callbacks import Callback
from malfatti.search.operators import checked_operators
from malfatti.search.pack import pack
from malfatti.support import checks
from malfatti.version import __version__
from malfatti.writers.packing_json import to_dict

SolverFunction: TypeAlias = Callable[[Problem, int, float], Any]
Report: TypeAlias = Callable[[Any], None]
Ready: TypeAlias = Callable[[Problem, int, float, Report], None]

KINDS = (
    "`malfatti`, `malfatti:without=NAMES`, `scipy`, `FILE.py:FUNCTION`, or a command with {output}"
)
_IN_FILE = re.compile(r"(.+\.py):(\w+)")


class Solver(Protocol):
    @property
    def version(self) -> str:
        """Changes when the solver does, so that a store does not answer for another one."""

    def load(self) -> Ready:
        """Do what is not to be timed. The function returned hands each packing to its `report`."""


def solvers_by_name(given: object) -> dict[str, Solver]:
    """From a mapping of names, or from solvers that name themselves."""
    if given is None or isinstance(given, str) or callable(given):
        given = ["malfatti" if given is None else given]
    if not isinstance(given, Iterable):
        raise checks.refuse("solvers", given, "a mapping from names to solvers")
    named = given.items() if isinstance(given, Mapping) else [_named(each) for each in given]
    solvers: dict[str, Solver] = {}
    for name, each in named:
        check_name("the name of a solver", name)
        if name in solvers:
            raise InputError(f"two solvers are called {name!r}: name them, as in mine={name}")
        solvers[name] = _solver(each)
    if not solvers:
        raise checks.refuse("solvers", given, "at least one solver")
    return solvers


def _named(solver: object) -> tuple[str, object]:
    if not isinstance(solver, str):
        return getattr(solver, "__name__", type(solver).__name__), solver
    if named := re.fullmatch(r"([\w.+-]+)=(.+)", solver, re.DOTALL):
        return named[1], named[2]
    return (Path(solver.split()[0]).name if "{output}" in solver else solver), solver


def _solver(given: object) -> Solver:
    if callable(given):
        return _Function(sealed(given), code_digest(given))
    if given == "scipy":
        return _SciPy()
    if isinstance(given, str):
        if own := re.fullmatch(r"malfatti(?::without=(.+))?", given):
            return _Malfatti(tuple(checked_operators(own[1].split(",") if own[1] else ())))
        if "{output}" in given:
            return _Command.parse(given)
        if (place := name_in_file(given)) is not None:
            return _FunctionInFile(*place, digest(read_bytes(place[0]), place[1]))
    raise checks.refuse("a solver", given, f"a function, or one of {KINDS}")


def name_in_file(text: str) -> tuple[Path, str] | None:
    """The two parts of FILE.py:NAME, if the text has that form."""
    found = _IN_FILE.fullmatch(text)
    if found is None:
        return None
    path = Path(found[1]).expanduser().absolute()
    if not path.is_file():
        raise InputError(f"there is no file {found[1]}")
    return path, found[2]


def load_from_file(path: Path, name: str) -> Any:
    """Run the file as a module, which may import its neighbours, and return one of its names."""
    sys.path.append(str(path.parent))
    names = runpy.run_path(str(path), run_name=path.stem)
    if name not in names:
        raise InputError(f"{path.name} defines no {name!r}")
    return names[name]


@dataclass(frozen=True)
class _Malfatti:
    without: tuple[str, ...]

    @property
    def version(self) -> str:
        return digest("malfatti", __version__, sorted(self.without))

    def load(self) -> Ready:
        pack(Problem(Ball(2), 3, "equal"), iterations=1, workers=1)  # for its late imports

        def solve(problem: Problem, seed: int, time_limit: float, report: Report) -> None:
            # Without the usual pause, which would hide how soon an easy instance is solved.
            callback = Callback(lambda best: report((best.centers, best.radii)), pause=0.0)
            pack(
                problem,
                seed=seed,
                time_limit=time_limit,
                workers=1,
                callback=callback,
                without=self.without,
            )

        return solve


class _SciPy:
    version = f"scipy {__version__}"

    def load(self) -> Ready:
        from malfatti.experiments.benchmark.scipy_baseline import multistart

        return _reporting(multistart)


@dataclass(frozen=True)
class _Function:
    sealed: bytes
    version: str

    def load(self) -> Ready:
        return _reporting(pickle.loads(self.sealed))


@dataclass(frozen=True)
class _FunctionInFile:
    path: Path
    name: str
    version: str

    def load(self) -> Ready:
        return _reporting(load_from_file(self.path, self.name))


def _reporting(function: SolverFunction) -> Ready:
    def solve(problem: Problem, seed: int, time_limit: float, report: Report) -> None:
        answer = function(problem, seed, time_limit)
        for each in answer if isinstance(answer, Iterator) else [answer]:
            if each is not None:
                report(each)

    return solve


@dataclass(frozen=True)
class _Command:
    words: tuple[str, ...]

    @classmethod
    def parse(cls, line: str) -> "_Command":
        try:
            words = shlex.split(line)
        except ValueError as error:
            raise InputError(f"cannot split the command {line!r} into words: {error}") from None
        if shutil.which(words[0]) is None:
            raise InputError(f"the command {line!r} begins with no program that can be run here")
        return cls(tuple(words))

    @property
    def version(self) -> str:
        return digest(*self.words)

    def load(self) -> Ready:
        return self._solve

    def _solve(self, problem: Problem, seed: int, time_limit: float, report: Report) -> None:
        with tempfile.TemporaryDirectory() as folder:
            posed, output = Path(folder, "problem.json"), Path(folder, "packing")
            posed.write_text(json.dumps(problem_document(problem)))
            fields = {
                "problem": posed,
                "k": problem.k,
                "seed": seed,
                "time_limit": time_limit,
                "output": output,
            }
            field = re.compile(rf"\{{({'|'.join(fields)})\}}")
            words = [field.sub(lambda found: str(fields[found[1]]), word) for word in self.words]
            if code := subprocess.run(words, stdin=subprocess.DEVNULL, check=False).returncode:
                raise ChildProcessError(f"{self.words[0]} ended with exit code {code}")
            written = sorted(Path(folder).glob("packing*"))
            if len(written) > 1:
                names = ", ".join(path.name for path in written)
                raise InputError(f"the command must write one packing, but wrote {names}")
            for path in written:
                gaps: dict[str, Any] = {"spacing": problem.spacing, "margin": problem.margin}
                report(read_packing(path, problem.container, **gaps))


def problem_document(problem: Problem) -> dict[str, Any]:
    """Our JSON format with balls of radius 0, from which every release can load the problem."""
    blank = Result(
        problem.container,
        np.zeros((problem.k, problem.container.dim)),
        np.zeros(problem.k),
        problem=problem,
        value=0.0,
        stop="iterations",
        point="feasible",
        kkt_residual=1.0,
        contacts=no_contacts(problem.container),
    )
    return to_dict(blank)
