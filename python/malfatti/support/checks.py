"""Validation at the door: each message gives the argument, its value and the rule."""

import math
import numbers
import re
import reprlib
from collections.abc import Iterable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from malfatti.errors import InputError
from malfatti.support.cores import usable_cores

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

_T = TypeVar("_T")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def refuse(name: str, value: object, rule: str) -> InputError:
    """The error for an argument that breaks a rule, which reads on from "must be"."""
    shown = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    return InputError(f"{name} must be {rule}, got {reprlib.repr(shown)}")


def instance(name: str, value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, got a {type(value).__name__}")
    return value


def field(fields: object, name: str) -> Any:
    if not isinstance(fields, dict) or name not in fields:
        raise InputError(f"the field {name!r} is missing")
    return fields[name]


def integer(name: str, value: object, minimum: int = 1, limit: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < minimum:
        raise refuse(name, value, f"an integer of at least {minimum}")
    if limit is not None and int(value) > limit:
        raise refuse(name, value, f"at most the limit of {limit:,}")
    return int(value)


def number(name: str, value: object, *, positive: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise refuse(name, value, "a finite number")
    if positive and float(value) <= 0:
        raise refuse(name, value, "positive")
    return float(value)


def length(name: str, value: object) -> float:
    """A spacing or a margin."""
    if name == "margin" and (beyond := -number(name, value)) > 0:
        raise InputError(
            f"margin must not be negative, got {-beyond:g}; to let the balls reach that far beyond "
            f"the walls, give no margin and enlarge the container by {beyond:g} all round: add "
            f"{2 * beyond:g} to each side of a box, or {beyond:g} to a radius"
        )
    if not 0 <= number(name, value) <= 1e150:
        raise refuse(name, value, "a length from 0 to 1e150")
    return number(name, value) + 0.0


def floats(name: str, value: object, *, finite: bool = True) -> Floats:
    """A read-only, C-ordered float64 copy of any array-like."""
    try:
        if np.iscomplexobj(np.asarray(value)):
            raise TypeError
        array = np.array(value, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise refuse(name, value, "real numbers, in rows of equal length") from None
    if finite and not np.isfinite(array).all():
        index = tuple(np.argwhere(~np.isfinite(array))[0].tolist())
        raise refuse(f"{name}{list(index) if index else ''}", array[index], "finite")
    array.flags.writeable = False
    return array


def balls(
    centers: object, radii: object, dim: int, k: int | None = None, *, finite: bool = True
) -> tuple[Floats, Floats]:
    """Centres of shape (k, dim) and radii of shape (k,). One radius stands for all."""
    points = floats("centers", centers, finite=finite)
    sizes = floats("radii", radii, finite=finite)
    if dim == 1 and points.ndim == 1:
        points = points[:, None]
    if points.ndim != 2 or points.shape[1] != dim or k not in (None, len(points)):
        raise InputError(
            f"centers must have shape ({k or 'k'}, {dim}), one row a ball, got {points.shape}"
        )
    if sizes.ndim == 0:
        sizes = floats("radii", np.full(len(points), sizes), finite=finite)
    if sizes.shape != (len(points),):
        raise InputError(
            f"radii must have shape ({len(points)},), one for each centre, got {sizes.shape}"
        )
    return points, sizes


def radii(name: str, value: object, limit: int) -> Floats:
    """A list of positive ones."""
    sizes = np.atleast_1d(floats(name, value))
    if sizes.ndim != 1 or not 0 < len(sizes) <= limit:
        raise refuse(name, sizes, f"a list of 1 to {limit:,} numbers, one a ball")
    if np.any(sizes <= 0):
        i = int(np.argmax(sizes <= 0))
        raise refuse(f"{name}[{i}]", sizes[i], "positive")
    return sizes


def sides(value: object) -> Floats:
    """Of a box."""
    lengths = np.atleast_1d(floats("sides", value))
    if lengths.ndim != 1 or not lengths.size or np.any(lengths <= 0):
        raise refuse("sides", value, "positive numbers, one for each dimension")
    return lengths


def axis(name: str, value: object, dim: int) -> int:
    """A number from 0, or one of the letters x, y and z."""
    letters = list("xyz"[:dim])
    if isinstance(value, str) and value not in letters:
        raise refuse(name, value, f"{', '.join(letters)} or the number of an axis")
    return integer(name, letters.index(value) if isinstance(value, str) else value, 0, dim - 1)


def names(value: object, k: int, name: str = "names") -> tuple[str, ...] | None:
    """A name for each ball, on one line. No drawing or terminal could show a control character."""
    if value is None:
        return None
    given = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else None
    if given is None or len(given) != k or not all(isinstance(each, str) for each in given):
        raise refuse(name, value, f"{k} strings, one a ball")
    return tuple(_CONTROL.sub(" ", each) for each in given)


def seed(value: object) -> int:
    return integer("seed", value, minimum=0, limit=2**63 - 1)


def time_limit(value: object) -> float:
    """Seconds; infinite when there is no limit."""
    return math.inf if value is None else number("time_limit", value, positive=True)


def workers(value: object) -> int:
    """A thread count; by default, the cores this process may use."""
    return usable_cores() if value is None else integer("workers", value, limit=4096)


def read_only(array: Floats) -> Floats:
    # Set on the way out, because pickling drops the flag.
    array.flags.writeable = False
    return array
