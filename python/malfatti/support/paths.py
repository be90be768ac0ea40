"""The names of files, as users give them."""

import os
from pathlib import Path
from typing import TypeAlias

from malfatti.support import checks

FilePath: TypeAlias = str | os.PathLike[str]


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise checks.refuse("path", path, "the name of a file")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib's raises for an unknown user)
