"""A lock between processes, which the system frees when its holder dies."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from crackfront.common.errors import InputError
from crackfront.common.writing import write_errors

type LockState = Literal["held", "busy", "no locks"]
# Windows has no flock, and cannot remove an open file. There, filelock makes and removes the file by itself.
_HAS_FLOCK = find_spec("fcntl") is not None


@contextmanager
def locked(file: Path, patience: float = 0.0) -> Iterator[None]:
    """Hold the lock `file` of an output folder, or refuse after `patience` seconds.

    A file system without locks is written to all the same.
    """
    with ExitStack() as stack:
        with write_errors(file.parent):
            file.parent.mkdir(parents=True, exist_ok=True)
            state = stack.enter_context(trying_lock(file, patience))
        if state == "busy":
            raise InputError(
                "another run is writing to this folder",
                file=file.parent,
                remedy="Wait until it ends, or choose another folder with -o",
            )
        yield


@contextmanager
def trying_lock(file: Path, patience: float) -> Iterator[LockState]:
    """Wait up to `patience` seconds for the lock `file`. The file alone, as a kill leaves it, locks nothing."""
    from filelock import FileLock

    lock, deadline = FileLock(file), time.monotonic() + patience
    while (state := _acquire(lock, file)) == "busy" and time.monotonic() < deadline:
        time.sleep(0.05)
    try:
        yield state
    finally:
        if state != "busy":
            if _HAS_FLOCK:
                with suppress(OSError):
                    file.unlink()
            lock.release()


def _acquire(lock: Any, file: Path) -> LockState:
    """A holder removes the file as it leaves, so a lock counts only if its file still has the name."""
    if not _HAS_FLOCK:
        return "held" if _try(lock) else "busy"
    while True:
        with file.open("ab") as before:
            if not _has_locks(before.fileno()):
                return "no locks"
            if not _try(lock):
                return "busy"
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(before.fileno()), file.stat()):
                    return "held"
        lock.release()


def _try(lock: Any) -> bool:
    with suppress(TimeoutError):
        lock.acquire(timeout=0)
    return lock.is_locked


def _has_locks(descriptor: int) -> bool:
    """Some cluster file systems have none. A marker file in their place would outlive a killed run."""
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_UN)
    except OSError as error:
        return error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
    return True
