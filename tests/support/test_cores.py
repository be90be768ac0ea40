"""CPU quotas, from copies of the files in which Linux states them."""

import os

import pytest

from malfatti.support import checks
from malfatti.support.cores import usable_cores


@pytest.fixture
def cores(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def cores(groups, kind, root, files):
        mounted = tmp_path / "a mount"
        for name, text in files.items():
            (mounted / name).parent.mkdir(parents=True, exist_ok=True)
            (mounted / name).write_text(f"{text}\n")
        escaped = str(mounted).replace(" ", r"\040")
        (tmp_path / "cgroup").write_text(groups)
        (tmp_path / "mountinfo").write_text(
            "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
            f"33 20 0:30 {root} {escaped} rw shared:9 - {kind} cgroup rw\n"
        )
        return usable_cores(tmp_path)

    return cores


@pytest.mark.parametrize(
    ("group", "files", "expected"),
    [
        ("/", {"cpu.max": "200000 100000"}, 2),
        ("/", {"cpu.max": "250000 100000"}, 3),
        ("/", {"cpu.max": "1000 100000"}, 1),
        ("/", {"cpu.max": "max 100000"}, 64),
        ("/", {"cpu.max": "12800000 100000"}, 64),
        ("/", {"cpu.max": "nonsense"}, 64),
        ("/job/step", {"job/cpu.max": "40 10", "job/step/cpu.max": "max 10"}, 4),
        ("/job/step", {"job/step/cpu.max": "50 10", "other/cpu.max": "10 10"}, 5),
    ],
)
def test_version_2(cores, group, files, expected):
    assert cores(f"0::{group}\n", "cgroup2", "/", files) == expected


@pytest.mark.parametrize(("root", "folder"), [("/", "docker/1/"), ("/docker/1", "")])
@pytest.mark.parametrize(("quota", "expected"), [(300_000, 3), (-1, 64)])
def test_version_1(cores, root, folder, quota, expected):
    files = {f"{folder}cpu.cfs_quota_us": quota, f"{folder}cpu.cfs_period_us": 100_000}
    assert cores("4:cpu,cpuacct:/docker/1\n3:cpuset:/\n0::/\n", "cgroup", root, files) == expected


def test_without_control_groups(cores, tmp_path):
    assert usable_cores(tmp_path / "missing") == 64


def test_it_is_only_the_default(monkeypatch):
    monkeypatch.setattr(checks, "usable_cores", lambda: 7)
    assert (checks.workers(None), checks.workers(9)) == (7, 9)
