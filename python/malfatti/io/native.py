"""Our own format: strict JSON that brings a `Packing` or a `Result` back bit for bit.

Python prints the shortest digits that read back as the same float. JSON has no NaN or infinity, so
those are the strings "nan", "inf" and "-inf". docs/formats.md lists the fields.
"""

import contextlib
import functools
import json
import math
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from malfatti import checks
from malfatti.errors import InputError
from malfatti.io import source
from malfatti.io.atomic import atomic_write
from malfatti.io.source import FilePath
from malfatti.io.strict import require_feasible
from malfatti.packing import Contacts, Packing, PointKind, Result, StopReason, make_contacts
from malfatti.polytope import Polytope
from malfatti.problem import Problem
from malfatti.version import __version__

FORMAT = "malfatti-packing"
VERSION = 1


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LoadedResult(Result):
    """A `Result` from a file, with the version of malfatti that found it."""

    package_version: str


def save(packing: Packing, path: FilePath) -> None:
    """Write a feasible packing, whatever the suffix of `path`."""
    require_feasible(packing)
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in to_dict(packing).items()
    )
    with atomic_write(path) as file:
        file.write(("{\n" + ",\n".join(lines) + "\n}\n").encode())


def load(path: FilePath) -> Packing:
    """What `save` wrote to a .json file: a `Result` if it was one, with `.package_version`.

    The file is taken at its word; `verify` checks it.
    """
    with source.naming(path):
        data = source.read_bytes(path)
        text = "" if data.startswith((b"PK", b"\x93NUMPY")) else source.decode(data)
        return from_dict(source.parse_json(text) if text.lstrip().startswith("{") else None)


def is_native(document: object) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def check_version(version: object, written_by: object = None) -> None:
    if checks.integer("the format's version", version) > VERSION:
        writer = f" (written by malfatti {written_by})" if written_by else ""
        raise InputError(
            f"its format version {version}{writer} is newer than version {VERSION}, "
            f"which malfatti {__version__} reads; upgrade malfatti"
        )


def to_dict(packing: Packing) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "package_version": getattr(packing, "package_version", __version__),
    }
    if isinstance(packing, Result):
        document |= {
            "value": _plain(packing.value),
            "seed": None if packing.seed is None else int(packing.seed),
            "stop": packing.stop,
            "point": packing.point,
            "kkt_residual": _plain(packing.kkt_residual),
            "iterations": int(packing.iterations),
            "elapsed": _plain(packing.elapsed),
            "problem": _problem_to_dict(packing.problem),
            "history": _plain(packing.history),
            "contacts": {
                name: packing.contacts[name].tolist() for name in ("kind", "ball", "other")
            }
            | {"multiplier": _plain(packing.contacts["multiplier"])},
        }
    return document | {
        "container": _container_to_dict(packing.container),
        "centers": _plain(packing.centers),
        "radii": _plain(packing.radii),
    }


def from_dict(document: Any) -> Packing:
    if not is_native(document):
        raise InputError("not a packing saved by malfatti as JSON; read_packing reads other files")
    written_by = document.get("package_version")
    check_version(_field(document, "version"), written_by)
    container = _container_from_json(json.dumps(_field(document, "container")))
    centers, radii = _field(document, "centers"), _field(document, "radii")
    if "problem" not in document:
        return Packing(container, np.empty((0, container.dim)) if centers == [] else centers, radii)
    problem = _problem_from_dict(container, document["problem"])
    centers, radii = checks.balls(centers, radii, container.dim, problem.k, finite=False)
    history = checks.floats("history", _field(document, "history"), finite=False)
    if history.size and history.shape[1:] != (2,):
        raise checks.refuse("history", history, "rows of seconds and value")
    seed = _field(document, "seed")
    return LoadedResult(
        container,
        centers,
        radii,
        problem=problem,
        value=_number(document, "value"),
        stop=_choice(document, "stop", StopReason),
        point=_choice(document, "point", PointKind),
        kkt_residual=_number(document, "kkt_residual"),
        contacts=_contacts_from_dict(problem, _field(document, "contacts")),
        seed=None if seed is None else checks.integer("seed", seed, minimum=0),
        elapsed=_number(document, "elapsed"),
        iterations=checks.integer("iterations", _field(document, "iterations"), minimum=0),
        history=history.reshape(-1, 2),
        package_version=str(written_by),
    )


def _plain(values: ArrayLike) -> Any:
    array = np.asarray(values, dtype=np.float64)
    if np.isfinite(array).all():
        return array.tolist()
    return np.where(np.isfinite(array), array.astype(object), array.astype(str)).tolist()


def _field(fields: object, name: str) -> Any:
    if not isinstance(fields, dict) or name not in fields:
        raise InputError(f"the field {name!r} is missing")
    return fields[name]


def _number(fields: object, name: str) -> float:
    value = checks.floats(name, _field(fields, name), finite=False)
    if value.ndim:
        raise checks.refuse(name, value, "one number")
    return float(value)


def _choice(fields: object, name: str, literal: object) -> Any:
    value = _field(fields, name)
    if value not in get_args(literal):
        raise checks.refuse(name, value, f"one of {', '.join(get_args(literal))}")
    return value


def _container_to_dict(container: Polytope) -> dict[str, Any]:
    fields = {"A": container.A.tolist(), "b": container.b.tolist()}
    if container._recipe is not None:
        constructor, argument = container._recipe
        fields[constructor] = np.asarray(argument).tolist()
    return fields


@functools.lru_cache(maxsize=1)  # a study reads thousands of packings of one container
def _container_from_json(text: str) -> Polytope:
    """A and b decide. The constructor, if it gives them again, restores the frame and vertices."""
    fields = json.loads(text)
    A, b = checks.floats("A", _field(fields, "A")), checks.floats("b", _field(fields, "b"))
    for constructor in {"from_vertices", "simplex", "regular_polygon"}.intersection(fields):
        with contextlib.suppress(InputError):
            rebuilt: Polytope = getattr(Polytope, constructor)(fields[constructor])
            if np.array_equal(rebuilt.A, A) and np.array_equal(rebuilt.b, b):
                return rebuilt
    return Polytope(A, b)


def _problem_to_dict(problem: Problem) -> dict[str, Any]:
    def shared(bounds: checks.Floats) -> Any:
        return (bounds[0] if np.all(bounds == bounds[0]) else bounds).tolist()

    return {
        "k": problem.k,
        "objective": problem.objective,
        "weights": None if np.all(problem.weights == 1) else problem.weights.tolist(),
        "ratios": problem.ratios.tolist() if problem.objective == "scale" else None,
        "min_radius": shared(problem.min_radius),
        "max_radius": None if math.isinf(problem.max_radius[0]) else shared(problem.max_radius),
    }


def _problem_from_dict(container: Polytope, fields: object) -> Problem:
    names = ("k", "objective", "weights", "ratios", "min_radius", "max_radius")
    return Problem(container, **{name: _field(fields, name) for name in names})


def _contacts_from_dict(problem: Problem, fields: object) -> Contacts:
    ball, other, multiplier = (
        checks.floats(f"contacts' {name}", _field(fields, name), finite=False)
        for name in ("ball", "other", "multiplier")
    )
    kinds = _field(fields, "kind")
    if not isinstance(kinds, list) or {ball.shape, other.shape, multiplier.shape} != {
        (len(kinds),)
    }:
        raise InputError("the columns of contacts must be lists of one length")
    counts = {"wall": len(problem.container.b), "pair": problem.k, "min_radius": 0, "max_radius": 0}
    ends = np.array([counts.get(str(kind), -1) for kind in kinds])
    if not np.all((ball >= 0) & (ball < problem.k) & (other >= -1) & (other < ends)):
        raise InputError("contacts name a kind, ball or wall that does not exist")
    return make_contacts(kinds, ball, other, multiplier)
