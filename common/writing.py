"""Writing files whole or not at all, with users' text kept as text."""

import json
import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crackfront.common.errors import InputError
from crackfront.common.names import readable

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")


@contextmanager
def write_errors(path: Path) -> Iterator[None]:
    """Report the system's refusals in the block as the fault of `path`."""
    try:
        yield
    except OSError as error:
        is_held = isinstance(error, PermissionError) and path.is_file()
        remedy = "Close it if another program has it open, or choose" if is_held else "Choose"
        raise InputError(
            f"cannot be written ({error.strerror or error})", file=path, remedy=f"{remedy} another place"
        ) from error


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """A scratch path beside `path`, which is gone after the block."""
    scratch = path.with_name(f".{os.getpid()}.{threading.get_ident()}.{path.name}")
    with write_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` once the block succeeds."""
    with drafting(path) as scratch:
        yield scratch
        scratch.replace(path)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_csv(path: Path, table: "pd.DataFrame") -> None:
    write_bytes(path, csv_bytes(table))


def csv_bytes(table: "pd.DataFrame") -> bytes:
    """UTF-8 CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = table.rename(columns=_as_text)
    for name in safe.columns:
        if safe[name].dtype.kind not in "biuf":
            safe[name] = safe[name].map(_as_text)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode()


def to_json(content: Any) -> str:
    """Strict JSON: numpy values become plain ones, and what is not finite becomes null."""
    return json.dumps(_plain(content), indent=2, allow_nan=False)


def number_text(value: float) -> str:
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def _as_text(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return readable(f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
