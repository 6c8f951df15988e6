"""The run in progress. It has a process of its own, so that the page never waits for it, and cancelling is a kill."""

import json
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil

from crackfront.common.errors import InputError
from crackfront.web.folder import Folder

VIEW = ".page.json"
"""Beside a run's results: what the page shows of them."""


class Job:
    def __init__(self, folder: Folder, command: str, *, overwrite: bool) -> None:
        self._status: dict[str, Any] = {
            "command": command,
            "state": "running",
            "share": 0,
            "text": "Reading the files",
        }
        self._started = time.monotonic()
        # With -P, no file of the user's can be imported.
        words = [sys.executable, "-P", "-m", "crackfront.web.child", command, str(folder.root)]
        self._process = psutil.Popen(
            words + ["overwrite"] * overwrite,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def status(self) -> dict[str, Any]:
        return self._status | {"seconds": time.monotonic() - self._started}

    @property
    def is_running(self) -> bool:
        return self._status["state"] == "running"

    def cancel(self) -> None:
        if self.is_running:
            self._status["state"] = "cancelled"
            kill_with_children(self._process)
            self._listener.join(10)

    def _listen(self) -> None:
        with self._process:
            for line in self._process.stdout:
                with suppress(ValueError):  # a line that a kill cut short
                    self._status.update(json.loads(line))
        if self.is_running:
            text = str(
                InputError(
                    "The calculation was stopped from outside, or crashed",
                    remedy="If the computer ran out of memory, choose a coarser mesh. The terminal may say more",
                )
            )
            self._status.update(state="failed", fault={"text": text, "short": text, "place": ""})


def kill_with_children(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        for each in [*process.children(recursive=True), process]:
            with suppress(psutil.Error):
                each.kill()
