"""Run commands in a Linux process from which all is taken that Windows lacks, and that has Windows' limits on files.

    python -X warn_default_encoding as_on_windows.py < COMMANDS > ANSWERS

Each line of COMMANDS is a JSON list of arguments. Each answer is a line too: the status, and what was printed.
"""

import contextlib
import io
import json
import locale
import os
import re
import signal
import sys
import warnings
from pathlib import Path

import psutil  # noqa: F401 (its Linux half needs `resource`, and its Windows half does not)

FINITE_ELEMENTS = (
    "basix dolfinx dolfinx_solver ffcx gmsh h5py meshio mpi4py petsc4py pyvista ufl vtk vtkmodules"
)
FORBIDDEN = re.compile(r'[<>:"|?*\\\0-\x1f]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


def take_away():
    for name in f"{FINITE_ELEMENTS} fcntl grp pwd resource termios".split():
        sys.modules[name] = None
    for name in ("fork", "forkpty", "getuid", "geteuid", "killpg", "sched_getaffinity", "wait4"):
        delattr(os, name)
    for name in ("SIGALRM", "SIGHUP", "SIGKILL", "alarm", "setitimer"):
        delattr(signal, name)
    os.environ |= {"PATH": "", "CC": "no-compiler"}
    # File names stay UTF-8, as on Windows. Text files default to ASCII, which is stricter than any code page.
    locale.setlocale(locale.LC_CTYPE, "C")
    assert locale.getencoding() != "UTF-8" and not sys.flags.utf8_mode
    warnings.filterwarnings("ignore", category=EncodingWarning)
    warnings.filterwarnings("error", category=EncodingWarning, module="crackfront")
    warnings.filterwarnings("ignore", "only soft file lock")  # Windows has a lock of its own


def as_windows_allows(change):
    """No open file is moved, replaced or removed. No result gets a forbidden name, or one that differs only in case."""

    def checked(*files, **options):
        held = {os.path.realpath(each) for each in Path("/proc/self/fd").iterdir()}
        if held.intersection(map(os.path.realpath, files)):
            raise PermissionError(13, "being used by another process", files[0])
        for new in map(Path, files[1:]):
            alike = {each.name for each in new.parent.iterdir() if each.name.lower() == new.name.lower()}
            if FORBIDDEN.search(new.name) or alike - {new.name}:
                raise OSError(22, "no name for Windows", new)
        return change(*files, **options)

    return checked


def run(arguments):
    from crackfront.cli.app import main

    out, err = (io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2))
    sys.argv = ["crackfront", *arguments]
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main()
        except SystemExit as end:
            return end.code, *(each.buffer.getvalue().decode("cp1252") for each in (out, err))


if __name__ == "__main__":
    take_away()
    for name in ("remove", "rename", "replace", "unlink"):
        setattr(os, name, as_windows_allows(getattr(os, name)))
    for line in sys.stdin:
        print(json.dumps(run(json.loads(line))), flush=True)
