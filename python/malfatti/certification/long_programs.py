"""Linear programs that Ctrl-C and the time limit can end. SciPy's `linprog` hears neither."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from scipy.optimize import linprog

from malfatti.certification import deadline

_PATIENCE = 0.4  # seconds, before a program is begun again in a process that can be killed
_POLL = 0.1
_OUT_OF_TIME = 1  # as a status of `linprog`
_CHILD = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from scipy.optimize import linprog
found = linprog(**pickle.load(sys.stdin.buffer))
pickle.dump((found.status, found.x), sys.stdout.buffer)
"""


def solve(options: dict[str, Any], **program: Any) -> tuple[int, Any]:
    """The status and the solution, which are the same in either process."""
    program["options"] = options | {"time_limit": min(_PATIENCE, deadline.check())}
    found = linprog(**program)
    if found.status != _OUT_OF_TIME:
        return found.status, found.x
    program["options"] = options | {"time_limit": deadline.check() + _POLL}
    if (answer := _in_a_child(program)) is None:  # where no other process can be started
        found = linprog(**program)
        answer = found.status, found.x
    deadline.check()
    return answer


def _in_a_child(program: dict[str, Any]) -> tuple[int, Any] | None:
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _CHILD],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
    except (OSError, TypeError):
        return None
    with child, ThreadPoolExecutor(1) as waiter:
        try:
            answer = waiter.submit(
                child.communicate, pickle.dumps(sys.path) + pickle.dumps(program)
            )
            while not wait([answer], _POLL).done:
                deadline.check()
        finally:
            child.kill()
    return pickle.loads(output) if (output := answer.result()[0]) else None
