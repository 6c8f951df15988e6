"""A lock between processes, which the system frees when its holder dies."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from crackfront.common.errors import InputError
from crackfront.common.writing import write_errors


@contextmanager
def locked(file: Path, patience: float = 0.0) -> Iterator[None]:
    """Hold the lock `file`, or refuse after `patience` seconds. The file alone, as a kill leaves it, locks nothing."""
    from filelock import FileLock

    lock, deadline = FileLock(file), time.monotonic() + patience
    with write_errors(file.parent):
        file.parent.mkdir(parents=True, exist_ok=True)
        while not _acquire(lock, file):
            if time.monotonic() >= deadline:
                raise InputError(
                    "another run is writing to this folder",
                    file=file.parent,
                    remedy="Wait until it ends, or choose another folder with -o",
                )
            time.sleep(0.05)
    try:
        yield
    finally:
        if sys.platform != "win32":  # there, filelock removes it
            with suppress(OSError):
                file.unlink()
        lock.release()


def _acquire(lock: Any, file: Path) -> bool:
    """A holder removes the file as it leaves, so a lock counts only if its file still has the name."""
    if sys.platform == "win32":
        return _try(lock)
    while True:
        with file.open("ab") as before:
            if not _has_locks(before.fileno()):
                return True
            if not _try(lock):
                return False
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(before.fileno()), file.stat()):
                    return True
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
