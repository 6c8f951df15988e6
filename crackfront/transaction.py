"""Changing several files of a folder together: all of them, or none.

The new files are finished in a hidden room, and the old ones are kept there, before any is touched. A journal lasts
from the first change to the last. Whoever finds one undoes its changes, be it the run that failed or the next one.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crackfront.common.writing import write_errors, write_text
from crackfront.provenance import sha256


class Transaction:
    """Made by `transaction`."""

    def __init__(self, room: Path) -> None:
        self._folder, self._room = room.parent, room
        self._new, self._old, self._journal = room / "new", room / "old", room / "journal.json"
        self.drafts: dict[str, Path] = {}

    @contextmanager
    def drafting(self, name: str) -> Iterator[Path]:
        """The path at which to write the next version of `name`."""
        with write_errors(self._folder / name):
            self._new.mkdir(parents=True, exist_ok=True)
            yield self._new / name
        self.drafts[name] = self._new / name

    def commit(self, removed: Iterable[str] = ()) -> None:
        """Put the drafts in place, and take the `removed` files away."""
        changes = dict.fromkeys(removed, "") | {name: sha256(draft) for name, draft in self.drafts.items()}
        for name in changes:
            with write_errors(self._folder / name):
                self._keep(name)
        write_text(self._journal, json.dumps(changes))
        for name, digest in changes.items():
            with write_errors(target := self._folder / name):
                self.drafts[name].replace(target) if digest else target.unlink(missing_ok=True)
        with write_errors(self._folder):
            self._journal.unlink()
        self.abandon()

    def abandon(self) -> None:
        """Undo an unfinished commit, and drop the drafts. A file that the user has changed since then stays."""
        changes = json.loads(self._journal.read_bytes()) if self._journal.exists() else {}
        for name, digest in changes.items():
            target, kept = self._folder / name, self._old / name
            was_replaced = digest and not (self._new / name).exists() and sha256(target) == digest
            with write_errors(target):
                if os.path.lexists(kept) and (was_replaced or not os.path.lexists(target)):
                    self._restore(name)
                elif was_replaced:
                    target.unlink()
        with suppress(OSError):  # what stays is removed by the next run
            self._journal.unlink(missing_ok=True)
            shutil.rmtree(self._room, ignore_errors=True)
        self.drafts = {}

    def _keep(self, name: str) -> None:
        if os.path.lexists(self._folder / name):
            self._old.mkdir(parents=True, exist_ok=True)
            # One may be left, since Windows cannot remove a link to a file that is held open.
            (self._old / name).unlink(missing_ok=True)
            _duplicate(self._folder / name, self._old / name)

    def _restore(self, name: str) -> None:
        """By a duplicate, so that undoing may itself be cut short and done again."""
        scratch = self._room / "restored"
        scratch.unlink(missing_ok=True)
        _duplicate(self._old / name, scratch)
        scratch.replace(self._folder / name)


@contextmanager
def transaction(room: Path) -> Iterator[Transaction]:
    """For the folder that holds `room`, under a lock. What the block does not commit is dropped."""
    changes = Transaction(room)
    changes.abandon()
    try:
        yield changes
    finally:
        changes.abandon()


def _duplicate(file: Path, copy: Path) -> None:
    try:
        os.link(file, copy, follow_symlinks=False)
    except (OSError, NotImplementedError):  # a memory stick or a network drive may have no links
        shutil.copy2(file, copy, follow_symlinks=False)
