"""Threads: ours, for work that lets go of Python's lock, and the caller's, which must take turns."""

import ctypes
import functools
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from crackfront.common.machine.processes import usable_cores

_MOST_THREADS = 16  # the loops are bound by memory, and gain nothing from more
_THREAD_COUNTS = (
    ("omp_get_max_threads", "omp_set_num_threads"),
    ("openblas_get_num_threads", "openblas_set_num_threads"),
)


class Turns:
    """A lock for a library that has one state for the whole process. It also serves as a decorator."""

    def __init__(self) -> None:
        self._renew()
        if hasattr(os, "register_at_fork"):  # the thread that holds it does not exist in a child
            os.register_at_fork(after_in_child=self._renew)

    def _renew(self) -> None:
        self.lock = threading.RLock()

    def __call__[**P, T](self, function: Callable[P, T]) -> Callable[P, T]:
        @functools.wraps(function)
        def in_turn(*arguments: P.args, **keywords: P.kwargs) -> T:
            with self.lock:
                return function(*arguments, **keywords)

        return in_turn


one_model_at_a_time = Turns()
"""For whatever uses Gmsh, UFL, PETSc or MPI. One lock serves all, so that no two threads can wait for each other."""


def default_threads() -> int:
    """As many as OMP_NUM_THREADS says, or else the usable cores."""
    asked = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    return min(
        int(asked) if asked.isdecimal() and int(asked) else usable_cores(), usable_cores(), _MOST_THREADS
    )


def side_by_side[T](task: Callable[[int], T], threads: int) -> list[T]:
    """task(0) to task(threads - 1), at once. All have ended when it returns or raises."""
    if threads <= 1:
        return [task(0)]
    others = [_pool(os.getpid()).submit(task, number) for number in range(1, threads)]
    try:
        first = task(0)
    finally:
        wait(others)
    return [first, *(other.result() for other in others)]


def in_shares(task: Callable[[int, int], object], count: int, threads: int, least: int) -> None:
    """task(start, end) on even shares of range(count), none shorter than the `least` that is worth a thread."""
    shares = max(1, min(threads, count // least))
    side_by_side(lambda number: task(count * number // shares, count * (number + 1) // shares), shares)


@contextmanager
def on_one_thread(library: str) -> Iterator[None]:
    """Hold the OpenMP and OpenBLAS that a compiled module links to at one thread.

    Left alone they take every core in every rank and worker. Their threads also spin while they wait for each
    other, so that on a busy machine a solve of seconds takes many minutes.
    """
    before = [(write, read()) for read, write in _thread_counts(library)]
    for write, _ in before:
        write(1)
    try:
        yield
    finally:
        for write, count in reversed(before):  # OpenBLAS sets OpenMP's count with its own
            write(count)


@functools.cache
def _thread_counts(library: str) -> list[tuple[Any, Any]]:
    linked = ctypes.CDLL(library)
    return [(linked[read], linked[write]) for read, write in _THREAD_COUNTS if hasattr(linked, read)]


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(_MOST_THREADS, "crackfront")
