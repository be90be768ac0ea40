"""What the tests of the experiments share."""

import signal
import sqlite3
import threading
import time
from contextlib import closing


def bits(packings):
    return [(packing.centers.tobytes(), packing.radii.tobytes()) for packing in packings]


def sql(path, statement):
    with closing(sqlite3.connect(path, timeout=30)) as db, db:
        return db.execute(statement).fetchall()


def stored_runs(path):
    """How many runs a store has, while another process may be creating it."""
    if not path.exists() or not sql(path, "SELECT 1 FROM sqlite_master"):
        return 0
    return sql(path, "SELECT count(*) FROM runs")[0][0]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def press_ctrl_c(monkeypatch, module, at_search):
    """Send a real Ctrl-C as one of the module's searches begins, and make that search endless."""
    search, calls = module.pack, []

    def counting(problem, **options):
        calls.append(problem)
        if len(calls) == at_search:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            options["iterations"] = 10**12
        return search(problem, **options)

    monkeypatch.setattr(module, "pack", counting)
