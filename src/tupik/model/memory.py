"""How much memory a search may take when the caller does not say."""

from contextlib import suppress
from pathlib import Path

import psutil

_CONTAINER_FILES = [
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.stat", "anon"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.stat", "total_rss"),
]


def safe_share() -> int:
    """Half of what is free: on the machine, in the container and under the process's own limit."""
    free = psutil.virtual_memory().available
    for limit, statistics, used in _CONTAINER_FILES:
        with suppress(OSError, ValueError, KeyError):
            usage = dict(line.split() for line in Path(statistics).read_text().splitlines())
            free = min(free, int(Path(limit).read_text()) - int(usage[used]))
    with suppress(AttributeError, psutil.Error):
        process = psutil.Process()
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            free = min(free, address_space - process.memory_info().vms)
    return max(free // 2, 0)
