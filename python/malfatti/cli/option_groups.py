"""Options that several commands share as a group, which Typer has no way to declare."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

_T = TypeVar("_T")


def with_option_groups(command: Callable[..., _T]) -> Callable[..., _T]:
    """A parameter whose type is a dataclass is shown to Typer as that class's fields."""
    groups: dict[str, type] = {}
    flat: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        if isinstance(group := parameter.annotation, type) and dataclasses.is_dataclass(group):
            groups[parameter.name] = group
            flat += inspect.signature(group).parameters.values()
        else:
            flat.append(parameter)

    @functools.wraps(command)
    def run(**options: Any) -> _T:
        for name, group in groups.items():
            options[name] = group(
                **{field.name: options.pop(field.name) for field in dataclasses.fields(group)}
            )
        return command(**options)

    run.__signature__ = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in flat}
    return run
