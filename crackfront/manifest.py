"""The record of which job wrote which files of a folder, and the one rule for replacing a file.

Without `overwrite`, a file is replaced only if the record shows it to be the same job's output, unchanged.
An input of the job is never replaced.
"""

import json
import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from crackfront.common.errors import InputError
from crackfront.common.writing import to_json
from crackfront.provenance import Provenance, sha256, versions
from crackfront.records.sources import on_disk

FORMAT_VERSION = 1
REPORT = "report.html"
_REMEDY = "Choose another place with -o, or pass --overwrite"
_COPYING_TIME = 60.0  # seconds by which copying a folder may reorder its files' dates

type Run = dict[str, Any]


class NotOursError(InputError):
    """A file that only `overwrite` may replace."""


class Manifest:
    """The JSON file `path` as one job sees it. Use it under the folder's lock.

    A run's "files" are those that it wrote; an older record lists all that it might have. Its "outputs" hold,
    for each, the digests that the file may have.
    "in_memory" names those of its "inputs" that are no files.
    """

    def __init__(self, path: Path, provenance: Provenance, overwrite: bool) -> None:
        self._path, self._folder = path, path.parent
        self._provenance, self._overwrite = provenance, overwrite
        self._job: Run = {
            "command": provenance.command,
            "source": self._relative(on_disk(provenance.source)),
            "inputs": {self._relative(file): digest for file, digest in provenance.digests.items()},
            "in_memory": [name for name in provenance.digests if isinstance(name, str)],
            "settings": json.loads(to_json(provenance.settings)),
        }
        self._refuse_input(path)
        self._runs = self._read()

    def check(self, name: str, content: bytes | None = None) -> None:
        """Refuse unless `name` may be replaced. Nothing is lost if it holds the new `content` already."""
        target = self._folder / name
        if self._needs_proof(target) and not (content is not None and _holds(target, content)):
            run = self._own_run(
                target, next((run for run in self._runs.values() if name in run["files"]), None)
            )
            if not self._is_unchanged(name, run):
                raise _not_ours(target, "has changed since it was written")

    def check_store(self, target: Path, is_intact: Callable[[Path], bool], shared: bool) -> None:
        """The same for saved work, whose content vouches for it. If `shared`, its name tells the job."""
        if self._needs_proof(target):
            if not is_intact(target):
                raise _not_ours(target, "is not as crackfront writes it")
            if not shared:
                self._own_run(target, self._runs.get(self._provenance.command))

    def is_of_this_job(self) -> bool:
        """Whether the command's last run here was this job."""
        run = self._runs.get(self._provenance.command)
        return run is not None and self._is_same_job(run)

    def stale(self, written: Collection[str]) -> list[str]:
        """The other files of the command's last run. One that the user has edited, or that is an input, is theirs."""
        run = self._runs.get(self._provenance.command)
        names = [name for name in run["files"] if name not in written] if run else []
        # A record may have been edited, and must not reach beyond its folder.
        files = [self._folder / name for name in names if Path(name).name == name]
        files = [file for file in files if file.is_file() and not self._is_input(file)]
        stale = [file.name for file in files if run and self._is_unchanged(file.name, run)]
        for name in stale:
            self.check(name)
        return stale

    def record(self, key: str, digests: Mapping[str, str]) -> None:
        """Enter this job under `key`, as the writer of these files."""
        for run in self._runs.values():
            run["files"] = [name for name in run["files"] if name not in digests]
        outputs = {name: [digest] for name, digest in sorted(digests.items())}
        self._runs[key] = self._job | {"files": list(outputs), "outputs": outputs, "versions": versions()}

    def content(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, "runs": self._runs}

    def _needs_proof(self, target: Path) -> bool:
        self._refuse_input(target)
        if target.is_dir():
            raise InputError("is a folder", file=target, remedy="Choose another place with -o")
        return os.path.lexists(target) and not self._overwrite

    def _is_input(self, target: Path) -> bool:
        inputs = [path for path in self._provenance.digests if isinstance(path, Path)]
        return target.exists() and any(path.exists() and target.samefile(path) for path in inputs)

    def _refuse_input(self, target: Path) -> None:
        if self._is_input(target):
            raise InputError(
                "is an input of this run and would be overwritten", file=target, remedy="Choose another -o"
            )

    def _own_run(self, target: Path, run: Run | None) -> Run:
        """The `run` that wrote `target`, if that was this job."""
        if run is None:
            raise _not_ours(target, "crackfront has no record of writing it")
        if not self._is_same_job(run):
            files = [run["source"]] if self._provenance.from_case and run["source"] else run["inputs"]
            other = "other data or settings" if run.get("in_memory") else ", ".join(files) or "other data"
            raise _not_ours(target, f"holds the result of `{run['command']}` on {other}")
        return run

    def _is_same_job(self, run: Run) -> bool:
        by_data = "in_memory" in run  # the first release kept no record of such data
        settings = _as_known_then(self._job["settings"], run["settings"], self._provenance.chosen)
        job = self._job | {"settings": settings} if self._provenance.from_case else self._job
        return self._identity(run, by_data) == self._identity(job, by_data)

    def _identity(self, run: Run, by_data: bool) -> tuple[Any, ...]:
        """A case file, whatever it now says; or all the lab data and their sheet; or else the settings.

        Data in memory have no name that lasts, so they count by their digests.
        """
        in_memory = run.get("in_memory", [])
        files = set(run["inputs"]).difference(in_memory)
        data = sorted(str(run["inputs"][name]) for name in in_memory) if by_data else []
        if run["source"] is None and (self._provenance.from_case or not data):
            return run["command"], data, files, run["settings"]
        if self._provenance.from_case:
            return run["command"], data, run["source"]
        return run["command"], data, files, (run["settings"].get("read") or {}).get("sheet")

    def _is_unchanged(self, name: str, run: Run) -> bool:
        if run["outputs"]:
            return sha256(self._folder / name) in run["outputs"].get(name, ())
        # The first release kept no digests. It wrote the report last, so only a later file is known as edited.
        target, report = self._folder / name, self._folder / REPORT
        if REPORT in run["files"] and report.exists() and target.exists():
            return target.stat().st_mtime <= report.stat().st_mtime + _COPYING_TIME
        return True

    def _read(self) -> dict[str, Run]:
        if not self._path.exists():
            return {}
        try:
            content = json.loads(self._path.read_text(encoding="utf-8"))
            if content["format_version"] <= FORMAT_VERSION:
                return {key: _complete(key, run) for key, run in content["runs"].items()}
            problem = "was written by a newer crackfront"
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            problem = "is not a crackfront run record"
        if self._overwrite:
            return {}
        raise InputError(problem, file=self._path, remedy=_REMEDY)

    def _relative(self, path: Path | str | None) -> str | None:
        """Relative, so that a project folder can be moved as a whole. The name of data in memory stays."""
        if not isinstance(path, Path):
            return path
        try:
            return Path(os.path.relpath(path.resolve(), self._folder.resolve())).as_posix()
        except ValueError:  # another drive on Windows
            return path.resolve().as_posix()


def _as_known_then(settings: Any, stored: Any, chosen: Any) -> Any:
    """Without the keys that came after the `stored` settings were written, as long as they keep their defaults."""
    if isinstance(settings, dict) and isinstance(stored, dict):
        chosen = chosen or {}
        known = {key: value for key, value in settings.items() if key in stored or key in chosen}
        return {key: _as_known_then(value, stored.get(key), chosen.get(key)) for key, value in known.items()}
    if isinstance(settings, list) and isinstance(stored, list) and len(settings) == len(stored):
        return list(map(_as_known_then, settings, stored, chosen or [None] * len(settings)))
    return settings


def _not_ours(target: Path, reason: str) -> NotOursError:
    return NotOursError(f"exists, and {reason}", file=target, remedy=_REMEDY)


def _complete(key: str, run: Run) -> Run:
    tables = {name: dict(run.get(name, {})) for name in ("inputs", "settings", "outputs")}
    lists = {"files": list(run["files"])}
    if "in_memory" in run:
        lists["in_memory"] = [name for name in run["in_memory"] if name in tables["inputs"]]
    return {"command": key, "source": None} | run | tables | lists


def _holds(target: Path, content: bytes) -> bool:
    try:
        return target.stat().st_size == len(content) and target.read_bytes() == content
    except OSError:
        return False
