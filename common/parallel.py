"""Independent solves, spread over this machine's cores or over the ranks of mpiexec."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

from crackfront.common.errors import AnalysisError
from crackfront.common.processes import alone, launched_world, on_root


def run_all[T](
    tasks: Sequence[Callable[[], T]], workers: int = 1, on_done: Callable[[int], None] = lambda count: None
) -> list[T]:
    """The results of picklable `tasks`, in order, on every rank. `on_done` hears how many have finished.

    Under mpiexec the first rank hands out the tasks and the others do them, whatever `workers` is.
    """
    world = launched_world()
    if world is not None:
        from mpi4py.futures import MPICommExecutor

        outcome: Any = None
        executor: Any
        with MPICommExecutor(world) as executor:
            if executor is not None:
                outcome = _collect(executor, tasks, on_done)
        return on_root(world, lambda: outcome)
    if (
        min(workers, len(tasks)) <= 1 or multiprocessing.current_process().daemon
    ):  # a Pool's worker may start none
        results = []
        for task in tasks:
            results.append(task())
            on_done(len(results))
        return results
    with _process_pool(min(workers, len(tasks))) as executor:
        return _collect(executor, tasks, on_done)


def _collect[T](
    executor: Executor, tasks: Sequence[Callable[[], T]], on_done: Callable[[int], None]
) -> list[T]:
    futures = [executor.submit(alone, task) for task in tasks]
    for count, future in enumerate(as_completed(futures), start=1):
        future.result()
        on_done(count)
    return [future.result() for future in futures]


class _Worker(SpawnProcess):
    def start(self) -> None:
        """Start without running the user's script again, which holds no task and may have no main guard."""
        main = sys.modules["__main__"]
        if not getattr(getattr(main, "__spec__", None), "name", "").startswith("crackfront."):
            sys.modules["__main__"] = ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = main


class _Context(SpawnContext):
    Process = _Worker


@contextmanager
def _process_pool(workers: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    # Spawned, since MPI and OpenMP do not survive a fork.
    with ProcessPoolExecutor(workers, _Context(), _start_worker) as executor:
        try:
            yield executor
        except BrokenProcessPool as error:
            raise AnalysisError(
                "a worker process died, perhaps for lack of memory. Try --workers 1."
            ) from error
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
