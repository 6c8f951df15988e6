"""The free memory, also under Linux's control groups, by which containers and schedulers limit a job."""

import math
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

# By file system type: the limit, the use, and the prefix in memory.stat of counts that include subgroups.
_FILES = {
    "cgroup": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    "cgroup2": ("memory.max", "memory.current", ""),
}


def memory_available() -> float:
    """Free bytes on this machine, or what is left to the container or job if that is less."""
    return min(float(psutil.virtual_memory().available), memory_left())


def memory_left(root: Path = Path("/")) -> float:
    """Bytes: the least, over this process's group and those above it, of the limit less what is in use.

    Cached files do not count as in use, since the kernel drops them first. Infinite where there is no limit.
    """
    left = math.inf
    for kind, group in _groups(root):
        limit_file, use_file, prefix = _FILES[kind]
        limit, used = _text(group / limit_file), _text(group / use_file)
        if limit.isdigit():
            counts = dict(line.partition(" ")[::2] for line in _text(group / "memory.stat").splitlines())
            cached = sum(int(counts.get(f"{prefix}{state}_file", 0)) for state in ("active", "inactive"))
            left = min(left, int(limit) - max(int(used or 0) - cached, 0))
    return max(left, 0.0)


def _groups(root: Path) -> Iterator[tuple[str, Path]]:
    own = {}
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _text(root / "proc/self/mountinfo").splitlines():
        mount, _, system = line.partition(" - ")
        kind, options = system.split()[0], system.split()[-1].split(",")
        if kind in own and (kind == "cgroup2" or "memory" in options):
            # A container mounts only its own branch of the tree.
            branch, place = mount.split()[3:5]
            inside = own[kind].relative_to(branch) if own[kind].is_relative_to(branch) else PurePosixPath()
            yield from ((kind, root / place.lstrip("/") / group) for group in (inside, *inside.parents))


def _text(file: Path) -> str:
    try:
        return file.read_text(errors="replace", encoding="utf-8").strip()
    except OSError:
        return ""
