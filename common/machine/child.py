"""Calling a function in a process of its own, for a library that may crash or that keeps global state."""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from crackfront.common.errors import AnalysisError, InputError


class ChildError(AnalysisError):
    """Says what ended the child. `crashed` is true if that was no Python exception."""

    def __init__(self, cause: str, crashed: bool = False) -> None:
        super().__init__(cause)
        self.crashed = crashed


def call_in_child[T](function: Callable[..., T], *arguments: Any) -> T:
    """All must be picklable. Our own errors are raised as they are, and any other failure as ChildError."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    try:
        done = subprocess.run(
            command, input=pickle.dumps((function, arguments)), capture_output=True, check=False
        )
    except OSError as error:
        raise ChildError(f"no process could be started: {error}") from error
    if done.returncode or not done.stdout:
        status = done.returncode
        ending = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        last_words = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
        raise ChildError(", after: ".join([str(ending), *last_words]), crashed=True)
    result = pickle.loads(done.stdout)
    if isinstance(result, InputError | AnalysisError):
        raise result
    return result


def _serve() -> None:
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # what a library prints must not mix with the answer
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
            result = function(*arguments)
        except (InputError, AnalysisError) as error:
            result = error
        except Exception as error:
            result = ChildError(f"{type(error).__name__}: {error}")
        pickle.dump(result, answer)
