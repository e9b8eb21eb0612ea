"""How many processes this machine, or this container, has room for."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_BYTES_A_PROCESS = 500e6


def room_for_processes(root: Path = Path("/")) -> int:
    """One for each core that may be used, as far as memory allows."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    room = [cores or 1]
    with suppress(AttributeError, ValueError, OSError):
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        room.append(int(memory / _BYTES_A_PROCESS))
    for group in _control_groups(root):
        match _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota_us, period_us]:
                room.append(math.ceil(quota_us / period_us))
        for memory in _numbers(group, "memory.max", "memory.limit_in_bytes"):
            room.append(int(memory / _BYTES_A_PROCESS))
    return max(min(room), 1)


def _control_groups(root: Path) -> Iterator[Path]:
    """The folders of this process's cgroups, of either version, and of all that hold them."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            own = Path(name.lstrip("/"))
            yield from (root / "sys/fs/cgroup" / controllers / g for g in (own, *own.parents))


def _numbers(group: Path, *names: str) -> list[int]:
    """Those in whichever of the files exist. No limit is written as "max" or -1."""
    words = []
    for name in names:
        with suppress(OSError):
            words += (group / name).read_text().split()
    return [int(word) for word in words if word.isdigit()]
