"""Where things that can be made again are kept between runs."""

import atexit
import functools
import os
import shutil
import tempfile
import threading
from pathlib import Path

_thread = threading.local()


def cache_folder(name: str) -> Path:
    """The user's cache folder `name`, which exists and can be written to.

    It is under $XDG_CACHE_HOME/crackfront, or else ~/.cache/crackfront. Where neither can be written to, it
    is in a temporary folder that only this user can enter.
    """
    for base in (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")):  # noqa: PTH111
        folder = Path(base, "crackfront", name)
        if folder.is_absolute() and is_writable(folder):  # relative: the variable or the home is not set
            return folder
    folder = _private_folder(tempfile.gettempdir()) / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def met_machine_limit() -> None:
    """Call where the machine's memory or set-up, and not the input, decides what this thread finds."""
    _thread.limits = machine_limits() + 1


def machine_limits() -> int:
    """How often that was so. What was found while this count rose must not be stored."""
    return getattr(_thread, "limits", 0)


def is_writable(folder: Path) -> bool:
    """Make `folder` and try it, since permissions do not tell of a read-only or full disk."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"0")
    except OSError:
        return False
    return True


@functools.cache
def _private_folder(parent: str) -> Path:
    """Compiled code is loaded from here, so a folder that another user could have filled is never used."""
    if hasattr(os, "getuid"):
        folder = Path(parent, f"crackfront-{os.getuid()}")
        try:
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and status.st_mode & 0o170777 == 0o040700:
                return folder
        except OSError:
            pass
    return passing_folder(parent)


def passing_folder(parent: str | None = None) -> Path:
    """A new private folder, which lasts as long as this process."""
    folder = Path(tempfile.mkdtemp(prefix="crackfront-", dir=parent))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
