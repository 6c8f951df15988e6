"""Leaving the caller's process as it was.

Gmsh, PETSc and MPI set the process up as their own when they start. They do it in C, unseen by `signal` and
`os.environ`, so it is read and undone in C too.
"""

import ctypes
import itertools
import locale
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_SIGACTION_BYTES = 256  # more than the struct takes on any system; it is only handed back


@contextmanager
def process_kept() -> Iterator[None]:
    """Undo what the block does to the signal handlers, locale, environment and stack limit."""
    before = locale.setlocale(locale.LC_ALL)
    try:
        with signals_kept(), environment_kept(), _stack_limit_kept():
            yield
    finally:
        if locale.setlocale(locale.LC_ALL) != before:
            locale.setlocale(locale.LC_ALL, before)


@contextmanager
def signals_kept() -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    actions = {
        int(number): ctypes.create_string_buffer(_SIGACTION_BYTES) for number in signal.valid_signals()
    }
    actions = {number: action for number, action in actions.items() if sigaction(number, None, action) == 0}
    try:
        yield
    finally:
        for number, action in actions.items():
            now = ctypes.create_string_buffer(_SIGACTION_BYTES)
            sigaction(number, None, now)
            # The struct starts with the handler. Setting one that has not changed could drop a pending signal.
            if ctypes.c_void_p.from_buffer(now).value != ctypes.c_void_p.from_buffer(action).value:
                sigaction(number, action, None)


@contextmanager
def environment_kept() -> Iterator[None]:
    in_python, in_c = dict(os.environ), _c_environment()
    try:
        yield
    finally:
        for name in os.environ.keys() - in_python.keys():
            del os.environ[name]
        os.environ.update(in_python.items() - os.environ.items())
        now = _c_environment()
        for name in now.keys() - in_c.keys():
            os.unsetenv(name)
        for name, value in in_c.items() - now.items():
            os.putenv(name, value)


def _c_environment() -> dict[str, str]:
    """What a child process inherits."""
    if sys.platform == "win32":
        return dict(os.environ)
    entries = ctypes.POINTER(ctypes.c_char_p).in_dll(ctypes.CDLL(None), "environ")
    texts = itertools.takewhile(bool, (entries[index] for index in itertools.count())) if entries else ()
    return {name: value for name, _, value in (os.fsdecode(text).partition("=") for text in texts) if name}


@contextmanager
def _stack_limit_kept() -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_STACK)
    try:
        yield
    finally:
        if resource.getrlimit(resource.RLIMIT_STACK) != before:
            resource.setrlimit(resource.RLIMIT_STACK, before)
