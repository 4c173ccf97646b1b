"""The memory and the cores that a search may take when the caller does not say.

On Linux a process is bound by its own control group and by every group above it, in either version
of that hierarchy: a job on a cluster, a service and a container all have their limits there.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

ROOT = Path("/")

# For each version: the file with the limit, and the line of `memory.stat` with what cannot be reclaimed.
_MEMORY_FILES = ("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss")
# For each version: the files that together hold a quota of processor time, and then its period.
_CPU_FILES = ("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us")


def safe_share() -> int:
    """Half of what is free: on the machine, in the control groups and under the process's own limit."""
    import psutil

    free = psutil.virtual_memory().available
    for group in _groups(ROOT, "memory"):
        for limit_file, used_line in _MEMORY_FILES:
            with suppress(OSError, ValueError, KeyError):  # the other version's files, or "max" for no limit
                allowed = int((group / limit_file).read_text())
                usage = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
                free = min(free, allowed - int(usage[used_line]))
    with suppress(AttributeError, psutil.Error):  # not every system has `rlimit`
        process = psutil.Process()
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            free = min(free, address_space - process.memory_info().vms)
    return max(free // 2, 0)


def cores() -> int:
    """The cores that this process may run on, and no more than its quota of processor time fills."""
    affinity = getattr(os, "sched_getaffinity", None)
    allowed = len(affinity(0)) if affinity else (os.cpu_count() or 1)
    usable = int(min(allowed, _quota(ROOT)))
    return max(usable, 1)


@cache
def _quota(root: Path) -> float:
    """The least quota of processor time among the control groups, in cores."""
    least = math.inf
    for group in _groups(root, "cpu"):
        for files in _CPU_FILES:
            with suppress(OSError, ValueError):  # "max", like a negative quota, means none
                text = " ".join((group / name).read_text() for name in files)
                quota, period = map(int, text.split())
                if quota > 0 and period > 0:
                    least = min(least, quota / period)
    return least


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it. In a container only the top may exist."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        memberships = ["0::/", f"1:{controller}:/"]
    for line in memberships:
        _, _, membership = line.partition(":")
        controllers, _, path = membership.partition(":")
        if not controllers:  # version 2 has one hierarchy for all
            top = root / "sys/fs/cgroup"
        elif controller in controllers.split(","):
            top = root / "sys/fs/cgroup" / controller
        else:
            continue
        group = Path(path.lstrip("/"))
        for folder in (group, *group.parents):
            yield top / folder
