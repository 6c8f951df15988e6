"""The output folder: it never destroys an input or silently replaces another case's results."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from crackfront.common.errors import InputError
from crackfront.common.processes import launched_world, on_root
from crackfront.common.writing import to_json, write_csv, write_text
from crackfront.provenance import Provenance, versions

FORMAT_VERSION = 1
MANIFEST = "run.json"


def claim_folder(
    folder: Path | str, provenance: Provenance, names: Iterable[str], overwrite: bool = False
) -> Path:
    """Check that a job may write the files `names` in `folder`, record that in run.json, and return it.

    `names` lists all that the command can write. A file is replaced only if the same command wrote it for
    the same case file, or with `overwrite`; an input never is. Such files are removed now, so that a run
    that fails, or writes fewer, leaves none that describe older inputs.
    """
    folder, names = Path(folder), sorted(set(names))
    if folder.exists() and not folder.is_dir():
        raise InputError("is a file, not a folder", file=folder, remedy="Give -o a folder")
    for name in (*names, MANIFEST):
        refuse_input(folder / name, provenance)
    runs = _read_runs(folder / MANIFEST, overwrite)
    source = _relative(provenance.source, folder)
    earlier = runs.get(provenance.command, {})
    same_case = earlier.get("source") == source and (
        source is not None or earlier.get("settings") == json.loads(to_json(provenance.settings))
    )
    ours = earlier.get("files", []) if same_case else []
    for name in names:
        if (folder / name).exists() and name not in ours and not overwrite:
            raise InputError(
                f"exists, and {_owner(name, runs)}",
                file=folder / name,
                remedy="Choose another folder with -o, or pass --overwrite",
            )
    for run in runs.values():
        run["files"] = [name for name in run["files"] if name not in names]
    runs[provenance.command] = {
        "source": source,
        "files": names,
        "inputs": {_relative(path, folder): digest for path, digest in provenance.digests.items()},
        "settings": provenance.settings,
        "versions": versions(),
    }
    write_text(folder / MANIFEST, to_json({"format_version": FORMAT_VERSION, "runs": runs}) + "\n")
    for name in names:
        if (folder / name).is_file():
            (folder / name).unlink()
    return folder


def claim_on_root(
    folder: Path | str | None, provenance: Provenance, names: Iterable[str], overwrite: bool
) -> Path | None:
    """`claim_folder` once for all the ranks of mpiexec, if there is a folder."""
    return on_root(
        launched_world(),
        lambda: None if folder is None else claim_folder(folder, provenance, names, overwrite),
    )


def write_files(
    folder: Path | str, provenance: Provenance, files: Mapping[str, Any], overwrite: bool = False
) -> Path:
    """Claim `files` and report.html, and write each table as CSV and each dict as JSON. None is left out."""
    folder = claim_folder(folder, provenance, [*files, "report.html"], overwrite)
    for name, content in files.items():
        if isinstance(content, dict):
            write_text(folder / name, to_json(content) + "\n")
        elif content is not None:
            write_csv(folder / name, content)
    return folder


def refuse_input(target: Path, provenance: Provenance) -> None:
    if target.exists() and any(path.exists() and target.samefile(path) for path in provenance.digests):
        raise InputError(
            "is an input of this run and would be overwritten", file=target, remedy="Choose another -o"
        )


def _read_runs(manifest: Path, overwrite: bool) -> dict[str, Any]:
    if not manifest.exists():
        return {}
    try:
        content = json.loads(manifest.read_text(encoding="utf-8"))
        if content["format_version"] <= FORMAT_VERSION:
            return {name: run | {"files": list(run["files"])} for name, run in content["runs"].items()}
        problem = "was written by a newer crackfront"
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        problem = "is not a crackfront run record"
    if overwrite:
        return {}
    raise InputError(problem, file=manifest, remedy="Choose another folder with -o, or pass --overwrite")


def _owner(name: str, runs: dict[str, Any]) -> str:
    for command, run in runs.items():
        if name in run["files"]:
            return f"holds the result of `{command}` on {run.get('source') or 'other data'}"
    return "crackfront has no record of writing it"


def _relative(path: Path | None, folder: Path) -> str | None:
    """Relative, so that a project folder can be moved as a whole."""
    if path is None:
        return None
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # another drive on Windows
        return path.resolve().as_posix()
