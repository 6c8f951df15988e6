"""What a report says of its inputs."""

from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import pandas as pd

from crackfront.common.names import readable
from crackfront.provenance import Provenance
from crackfront.records.sources import InMemory


def files(provenance: Provenance) -> pd.DataFrame:
    named = [(readable(getattr(file, "name", file)), sha) for file, sha in provenance.digests.items()]
    return pd.DataFrame(named, columns=["input", "SHA-256"])


def all_settings(provenance: Provenance) -> dict[str, str]:
    return {name: readable(value) for name, value in _flatten(provenance.settings)}


def chosen_settings(provenance: Provenance) -> dict[str, str]:
    """The settings that differ from their defaults, with one entry for each table of the case."""
    tables: dict[str, Any] = {}
    for key, value in _as_written(provenance.chosen, provenance.settings).items():
        tables |= (
            {f"{key} {n}": item for n, item in enumerate(value, 1)} if _is_tables(value) else {key: value}
        )
    texts = {name: _in_one_line(table) for name, table in tables.items()}
    return {name: text for name, text in texts.items() if text}


def _as_written(chosen: Any, setting: Any) -> Any:
    """`chosen` with its files named as in the settings, but without any folder of this computer."""
    if isinstance(chosen, Mapping):
        known = setting if isinstance(setting, Mapping) else {}
        return {key: _as_written(item, known.get(key)) for key, item in chosen.items()}
    if isinstance(chosen, list | tuple):
        alike = isinstance(setting, list) and len(setting) == len(chosen)
        return [_as_written(item, setting[n] if alike else None) for n, item in enumerate(chosen)]
    if isinstance(chosen, Path | InMemory):
        written = setting if isinstance(setting, str) else chosen.name
        return readable(PurePosixPath(written).name if PureWindowsPath(written).anchor else written)
    return chosen


def _in_one_line(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(f"{name} = {_in_one_line(item)}" for name, item in _flatten(value))
    if isinstance(value, list):
        return f"[{', '.join(map(_in_one_line, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else "" if value is None else str(value)


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def _flatten(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{key}.")
        elif _is_tables(value):
            yield from _flatten({str(n): item for n, item in enumerate(value, 1)}, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value
