"""A user's function as bytes for another process, and as a digest for the store."""

import functools
import hashlib
import sys
from pathlib import Path
from types import CodeType, ModuleType

from malfatti.errors import InputError


def sealed(function: object) -> bytes:
    """With its code, unless a new process can import it. That covers notebooks and scripts."""
    import cloudpickle

    inner = function.func if isinstance(function, functools.partial) else function
    module = sys.modules.get(getattr(inner, "__module__", ""))
    listed = cloudpickle.list_registry_pickle_by_value()
    by_value = module is not None and module.__name__ not in listed and not _importable(module)
    if by_value:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise InputError(
            f"the solver {getattr(inner, '__name__', inner)} cannot be sent to another process "
            f"({error}). Let it open its files and connections itself"
        ) from None
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(module)


def _importable(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    places = (Path(folder, *module.__name__.split(".")).absolute() for folder in sys.path)
    return file is not None and any(
        place in (Path(file).with_suffix(""), Path(file).parent) for place in places
    )


def code_digest(function: object) -> str:
    """Of its code and its plain parameters, but not of what it calls. Any process gets the same."""

    def parts(item: object) -> object:
        if isinstance(item, CodeType):
            return item.co_code, item.co_names, parts(item.co_consts)
        if isinstance(item, functools.partial):
            return parts((item.func, item.args, tuple(item.keywords.items())))
        if isinstance(item, tuple):
            return [parts(each) for each in item]
        if hasattr(item, "__code__") and item not in open_functions:
            open_functions.append(item)
            cells = [cell.cell_contents for cell in getattr(item, "__closure__", None) or ()]
            return parts((item.__code__, getattr(item, "__defaults__", None), *cells))
        return item if isinstance(item, str | bytes | int | float) else type(item).__name__

    open_functions: list[object] = []  # one may be in its own closure
    return digest(parts(function))


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
