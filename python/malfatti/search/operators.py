"""The names that `without` takes. The core has the list, and docs/search.md describes each."""

import warnings
from collections.abc import Iterable

from malfatti.compiled import _core
from malfatti.errors import InputError
from malfatti.support import checks

OPERATORS = tuple(_core.OPERATORS)
# Ablation found no gain from these, or they are now part of another.
_RETIRED = (
    *("bicrystal", "polycrystal", "symmetric", "restart_best", "restart_population"),
    *("relocate_any", "shake_region", "jiggle", "deflate", "patches"),
)


def checked_operators(without: object) -> list[str]:
    """One name or several. Those of retired operators are dropped, with a warning."""
    names = [without] if isinstance(without, str) else without
    if not isinstance(names, Iterable):
        raise checks.refuse("without", without, "the name of an operator, or several")
    kept = []
    for name in names:
        if name in OPERATORS:
            kept.append(name)
        elif name in _RETIRED:
            warnings.warn(f"the operator {name!r} is retired, so no search uses it", stacklevel=3)
        else:
            raise InputError(
                f"without must name operators, got {name!r}. They are: {', '.join(OPERATORS)}"
            )
    return kept
