"""The options that pick a container from among the things in a drawing or a map."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import TypeAlias

from malfatti.readers import source
from malfatti.support import checks

Names: TypeAlias = str | Iterable[str] | None

LAYER_OPTION = "--layer (layer= in Python)"
_SHOWN = 12


def key(name: str) -> str:
    """Names match in any case, and with any kind of dash or space."""
    return source.plain(name).strip().casefold()


def given_names(option: str, given: Names, known: Collection[str] = ()) -> list[str] | None:
    """None for "all". A text is split at commas, unless the whole is among the keys `known`."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    texts = [name for name in names if isinstance(name, str) and name.strip()]
    if not texts or len(texts) < len(names):
        raise checks.refuse(option, given, "a name, or several")
    if not isinstance(given, str) or key(given) in known:
        return texts
    return None if key(given) == "all" else [name.strip() for name in given.split(",")]


def listed(counts: Counter[str]) -> str:
    shown = [f"{number:,} {what}" for what, number in counts.most_common(_SHOWN)]
    return ", ".join(shown + ["and more"] * (len(counts) > _SHOWN))
