"""Reading our own format, which `writers.packing_json` defines."""

import functools
import json
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from malfatti.contacts import Contacts, make_contacts
from malfatti.containers.container import Container, geometry_of, periods_of, remembering
from malfatti.containers.stored import from_stored
from malfatti.errors import InputError
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.protocols import PointKind, StopReason
from malfatti.readers import source, units
from malfatti.support import checks
from malfatti.support.paths import FilePath
from malfatti.version import __version__
from malfatti.writers.packing_json import FORMAT, VERSION


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LoadedResult(Result):
    """A `Result` from a file, with the version of malfatti that found it."""

    package_version: str


def load(path: FilePath) -> Packing:
    """What `save` wrote to a .json file: a `Result` if it was one, with `.package_version`.

    The file is taken at its word; `verify` checks it.
    """
    with source.naming(path):
        data = source.read_bytes(path)
        text = "" if data.startswith((b"PK", b"\x93NUMPY")) else source.decode(data)
        return from_dict(source.parse_json(text) if text.lstrip().startswith("{") else None)


def is_ours(document: object) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def check_version(version: object, written_by: object = None, newest: int = VERSION) -> None:
    if checks.integer("the format's version", version) > newest:
        writer = f" (written by malfatti {written_by})" if written_by else ""
        raise InputError(
            f"its format version {version}{writer} is newer than version {newest}, "
            f"which malfatti {__version__} reads; upgrade malfatti"
        )


def from_dict(document: Any) -> Packing:
    if not is_ours(document):
        raise InputError("not a packing saved by malfatti as JSON; read_packing reads other files")
    written_by = document.get("package_version")
    check_version(checks.field(document, "version"), written_by)
    container = _container_from_json(json.dumps(checks.field(document, "container")))
    container = remembering(container, unit=units.checked_unit(document.get("unit")))
    centers, radii = checks.field(document, "centers"), checks.field(document, "radii")
    names = ("spacing", "margin") if document["version"] > 1 else ()
    gaps = {name: checks.field(document, name) for name in names}
    if "problem" not in document:
        return Packing(
            container,
            np.empty((0, container.dim)) if centers == [] else centers,
            radii,
            names=document.get("names"),
            **gaps,
        )
    problem = _problem_from_dict(container, document["problem"], gaps)
    centers, radii = checks.balls(centers, radii, container.dim, problem.k, finite=False)
    history = checks.floats("history", checks.field(document, "history"), finite=False)
    if history.size and history.shape[1:] != (2,):
        raise checks.refuse("history", history, "rows of seconds and value")
    seed = checks.field(document, "seed")
    return LoadedResult(
        container,
        centers,
        radii,
        names=document.get("names"),
        problem=problem,
        value=_number(document, "value"),
        stop=_choice(document, "stop", StopReason),
        point=_choice(document, "point", PointKind),
        kkt_residual=_number(document, "kkt_residual"),
        contacts=_contacts_from_dict(problem, checks.field(document, "contacts")),
        seed=None if seed is None else checks.integer("seed", seed, minimum=0),
        elapsed=_number(document, "elapsed"),
        iterations=checks.integer("iterations", checks.field(document, "iterations"), minimum=0),
        history=history.reshape(-1, 2),
        package_version=str(written_by),
    )


def _number(fields: object, name: str) -> float:
    value = checks.floats(name, checks.field(fields, name), finite=False)
    if value.ndim:
        raise checks.refuse(name, value, "one number")
    return float(value)


def _choice(fields: object, name: str, literal: object) -> Any:
    value = checks.field(fields, name)
    if value not in get_args(literal):
        raise checks.refuse(name, value, f"one of {', '.join(get_args(literal))}")
    return value


@functools.lru_cache(maxsize=1)  # a study reads thousands of packings of one container
def _container_from_json(text: str) -> Container:
    return from_stored(json.loads(text))


def _problem_from_dict(container: Container, fields: object, gaps: dict[str, Any]) -> Problem:
    names = ("k", "objective", "weights", "ratios", "min_radius", "max_radius")
    return Problem(container, **{name: checks.field(fields, name) for name in names}, **gaps)


def _contacts_from_dict(problem: Problem, fields: object) -> Contacts:
    ball, other, multiplier = (
        checks.floats(f"contacts' {name}", checks.field(fields, name), finite=False)
        for name in ("ball", "other", "multiplier")
    )
    kinds = checks.field(fields, "kind")
    if not isinstance(kinds, list) or {ball.shape, other.shape, multiplier.shape} != {
        (len(kinds),)
    }:
        raise InputError("the columns of contacts must be lists of one length")
    counts = {
        "wall": geometry_of(problem.container).walls.count,
        "pair": problem.k,
        "min_radius": 0,
        "max_radius": 0,
    }
    ends = np.array([counts.get(str(kind), -1) for kind in kinds])
    if not np.all((ball >= 0) & (ball < problem.k) & (other >= -1) & (other < ends)):
        raise InputError("contacts name a kind, ball or wall that does not exist")
    width = len(periods_of(problem.container).sides)
    images = checks.floats("contacts' image", checks.field(fields, "image") if width else ())
    if images.size != len(kinds) * width or np.any(np.abs(images) > 1e9) or np.any(images % 1):
        raise InputError(f"each contact must have an image of {width} whole numbers")
    images = images.reshape(len(kinds), width)
    return make_contacts(kinds, ball, other, multiplier, images.astype(np.int64))
