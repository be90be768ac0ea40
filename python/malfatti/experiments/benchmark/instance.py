"""A problem with a name, and the best value known for it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from malfatti.errors import InputError
from malfatti.problem import Problem
from malfatti.readers.lists.records import read_records
from malfatti.support import checks
from malfatti.support.paths import FilePath, as_path


@dataclass(frozen=True, eq=False)
class Instance:
    """`best` is the value to reach, and `source` says whose it is. No solver is shown either.

    A name such as "squares/26" puts the instance into the family "squares".
    """

    name: str
    problem: Problem
    best: float | None = None
    source: str = ""

    def __post_init__(self) -> None:
        check_name("name", self.name)
        checks.instance("problem", self.problem, Problem)
        checks.instance("source", self.source, str)
        if self.best is not None:
            object.__setattr__(self, "best", checks.number("best", self.best, positive=True))

    @property
    def family(self) -> str:
        return self.name.partition("/")[0]

    @classmethod
    def from_records(
        cls,
        records: FilePath | Mapping[int, float],
        problem: Callable[[int], Problem],
        *,
        k: Iterable[int] | None = None,
        family: str | None = None,
        source: str | None = None,
        reciprocal: bool = False,
    ) -> list[Self]:
        """An instance for each row of a table with the columns k and value, or for these `k`.

        `problem(k)` poses a row's problem. `reciprocal` is for a table of the smallest container
        that holds given sizes, whose best scale in the unit container is 1 / value. The family and
        the source are by default the file's name.
        """
        if not callable(problem):
            raise checks.refuse("problem", problem, "a function from k to a Problem")
        table = read_records(records)
        file = as_path("records" if isinstance(records, Mapping) else records)
        instances = []
        for count in sorted(table) if k is None else k:
            if count not in table:
                raise InputError(f"{file.name} has no row for k = {count}")
            posed = checks.instance(f"problem({count})", problem(count), Problem)
            if posed.k != count:
                raise InputError(f"problem({count}) must have k = {count}, got k = {posed.k}")
            best = 1 / table[count] if reciprocal else table[count]
            credit = file.name if source is None else source
            instances.append(cls(f"{family or file.stem}/{count}", posed, best, credit))
        return instances


def check_name(argument: str, name: object) -> None:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise checks.refuse(argument, name, "a line of printable text")
