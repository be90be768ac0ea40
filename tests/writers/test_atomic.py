"""A file is written whole or not at all, and a bad path is known beforehand."""

import errno
import os

import pytest

import malfatti as mf
from malfatti.writers.atomic import atomic_write, check_writable


def replace_content(path, then=lambda: None):
    with atomic_write(path) as file:
        file.write(b"new")
        then()


def test_an_interrupt_keeps_the_old_file(write, tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    path = write("best.json", "old")
    with pytest.raises(KeyboardInterrupt):
        replace_content(path, interrupt)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_full_disk_keeps_the_old_file(write, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write("best.json", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(mf.InputError, match=r"cannot write .*best\.json: No space left"):
        replace_content(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_links_and_permissions_survive(write, tmp_path):
    path, link = write("best.json", "old"), tmp_path / "link.json"
    path.chmod(0o640)
    link.symlink_to(path)
    replace_content(link)
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o640,
    )


def test_the_check_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "best.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("attempt", [check_writable, replace_content])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing/best.json", "the folder .*missing does not exist"),
        ("file/best.json", "the folder .*file does not exist"),
        (".", "it is a folder"),
        ("new/", "it is a folder"),
        ("n" * 300, "too long"),
    ],
    ids=["no folder", "under a file", "a folder", "a new folder", "a long name"],
)
def test_an_unwritable_path_is_refused(write, tmp_path, attempt, name, cause):
    write("file", "")
    with pytest.raises(mf.InputError, match=f"cannot write .*{cause}"):
        attempt(f"{tmp_path}/{name}")


def test_a_read_only_file_is_not_replaced(write, monkeypatch):
    path = write("best.json", "old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # chmod would not stop the superuser
    with pytest.raises(mf.InputError, match="read-only"):
        replace_content(path)
    assert path.read_text() == "old"
