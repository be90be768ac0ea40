"""How many cores this process may use."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def usable_cores(process: Path = Path("/proc/self")) -> int:
    """The cores it may run on, or fewer if a container or a batch job has a CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota = min(map(_quota, _control_groups(process)), default=math.inf)
    except (OSError, ValueError, IndexError):  # not Linux, or not a layout that we know
        quota = math.inf
    return math.ceil(min(cores or 1, quota))


def _control_groups(process: Path) -> Iterator[Path]:
    """The folders of the process's groups and of their ancestors, whose quotas bind it too."""
    groups = {}
    for line in os.fsdecode((process / "cgroup").read_bytes()).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for line in os.fsdecode((process / "mountinfo").read_bytes()).splitlines():
        mount, _, filesystem = line.partition(" - ")
        if (own := groups.get(filesystem.partition(" ")[0])) is not None:
            # In a container, only the part of the tree below `root` is mounted.
            root, folder = map(_unescaped, mount.split()[3:5])
            below = own.relative_to(root) if own.is_relative_to(root) else PurePosixPath()
            yield from (Path(folder, each) for each in (below, *below.parents))


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _quota(group: Path) -> float:
    """In cores. For no quota, version 2 writes "max" and version 1 writes -1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((group / name).read_text() for name in names).split())
        except (OSError, ValueError):
            continue
        if quota > 0 and period > 0:
            return quota / period
    return math.inf
