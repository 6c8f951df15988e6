"""Progress of a long run: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from crackfront.common.machine.processes import is_root
from crackfront.common.progress import Progress, no_progress

_LOG_INTERVAL = 5.0  # seconds


@contextmanager
def show_progress(label: str) -> Iterator[Progress]:
    if not is_root():
        yield no_progress
    elif sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress as Bar
        from rich.progress import TimeElapsedColumn

        columns = (*Bar.get_default_columns()[:3], TimeElapsedColumn())
        with Bar(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(label, total=1.0)
            yield lambda share, text: bar.update(task, completed=share, description=f"{label}: {text}")
    else:
        printed = time.monotonic()

        def log(share: float, text: str) -> None:
            nonlocal printed
            if time.monotonic() - printed > _LOG_INTERVAL:
                printed = time.monotonic()
                print(f"{label}: {text} ({share:.0%})", file=sys.stderr, flush=True)

        yield log
