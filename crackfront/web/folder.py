"""The one folder that the page may read and write."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any

from crackfront.common.errors import InputError
from crackfront.common.names import on_disk_as, readable
from crackfront.output import MANIFEST

CASE, RESULTS = "case.toml", "results"
MOST_BYTES = 256 * 10**6
MOST_FILES = 200
# A folder, a drive or a device on any system, a hidden file, or a name that Windows would shorten.
_NO_PLAIN_NAME = re.compile(
    r"[/\\:\0-\x1f\x7f]|^[.~ ]|[. ]$|^$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE
)


class ExistsError(InputError):
    """Something would be replaced, so the user must be asked."""


@dataclass(frozen=True)
class Folder:
    """`root` is resolved."""

    root: Path

    @property
    def case(self) -> Path:
        return self.inside(CASE)

    def inside(self, name: str, place: str = "") -> Path:
        """The file that a case would mean by this name, unless it lies outside, also by a link."""
        with suppress(OSError, ValueError, RuntimeError):
            path = self.root / Path(name.replace("\\", "/")).expanduser()
            # By its spelling first, since even a look at a network path would reach out.
            if Path(os.path.normpath(path)).is_relative_to(self.root):
                path = on_disk_as(path)
                if path.resolve().is_relative_to(self.root):
                    return path
        raise InputError(
            f"{name} lies outside the page's folder",
            place=place,
            remedy="Drop the file on the page, and give its name alone",
        )

    def results(self, command: str) -> Path:
        return self.inside(f"{RESULTS}/{command}")

    def names(self) -> list[str]:
        """The user's files, as a case would name them. One more than MOST_FILES shows that there are too many."""
        return list(islice(self._walk(), MOST_FILES + 1))

    def _walk(self) -> Iterator[str]:
        for folder, folders, names in self.root.walk():
            folders[:] = sorted(
                name for name in folders if name[0] != "." and folder / name != self.root / RESULTS
            )
            for name in sorted(set(names) - _results_in(folder)):
                path = folder / name
                is_ours = name[0] == "." or path.suffix == ".toml"
                if not is_ours and path.resolve().is_relative_to(self.root) and path.is_file():
                    yield readable(path.relative_to(self.root).as_posix())

    def stamp(self, name: str) -> tuple[int, int] | None:
        """What changes when the file does."""
        with suppress(OSError):
            status = self.inside(name).stat()
            return status.st_mtime_ns, status.st_size
        return None

    def receive(self, name: str, content: IO[bytes], *, replace: bool) -> None:
        if _NO_PLAIN_NAME.search(name) or len(name.encode()) > 200 or name.lower() in (RESULTS, MANIFEST):
            raise InputError("cannot be the name of a file here", file=name, remedy="Rename the file")
        path = self.root / name
        with self.drafting(path) as draft:
            with draft.open("wb") as stream:
                shutil.copyfileobj(content, stream)
            if os.path.lexists(path) and not replace:
                raise ExistsError("is in the folder already", file=name)

    @contextmanager
    def drafting(self, path: Path) -> Iterator[Path]:
        """A file to write, which takes the place of `path` whole, or not at all. A link there is not followed."""
        with tempfile.TemporaryDirectory(prefix=".", dir=self.root) as scratch:
            yield (draft := Path(scratch, "draft"))
            draft.replace(path)

    def told(self, error: InputError) -> dict[str, Any]:
        """An error for the page. Only one in the case has a `place`, which is that of a field."""
        in_case = error.file is None or Path(str(error.file)) == self.root / CASE
        bare = InputError(error.problem, remedy=error.remedy)
        texts = {"text": str(error), "short": str(bare)}
        shown = {key: text.replace(f"{self.root}{os.sep}", "") for key, text in texts.items()}
        return shown | {"place": error.place if in_case else ""}


def _results_in(folder: Path) -> set[str]:
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        runs = json.loads((folder / MANIFEST).read_bytes())["runs"].values()
        return {MANIFEST, *(name for run in runs for name in run["files"])}
    return set()
