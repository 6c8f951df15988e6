"""Writing results. Every file that a command writes passes here, under a lock and the rule of `manifest`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crackfront.common.errors import InputError
from crackfront.common.locking import locked
from crackfront.common.processes import launched_world, on_root
from crackfront.common.writing import csv_bytes, drafting, to_json, write_bytes, write_errors
from crackfront.manifest import REPORT, Manifest
from crackfront.provenance import Provenance
from crackfront.records.sources import as_path

MANIFEST = "run.json"
# Single files go among the user's own, so their record is hidden.
EXPORTS = ".crackfront.json"
_PATIENCE = 120.0  # seconds, where writers take turns


@dataclass(frozen=True)
class Store:
    """Saved work that outlives a run: the files that match `pattern`, and how to tell that one is ours.

    Those of a `shared` store are named after their inputs, so that jobs cannot replace each other's.
    """

    pattern: str
    is_intact: Callable[[Path], bool]
    shared: bool = False


class Output:
    """A folder of results, to be written to while it is `claimed`."""

    def __init__(self, folder: Path | str, provenance: Provenance, overwrite: bool = False) -> None:
        self.folder = as_path(folder)
        self._provenance, self._overwrite = provenance, overwrite

    @contextmanager
    def claimed(
        self, names: Iterable[str], stores: Sequence[Store] = (), patience: float | None = None
    ) -> Iterator["Output"]:
        """Lock the folder, check that the job may write `names` and `stores`, and record that in run.json.

        `names` lists all that the command can write. Such files are removed now, so that a run that fails,
        or writes fewer, leaves none that describe older inputs.
        """
        folder, names = self.folder, sorted(set(names))
        for place in (folder, *((folder / store.pattern).parent for store in stores)):
            if place.exists() and not place.is_dir():
                raise InputError("is a file, not a folder", file=place, remedy="Give -o a folder")
        if patience is None:  # a script under mpiexec may write its result from every rank
            patience = 0.0 if launched_world() is None else _PATIENCE
        with locked(folder / ".crackfront.lock", patience):
            self._manifest = Manifest(folder / MANIFEST, self._provenance, self._overwrite)
            for name in names:
                self._manifest.check(name)
            stale = [folder / name for name in names]
            for store in stores:
                for file in folder.glob(store.pattern):
                    self._manifest.check_store(file, store.is_intact, store.shared)
                    if self._overwrite and not store.is_intact(file):
                        stale.append(file)
            for file in stale:
                with write_errors(file):
                    file.unlink(missing_ok=True)
            self._manifest.begin(self._provenance.command, names)
            yield self

    @contextmanager
    def claimed_on_root(self, names: Iterable[str], stores: Sequence[Store]) -> Iterator[None]:
        """`claimed` by the first of the ranks of mpiexec, which alone may then write."""
        with ExitStack() as stack:

            def claim() -> None:
                stack.enter_context(self.claimed(names, stores, patience=0.0))

            on_root(launched_world(), claim)
            yield

    def write(self, name: str, content: Any) -> None:
        """A table as CSV, a dict as JSON, bytes as they are, or whatever a function writes to the path it gets."""
        with drafting(self.folder / name) as draft:
            _write(draft, content)
            self._manifest.check(name)  # again, since a run may take hours
            self._manifest.replace(self._provenance.command, name, draft)


def write_files(
    folder: Path | str,
    provenance: Provenance,
    files: Mapping[str, Any],
    overwrite: bool = False,
    report: Callable[[Path], None] | None = None,
) -> Path:
    """Claim `files` and report.html, and write each as `Output.write` does. None is left out.

    `report` writes the report to the path it gets. One written afterwards has neither the lock nor a digest.
    """
    files = {**files, REPORT: report}
    with Output(folder, provenance, overwrite).claimed(files) as output:
        for name, content in files.items():
            if content is not None:
                output.write(name, content)
        if report is None:
            output._manifest.leave_unrecorded(provenance.command, REPORT)
    return output.folder


def check_export(path: Path, provenance: Provenance, overwrite: bool) -> None:
    """Refuse now what `export` would refuse after a long computation."""
    Manifest(path.parent / EXPORTS, provenance, overwrite).check(path.name)


def export(
    files: Mapping[Path, bytes], provenance: Provenance, overwrite: bool, *, record: bool = True
) -> None:
    """Write files that lie side by side, outside any folder of results: all, or none if one is refused.

    Without a `record`, a later run can tell them as its own only if it writes the very same.
    """
    (folder,) = {path.parent for path in files}
    with locked(folder / f"{EXPORTS}.lock", _PATIENCE):
        manifest = Manifest(folder / EXPORTS, provenance, overwrite)
        for path, content in files.items():
            manifest.check(path.name, content)
        for path, content in files.items():
            if record:
                manifest.begin(path.name, [path.name])
                with drafting(path) as draft:
                    draft.write_bytes(content)
                    manifest.replace(path.name, path.name, draft)
            else:
                write_bytes(path, content)


def _write(path: Path, content: Any) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
    elif isinstance(content, dict):
        path.write_bytes(f"{to_json(content)}\n".encode())
    elif callable(content):
        content(path)
    else:
        path.write_bytes(csv_bytes(content))
