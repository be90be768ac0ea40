"""Damaged copies of a test's files."""

import random
import warnings

import pytest

import malfatti as mf

DAMAGED_COPIES = 40
SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\xff\n\t ,;.-/\"'#()[]{}:0e"),
    *(b"nan", b"1e999", b"1e308", b"1e-320", b"9" * 400, b"null", b"true", b"[]", b"{}", b"end"),
    *("²".encode(), "٣".encode()),
]


@pytest.fixture
def check_damaged(write):
    """Read seeded, damaged copies of a file: all that may be raised is a message that names it."""

    def check(read, name, content):
        rng = random.Random(name)
        messages = []
        for _ in range(DAMAGED_COPIES):
            path = write(name, damaged(content, rng))
            try:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", ".*the balls seem to be measured")
                    read(path)
            except mf.InputError as error:
                messages.append(str(error))
        assert messages
        assert all(message.startswith(f"{path}: ") for message in messages)

    return check


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(content))
        before, after = content[:start], content[start:]
        content = rng.choice(
            [
                before,
                before + after[rng.randint(1, 8) :],
                before + after[: rng.randint(1, 20)] + after,
                before + rng.choice(SPLINTERS) + after,
                before + rng.choice(SPLINTERS) + after[1:],
                before + rng.randbytes(1) + after[1:],
            ]
        )
    return content
