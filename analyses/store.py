"""Small results of finite element solves, kept in the user's cache so that no run repeats one."""

import contextlib
import itertools
import json
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from crackfront.analyses.fingerprint import fingerprint
from crackfront.common.errors import InputError
from crackfront.common.machine.cache import cache_folder, machine_limits
from crackfront.common.machine.parallel import is_shared_out, run_all
from crackfront.common.machine.processes import launched_world, on_root
from crackfront.common.progress import Progress, no_progress
from crackfront.common.writing import write_text

FORMAT_VERSION = 1
SHORT_OF_MEMORY = "the memory does not hold"
"""Earlier releases stored solves that had stopped for this reason. They are solved again."""


def store_folder() -> Path:
    return Path(os.environ.get("CRACKFRONT_STORE") or cache_folder("solves"))


def stored_results(
    tasks: Sequence[partial[Any]], workers: int = 1, progress: Progress = no_progress
) -> list[Any]:
    """What each task returns, as plain JSON values. Only those not yet in the store are run.

    A task is known by its function and positional arguments. It must also take the keyword `threads`.
    """
    folder = store_folder()
    paths = [folder / f"{fingerprint(task.func.__name__, task.args)[:32]}.json" for task in tasks]
    found = on_root(launched_world(), lambda: {path: _read(path) for path in paths})
    missing = {path: task for path, task in zip(paths, tasks, strict=True) if found[path] is None}
    if missing:
        threads = 1 if is_shared_out(min(workers, len(missing))) else None
        runs = [partial(_run, partial(task, threads=threads)) for task in missing.values()]
        places, done = list(missing), itertools.count(1)

        def keep(index: int, outcome: tuple[str, bool]) -> None:
            if outcome[1]:
                with contextlib.suppress(InputError):  # a store that cannot be written only costs time
                    write_text(places[index], outcome[0])
            report(next(done))

        def report(count: int) -> None:
            progress(count / len(runs), f"{count} of {len(runs)} solves")

        report(0)
        results = [json.loads(text)["result"] for text, _ in run_all(runs, workers, on_result=keep)]
        found |= dict(zip(missing, results, strict=True))
    return [found[path] for path in paths]


def _run(task: Callable[[], Any]) -> tuple[str, bool]:
    """The result as its file holds it, and whether another machine would find the same."""
    limits = machine_limits()
    return json.dumps({"format_version": FORMAT_VERSION, "result": task()}), machine_limits() == limits


def _read(path: Path) -> Any:
    try:
        text = path.read_text(encoding="utf-8")
        content = json.loads(text)
        return (
            content["result"]
            if content["format_version"] == FORMAT_VERSION and SHORT_OF_MEMORY not in text
            else None
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None
