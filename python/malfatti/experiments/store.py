"""The SQLite file that lets a study, a sweep or a benchmark resume.

`experiment` says which problem the store is for. `runs` has a row for each finished run, committed
on its own, so a crash costs only the runs in flight. The default rollback journal is kept, because
it leaves one file and works on network disks, which write-ahead logging does not. SQLite notices
damage to its own structure but not to the values, so each row carries a checksum.
"""

import hashlib
import json
import reprlib
import sqlite3
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from typing import Any, NamedTuple, Self

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.errors import InputError
from malfatti.experiments.waiting_runs import WaitingRuns
from malfatti.packing import Result
from malfatti.readers.packing_json import from_dict
from malfatti.space import Space
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path
from malfatti.support.wording import count
from malfatti.version import __version__
from malfatti.writers.packing_json import to_dict, version_for

VERSION = 3
_APPLICATION_ID = int.from_bytes(b"MALF")
_NO_GAPS = {"spacing": 0.0, "margin": 0.0}  # version 1 has none, and does not list them
_SMALLEST_ROW = 200  # bytes
# Seconds to wait for another program to let go of the file:
_LONG_WAIT = 30.0  # to read, which only a writer prevents
_BRIEF_WAIT = 0.2  # to add a run, which can wait beside the store instead
_LAST_WAIT = 60.0  # to add the waiting runs, at the end

_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    "CREATE TABLE experiment (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    """CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    k INTEGER NOT NULL,
    seed INTEGER NOT NULL,
    iterations INTEGER,
    time_limit REAL,
    round INTEGER NOT NULL,
    input TEXT NOT NULL,
    value REAL NOT NULL,
    packing TEXT NOT NULL,
    package_version TEXT NOT NULL,
    finished TEXT NOT NULL,
    checksum TEXT NOT NULL
)""",
)
_COLUMNS = (
    "k, seed, iterations, time_limit, round, input, value, packing, package_version, finished"
)


class Run(NamedTuple):
    """All that tells one run of an experiment from another."""

    k: int
    seed: int
    iterations: int | None
    time_limit: float | None
    round: int = 0
    input: str = ""  # the `digest` of a sweep's weights or of a start; or a benchmark's key


def digest(*arrays: Floats) -> str:
    data = b"".join(np.asarray(array, dtype="<f8").tobytes() for array in arrays)
    return hashlib.sha256(data).hexdigest()[:32]


class Store:
    """The finished runs of one experiment; `values` lists them. With no path, nothing is kept."""

    def __init__(self, path: FilePath | None, experiment: Mapping[str, Any], version: int) -> None:
        self.values: dict[Run, float] = {}
        self._places: dict[Run, int | str] = {}  # a row's id, or the packing of a waiting run
        self._waiting: dict[str, list[Any]] = {}  # rows by their checksums
        self._described = False  # whether this call has written the table `experiment`
        self._file = None if path is None else _File(path)
        self._experiment, self._version = dict(experiment), version

    @classmethod
    def in_space(cls, path: FilePath | None, space: Space, experiment: Mapping[str, Any]) -> Self:
        """For an experiment in one container, in the oldest version that holds it."""
        version = version_for(space.container, space.spacing, space.margin)
        walls = geometry_of(space.container).walls.stored()
        walls.pop("cover", None)  # Each run keeps it. A store of version 2 has none, and resumes.
        described = {**experiment, "container": walls}
        if version > 1:
            described |= {"spacing": space.spacing, "margin": space.margin}
        return cls(path, described, version)

    def __enter__(self) -> Self:
        if self._file is not None:
            try:
                with self._file.transaction() as db:
                    if not self._file.is_new():
                        self._file.check_integrity()
                        self._check_experiment(self._file, self._file.experiment())
                        self._list_runs(self._file, db)
                    self._list_waiting_runs(self._file)
            except BaseException:
                self._file.close()
                raise
        return self

    def __exit__(self, *exception: object) -> None:
        if self._file is not None:
            self._file.close()

    def prepare_to_write(self) -> None:
        """Fail now, rather than after the first run, if the file cannot be written."""
        if self._file is not None:
            self._commit(self._file)

    def add(self, run: Run, result: Result) -> None:
        """Commit a run, unless it was cut short: that one must be done again."""
        if self._file is not None and result.stop != "interrupted":
            self.add_document(run, result.value, to_dict(result))

    def add_document(self, run: Run, value: float, document: Mapping[str, Any]) -> None:
        """Commit a run whose packing is given as plain values for JSON."""
        if self._file is None:
            return
        packing = json.dumps(document, separators=(",", ":"))
        now = datetime.now(UTC).isoformat(timespec="seconds")
        row = [*run, value + 0.0, packing, __version__, now]
        if not self._commit(self._file, row):
            self._file.waiting.add(_checksum(row), self._experiment, row)
            self._waiting[_checksum(row)] = row

    def finish(self, interrupted: Callable[[], bool]) -> None:
        """Give a program that holds the store some time to let the waiting runs in."""
        file = self._file
        if file is None or not self._waiting or self._commit(file):
            return
        runs = count(len(self._waiting), "finished run")
        if not interrupted():
            warnings.warn(
                f"another program holds the store {file.path}: close its cursor or connection. "
                f"Waiting up to {_LAST_WAIT:g} s to add {runs}",
                stacklevel=3,
            )
        deadline = time.monotonic() + _LAST_WAIT
        while time.monotonic() < deadline and not interrupted():
            time.sleep(_BRIEF_WAIT)
            if self._commit(file):
                return
        warnings.warn(
            f"another program still holds the store {file.path}. The folder {file.waiting.folder} "
            f"keeps {runs}, and the same command moves them into the store",
            stacklevel=3,
        )

    def load(self, run: Run) -> Result:
        """The result of a run in `values`."""
        return checks.instance("a stored run", from_dict(self.load_document(run)), Result)

    def load_document(self, run: Run) -> Any:
        assert self._file is not None
        packing = self._places[run]
        if not isinstance(packing, str):
            with self._file.transaction() as db:
                row = db.execute("SELECT packing FROM runs WHERE id = ?", [packing]).fetchone()
            if row is None:
                raise self._file.damaged("its runs are out of order")
            packing = str(row[0])
        return json.loads(packing)

    def _commit(self, file: "_File", *rows: list[Any]) -> bool:
        """Write these rows and all that wait. False if another program holds the file."""
        try:
            with file.transaction(write=True, patience=0 if self._waiting else _BRIEF_WAIT) as db:
                if not self._described:
                    if file.is_new():
                        file.create(self._version)
                    # Another process may have got here first.
                    self._check_experiment(file, file.experiment())
                    db.executemany(
                        "REPLACE INTO experiment VALUES (?, ?)",
                        [(name, json.dumps(value)) for name, value in self._experiment.items()],
                    )
                if self._waiting:  # another process may have taken them in
                    taken = {checksum for (checksum,) in db.execute("SELECT checksum FROM runs")}
                    rows = (*(row for key, row in self._waiting.items() if key not in taken), *rows)
                for row in rows:
                    file.insert(row)
        except _Held:
            return False
        self._described = True
        if self._waiting:
            file.waiting.remove(self._waiting)
            self._waiting.clear()
        return True

    def _check_experiment(self, file: "_File", stored: dict[str, Any]) -> None:
        merged = dict(self._experiment)
        for name in {**self._experiment, **_NO_GAPS} if stored else ():
            found, wanted = (each.get(name, _NO_GAPS.get(name)) for each in (stored, merged))
            if isinstance(found, list) and isinstance(wanted, list):
                # One number a ball: a wider range of k goes further down the same list.
                shorter, longer = sorted([found, wanted], key=len)
                if longer[: len(shorter)] == shorter:
                    merged[name] = longer
                    continue
            if found != wanted:
                difference = (
                    f"its container has other {_differing(found, wanted)}"
                    if name == "container"
                    else f"its {name} is {reprlib.repr(found)}, not {reprlib.repr(wanted)}"
                )
                raise InputError(
                    f"the store {file.path} is for a different problem: {difference}. "
                    "Give each problem its own file"
                )
        self._experiment = merged

    def _list_runs(self, file: "_File", db: sqlite3.Connection) -> None:
        for id_, checksum, *row in db.execute(f"SELECT id, checksum, {_COLUMNS} FROM runs"):
            if checksum != _checksum(row):
                raise file.damaged(f"run {id_} fails its checksum")
            self._list(row, id_)

    def _list_waiting_runs(self, file: "_File") -> None:
        for checksum, experiment, row in file.waiting:
            # The folder may have outlived a store of the same name for another problem.
            with suppress(InputError):
                if experiment and checksum == _checksum(row):
                    self._check_experiment(file, experiment)
                    self._waiting[checksum] = row
                    self._list(row, row[len(Run._fields) + 1])

    def _list(self, row: list[Any], place: int | str) -> None:
        run = Run(*row[: len(Run._fields)])
        # Two processes may have done the same run at once.
        if run not in self.values or row[len(run)] > self.values[run]:
            self.values[run], self._places[run] = row[len(run)], place


def recover_store(damaged: FilePath, target: FilePath) -> int:
    """Copy every intact run of a damaged store to the new file `target`, and count them."""
    with closing(_File(damaged)) as old, closing(_File(target)) as new:
        if not old.path.is_file():
            raise InputError(f"there is no store at {old.path}")
        if new.path.exists():
            raise InputError(f"{new.path} exists already: recover to a new file")
        experiment, rows = old.salvage()
        with new.transaction(write=True) as db:
            new.create(max(old.version, 1))
            db.executemany("INSERT INTO experiment VALUES (?, ?)", experiment)
            return len([new.insert(row) for row in rows])


def _differing(found: Any, wanted: Any) -> str:
    """What two stored containers differ in."""
    if isinstance(found, dict) and found.get("periods") != wanted.get("periods"):
        return "periodic sides"
    unpierced = {"obstacles": None}
    same_walls = isinstance(found, dict) and found | unpierced == wanted | unpierced
    return "obstacles" if same_walls else "walls"


def _checksum(row: Sequence[object]) -> str:
    return hashlib.sha256(json.dumps(row, default=repr).encode()).hexdigest()[:16]


class _Held(InputError):
    """Another program has a lock on the file."""


class _File:
    """The format, and SQLite's errors in words that say what to do."""

    def __init__(self, path: FilePath) -> None:
        self.path = as_path(path)
        self.waiting = WaitingRuns(self.path)
        self.version = 0  # until `is_new` has looked
        self._connection: sqlite3.Connection | None = None

    @property
    def _db(self) -> sqlite3.Connection:
        if self._connection is None:
            # An absolute path, so that SQLite gives no name a meaning of its own.
            self._connection = sqlite3.connect(
                self.path.absolute(), timeout=_LONG_WAIT, isolation_level=None
            )
            self._connection.text_factory = lambda data: data.decode(errors="replace")
        return self._connection

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()

    @contextmanager
    def transaction(
        self, *, write: bool = False, patience: float = _LONG_WAIT
    ) -> Iterator[sqlite3.Connection]:
        try:
            with self._db as db:
                db.execute(f"PRAGMA busy_timeout = {round(1000 * patience)}")
                db.execute("BEGIN EXCLUSIVE" if write else "BEGIN")
                yield db
        except (sqlite3.Error, UnicodeDecodeError) as error:
            raise self._explain(error) from None

    def is_new(self) -> bool:
        """Whether the file is empty. If it is not, it must be a store that this release reads."""
        (owner,) = self._db.execute("PRAGMA application_id").fetchone()
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        # SQLite would take a file of one byte for an empty one, and overwrite it.
        tables = self._db.execute("SELECT 1 FROM sqlite_master").fetchone()
        if owner == 0 and not tables and self.path.stat().st_size != 1:
            return True
        if owner != _APPLICATION_ID:
            raise InputError(f"{self.path} is not a malfatti store; it was left as it is")
        if version > VERSION:
            raise InputError(
                f"the store {self.path} has version {version}, and malfatti {__version__} "
                f"reads up to version {VERSION}: upgrade malfatti"
            )
        self.version = version
        return False

    def create(self, version: int) -> None:
        for statement in (f"PRAGMA user_version = {version}", *_SCHEMA):
            self._db.execute(statement)

    def insert(self, row: Sequence[object]) -> sqlite3.Cursor:
        return self._db.execute(
            f"INSERT INTO runs (checksum, {_COLUMNS}) VALUES (?{', ?' * len(row)})",
            [_checksum(row), *row],
        )

    def experiment(self) -> dict[str, Any]:
        try:
            rows = self._db.execute("SELECT name, value FROM experiment")
            return {name: json.loads(value) for name, value in rows}
        except (ValueError, TypeError):
            raise self.damaged("the description of its problem is unreadable") from None

    def check_integrity(self) -> None:
        if self._db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise self.damaged("it fails SQLite's integrity check")

    def salvage(self) -> tuple[list[tuple[str, str]], Iterator[Sequence[object]]]:
        """The description of the problem and the rows that pass their checksum."""
        try:
            self._db.execute("PRAGMA writable_schema = ON")  # lets SQLite read a truncated file
            self._db.execute("PRAGMA query_only = ON")
            self.is_new()
            experiment = [(name, json.dumps(value)) for name, value in self.experiment().items()]
        except (sqlite3.Error, UnicodeDecodeError) as error:
            raise InputError(f"nothing can be recovered from {self.path}: {error}") from None
        return experiment, self._intact_rows()

    def _intact_rows(self) -> Iterator[Sequence[object]]:
        # A scan would end at the first bad page, so each row is looked up on its own.
        # The file's size bounds their numbers, unless rows were deleted.
        ids = set(range(1, self.path.stat().st_size // _SMALLEST_ROW))
        for order in ("ASC", "DESC"):
            with suppress(sqlite3.Error):
                for (id_,) in self._db.execute(f"SELECT id FROM runs ORDER BY id {order}"):
                    ids.add(id_)
        for id_ in sorted(ids):
            try:
                query = f"SELECT checksum, {_COLUMNS} FROM runs WHERE id = ?"
                found = self._db.execute(query, [id_]).fetchone()
            except sqlite3.Error:
                continue
            if found and found[0] == _checksum(found[1:]):
                yield found[1:]

    def damaged(self, cause: str) -> InputError:
        return InputError(
            f"the store {self.path} is damaged ({cause}) and was left as it is. "
            f"malfatti.recover_store({str(self.path)!r}, 'new.sqlite') copies out the intact runs"
        )

    def _explain(self, error: Exception) -> InputError:
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                advice = (
                    "The disk is full or failing. The runs stored so far are safe: "
                    "make room, and the same command resumes"
                )
            case sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
                advice = "It must be a writable file in a writable folder that exists"
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                return _Held(
                    f"cannot use the store {self.path}: {error}. "
                    "Close the program that has it open, and the same command resumes"
                )
            case sqlite3.SQLITE_NOTADB:
                advice = "It is not a malfatti store, or its start is damaged; it was left as it is"
            case _:
                return self.damaged(str(error))
        return InputError(f"cannot use the store {self.path}: {error}. {advice}")
