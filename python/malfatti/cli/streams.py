"""Standard output and error, which may be closed, full, or a terminal that has gone."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO


@contextmanager
def guarded_streams() -> Iterator[None]:
    # The next file opened would get a closed stream's number, and with it any stray message.
    with suppress(OSError):
        while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
            pass
        os.close(descriptor)
    try:
        yield
    finally:
        # Python would fail on what is still buffered, and change the exit code to 120.
        for stream in (sys.stdout, sys.stderr):
            write("", stream)


def write(text: str, stream: TextIO | None) -> OSError | None:
    """Return the fault instead of raising it: there may still be files to write."""
    if stream is None or stream.closed:
        return OSError(errno.EBADF, "it is closed")
    encoding = stream.encoding or "ascii"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError as fault:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123 (not a path)
            os.dup2(nowhere.fileno(), stream.fileno())
        return fault
    return None
