"""`crackfront example`: a case to start from."""

from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

from crackfront.common.errors import InputError, suggest
from crackfront.manifest import NotOursError
from crackfront.output import export
from crackfront.provenance import Provenance
from crackfront.records.sources import as_path


def example_names() -> list[str]:
    return sorted(_examples())


def example(name: str = "study", folder: Path | str | None = None, *, overwrite: bool = False) -> Path:
    """Copy an example's files into `folder`, by default one of the same name, and return the folder."""
    examples = _examples()
    if not isinstance(name, str) or name not in examples:
        raise InputError(
            f"there is no example '{name}'",
            remedy=f"{suggest(str(name), examples).rstrip('?.')}; -o names the folder",
        )
    folder = as_path(name if folder is None else folder)
    files = {folder / file.name: file.read_bytes() for file in examples[name].iterdir() if file.is_file()}
    try:
        export(files, Provenance("example", None), overwrite, record=False)
    except NotOursError as error:
        raise InputError(
            "exists, and differs from the example", file=error.file, remedy=error.remedy
        ) from None
    return folder


def _examples() -> dict[str, Traversable]:
    entries = resources.files("crackfront.examples").iterdir()
    return {entry.name: entry for entry in entries if entry.is_dir() and not entry.name.startswith("_")}
