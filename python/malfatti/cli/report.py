"""What commands print. It is all plain text, so that none of the user's is read as markup."""

import json
import math
import sys
from enum import IntEnum
from typing import TYPE_CHECKING, Any

from malfatti.cli import streams
from malfatti.support.json_values import json_number
from malfatti.support.wording import rounded_up

if TYPE_CHECKING:
    from malfatti.bounds.upper_bound import Bound
    from malfatti.packing import Result

_TIGHT = 1e-6  # a smaller relative gap reads badly as a percentage


class Exit(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    INTERRUPTED = 130

    @classmethod
    def of(cls, *, yes: bool = True, interrupted: bool = False) -> "Exit":
        return cls.INTERRUPTED if interrupted else cls.DONE if yes else cls.NO


def print_answer(text: str) -> OSError | None:
    """The fault, if standard output did not take it."""
    return streams.write(f"{text}\n", sys.stdout)


def print_note(text: str) -> None:
    streams.write(f"{text}\n", sys.stderr)


def print_json(fields: dict[str, Any]) -> OSError | None:
    return print_answer(json_text(fields))


def json_text(fields: dict[str, Any]) -> str:
    try:
        return json.dumps(fields, allow_nan=False)
    except ValueError:
        return json.dumps(_nan_to_null(fields), allow_nan=False)


def result_fields(result: "Result") -> dict[str, Any]:
    """The saved format, so that redirected output can be loaded, and what follows from it."""
    from malfatti.display.text import cheap_density
    from malfatti.writers import packing_json

    return packing_json.to_dict(result) | {
        "k": result.problem.k,
        "objective": result.problem.objective,
        "volume": result.volume,
        "density": cheap_density(result),
    }


def bound_text(bound: "Bound", value: float) -> str:
    excess = bound.value / value - 1 if value else math.inf
    if excess < _TIGHT:
        room = f"; optimal to within {rounded_up(excess, 2)}"
    else:
        room = f"; at most {rounded_up(100 * excess, 3)}% more" if excess < 9 else ""
    return f"{rounded_up(bound.value, 10)} ({bound.method}{room})"


def _nan_to_null(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _nan_to_null(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_nan_to_null(entry) for entry in value]
    return json_number(value) if isinstance(value, float) else value
