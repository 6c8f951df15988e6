"""Writing results. Every file that a command writes passes here, under a lock and the rule of `manifest`.

A run's files appear together, in one `transaction`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crackfront.common.errors import InputError
from crackfront.common.machine.locking import locked
from crackfront.common.machine.processes import is_launched, launched_world, on_root
from crackfront.common.writing import csv_bytes, to_json, write_errors
from crackfront.manifest import REPORT, Manifest
from crackfront.provenance import Provenance, sha256
from crackfront.records.sources import as_path
from crackfront.transaction import transaction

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
        """Lock the folder, and refuse now if the job may not write `names` and `stores`.

        What the block writes is published at its end. Until then, and if it fails, the earlier results stay whole.
        """
        folder = self.folder
        for place in (folder, *((folder / store.pattern).parent for store in stores)):
            if place.exists() and not place.is_dir():
                raise InputError("is a file, not a folder", file=place, remedy="Give -o a folder")
        if patience is None:  # a script under mpiexec may write its result from every rank
            patience = _PATIENCE if is_launched() else 0.0
        with (
            locked(folder / ".crackfront.lock", patience),
            transaction(folder / ".crackfront.tmp") as self._changes,
        ):
            self._manifest = Manifest(folder / MANIFEST, self._provenance, self._overwrite)
            self._written: dict[str, str] = {}
            for name in sorted(names):
                self._manifest.check(name)
            self._claim_stores(stores)
            yield self
            self.publish()

    @contextmanager
    def claimed_on_root(self, names: Iterable[str], stores: Sequence[Store]) -> Iterator[None]:
        """`claimed` by the first of the ranks of mpiexec, which alone may then write."""
        with ExitStack() as stack:

            def claim() -> None:
                stack.enter_context(self.claimed(names, stores, patience=0.0))

            on_root(launched_world(), claim)
            yield
            on_root(launched_world(), self.publish)  # so that every rank hears of a failure

    def write(self, name: str, content: Any) -> None:
        """A table as CSV, a dict as JSON, bytes as they are, or whatever a function writes to the path it gets."""
        with self._changes.drafting(name) as draft:
            _write(draft, content)

    def publish(self) -> None:
        """Let all that was written so far take the place of this command's earlier results."""
        if self._changes.drafts:
            self._commit()

    def _claim_stores(self, stores: Sequence[Store]) -> None:
        files = [(file, store) for store in stores for file in self.folder.glob(store.pattern)]
        for file, store in files:
            self._manifest.check_store(file, store.is_intact, store.shared)
        for file, store in files:
            if self._overwrite and not store.is_intact(file):
                with write_errors(file):
                    file.unlink()
        if stores and not self._manifest.is_of_this_job():
            self._commit()  # a run that is cut off must know its saved work as its own

    def _commit(self) -> None:
        """Whatever the earlier run wrote and this one has not is stale, so no command lists its optional files."""
        for name in self._changes.drafts:
            self._manifest.check(name)  # again, since a run may take hours
        self._written |= {name: sha256(draft) for name, draft in self._changes.drafts.items()}
        stale = self._manifest.stale(self._written)
        self._manifest.record(self._provenance.command, self._written)
        self.write(MANIFEST, self._manifest.content())
        self._changes.commit(stale)


def write_files(
    folder: Path | str,
    provenance: Provenance,
    files: Mapping[str, Any],
    overwrite: bool = False,
    report: Callable[[Path], object] | None = None,
) -> Path:
    """Write `files`, each as `Output.write` does, and report.html by `report`. None is left out."""
    files = {name: content for name, content in {**files, REPORT: report}.items() if content is not None}
    with Output(folder, provenance, overwrite).claimed(files) as output:
        for name, content in files.items():
            output.write(name, content)
    return output.folder


def check_export(path: Path, provenance: Provenance, overwrite: bool) -> None:
    """Refuse now what `export` would refuse after a long computation."""
    Manifest(path.parent / EXPORTS, provenance, overwrite).check(path.name)


def export(
    files: Mapping[Path, bytes], provenance: Provenance, overwrite: bool, *, record: bool = True
) -> None:
    """Write files that lie side by side, outside any folder of results: all, or none if one is refused or fails.

    Without a `record`, a later run can tell them as its own only if it writes the very same.
    """
    (folder,) = {path.parent for path in files}
    with locked(folder / f"{EXPORTS}.lock", _PATIENCE), transaction(folder / f"{EXPORTS}.tmp") as changes:
        manifest = Manifest(folder / EXPORTS, provenance, overwrite)
        for path, content in files.items():
            manifest.check(path.name, content)
        for path, content in files.items():
            with changes.drafting(path.name) as draft:
                draft.write_bytes(content)
            manifest.record(path.name, {path.name: sha256(draft)})
        if record:
            with changes.drafting(EXPORTS) as draft:
                _write(draft, manifest.content())
        changes.commit()


def _write(path: Path, content: Any) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
    elif isinstance(content, dict):
        path.write_bytes(f"{to_json(content)}\n".encode())
    elif callable(content):
        content(path)
    else:
        path.write_bytes(csv_bytes(content))
