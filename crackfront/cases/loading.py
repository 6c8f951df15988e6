"""Reading a case file into a checked model, with errors that name the key and a remedy."""

import os
import typing
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import asdict
from pathlib import Path
from typing import IO, Annotated, Any, ClassVar, Self

import pydantic

from crackfront.cases.marks import refuse_marks
from crackfront.common.errors import InputError, blame, described, suggest
from crackfront.common.names import on_disk_as
from crackfront.provenance import Provenance
from crackfront.records.formats.toml_text import read_toml
from crackfront.records.options import ReadOptions
from crackfront.records.sources import InMemory, Source, as_path, as_source, is_open_file, is_table, on_disk

FORMAT_VERSION = 1

CaseSource = Path | str | Mapping[str, Any] | IO[Any] | InMemory
"""A case file, by name or open; or its tables as a dict whose paths are relative to the working folder."""


class Section(pydantic.BaseModel):
    """One table of a case file. Unknown keys are refused, and so are text or booleans given for numbers."""

    model_config = pydantic.ConfigDict(
        defer_build=True,
        extra="forbid",
        frozen=True,
        strict=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _in_any_letter_case(cls, table: Any) -> Any:
        """Keys and choices as people type them: "Plane strain" is plane_strain."""
        if not isinstance(table, dict):
            return table
        table = _respelt_keys(table, keys_of(cls))
        for key in table.keys() & cls.model_fields.keys():
            table[key] = _respelt(table[key], _choices_in(cls.model_fields[key].annotation))
        return table


class BuiltSection(Section):
    """A table that is checked by building what it describes."""

    @pydantic.model_validator(mode="after")
    def _is_possible(self) -> Self:
        self.build()  # type: ignore[attr-defined]
        return self


def keys_of(model: type[Section]) -> list[str]:
    """As a case spells them, which may be a word that Python keeps for itself."""
    return [field.alias or name for name, field in model.model_fields.items()]


def _respelt(word: Any, known: Iterable[str]) -> Any:
    if not isinstance(word, str) or word in known:
        return word
    typed = word.strip().lower().replace(" ", "_").replace("-", "_")
    return next((name for name in known if name.lower().replace("-", "_") == typed), word)


def _respelt_keys(table: dict[str, Any], known: Iterable[str]) -> dict[str, Any]:
    respelt = {_respelt(key, known): value for key, value in table.items()}
    return respelt if len(respelt) == len(table) else dict(table)  # two spellings of a key: one is refused


def _choices_in(annotation: Any) -> list[str]:
    arguments = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Literal:
        return [choice for choice in arguments if isinstance(choice, str)]
    return [choice for argument in arguments for choice in _choices_in(argument)]


def _existing_file(name: Any, info: pydantic.ValidationInfo) -> Source:
    if isinstance(name, InMemory):
        return name
    if not isinstance(name, str | os.PathLike):
        raise InputError(
            f"{described(name)} is not a file name",
            remedy="Write the name in quotes. In Python, an open file, a DataFrame or a dict of arrays will do too",
        )
    folder = (info.context or {}).get("folder", Path())
    path = on_disk_as(folder / Path(str(as_path(name)).replace("\\", "/")).expanduser())
    if path.is_dir():
        raise InputError(f"{path} is a folder", remedy="Give a file")
    if not path.is_file():
        neighbours = [file.name for file in path.parent.glob("*") if file.is_file()]
        hint = suggest(path.name, neighbours)
        remedy = hint if hint.endswith("?") else "Paths are relative to the case file"
        raise InputError(f"there is no file {path}", remedy=remedy)
    return path


InputFile = Annotated[Path | InMemory, pydantic.BeforeValidator(_existing_file)]
Positive = Annotated[float, pydantic.Field(gt=0)]

# One file can serve several commands, so each passes over the tables that only the others read.
_TABLES = {"specimen", "material", "analysis", "mesh", "study", "test", "ccg", "fcg", "residual_stress"}
_TABLES |= {"growth", "predict", "report", "uncertainty", "measured", "layer"}


class Case(Section):
    """A whole case file. Each command derives the model of the tables it reads."""

    format_version: int = FORMAT_VERSION
    """[-] The version of the case format. A case of a newer format than this crackfront knows is refused."""
    title: str = ""
    """A title for the report."""
    takes_layers: ClassVar[bool] = False
    _file: Source | None = pydantic.PrivateAttr(default=None)

    @classmethod
    def keep(cls, source: object) -> Source | dict[str, Any]:
        """The case with all that is in memory copied, to be loaded now or later."""
        if isinstance(source, Mapping):
            return dict(_copied(source, cls, ""))
        if is_open_file(source) or isinstance(source, InMemory):
            return as_source(source, "case")
        return as_path(source, "Give a case: the name of a TOML file, an open one, or its tables as a dict")

    @classmethod
    def load(cls, source: CaseSource) -> Self:
        kept = cls.keep(source)
        file, tables = (None, kept) if isinstance(kept, dict) else (kept, read_toml(kept))
        content = _respelt_keys(tables, _TABLES)
        version = content.get("format_version", FORMAT_VERSION)
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"format_version {version} is newer than this crackfront", file=file, remedy="Upgrade it"
            )
        if content.get("layer") and not cls.takes_layers:
            raise InputError(
                "this command is for one metal, and cannot take layers",
                file=file,
                place="layer",
                remedy="Use `solve`, `mesh`, `ccg` or `predict`, or remove [[layer]]",
            )
        ours = {key: value for key, value in content.items() if key in cls.model_fields or key not in _TABLES}
        if file is not None:
            refuse_marks(ours, file)
        try:
            case = cls.model_validate(ours, context={"folder": _folder(file)})
        except pydantic.ValidationError as error:
            raise _explain(error, cls).located(file) from None
        case._file = file
        return case

    def blame(self, place: str = "") -> AbstractContextManager[None]:
        """Name this file, and `place`, in any InputError of the block that names no file yet."""
        return blame(self._file, place)

    def settings(self, *, exclude_defaults: bool = False) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=exclude_defaults, by_alias=True)

    def provenance(self, command: str) -> Provenance:
        settings = self.settings()
        files = tuple(_inputs(settings))
        folder = _folder(self._file)
        chosen = self.settings(exclude_defaults=True)
        return Provenance(command, self._file, files, _plain(settings, folder), from_case=True, chosen=chosen)


def _folder(file: Source | None) -> Path:
    """What the paths in a case are relative to."""
    path = on_disk(file)
    return path.parent if path else Path()


def _copied(value: Any, annotation: Any, place: str) -> Any:
    """A case's value in the types that TOML gives, but with data in memory where its key takes a file."""
    if _takes_file(annotation):
        return as_source(value, place) if is_table(value) or is_open_file(value) else value
    if isinstance(value, ReadOptions):
        value = asdict(value)
    if isinstance(value, Mapping):
        return {
            key: _copied(item, _annotation_of(key, annotation), f"{place}.{key}".lstrip("."))
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [_copied(item, annotation, f"{place}[{number}]") for number, item in enumerate(value, 1)]
    return value.tolist() if hasattr(value, "tolist") and not is_table(value) else value


def _takes_file(annotation: Any) -> bool:
    return annotation is InMemory or any(map(_takes_file, typing.get_args(annotation)))


def _annotation_of(key: Any, table: Any) -> Any:
    """That of a key in a table so annotated; None if it has no such key."""
    if isinstance(table, type) and issubclass(table, Section):
        field = table.model_fields.get(_respelt(key, table.model_fields))
        return field and field.annotation
    if typing.get_origin(table) is dict:
        return typing.get_args(table)[1]
    return next(filter(None, (_annotation_of(key, part) for part in typing.get_args(table))), None)


def _plain(value: Any, folder: Path) -> Any:
    """Settings for the record: paths as they were written, and data in memory by their name."""
    if isinstance(value, Mapping):
        return {key: _plain(item, folder) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, folder) for item in value]
    if isinstance(value, InMemory):
        value = value.path or value.name
    if isinstance(value, Path):
        return (value.relative_to(folder) if value.is_relative_to(folder) else value).as_posix()
    return value


def _inputs(value: Any) -> Iterator[Source]:
    if isinstance(value, Path | InMemory):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _inputs(item)


def _explain(failure: pydantic.ValidationError, model: type[Section]) -> InputError:
    # A misspelt key is also reported as a missing one; the misspelling is the cause.
    error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    location, context = error["loc"], error.get("ctx", {})
    place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)[1:]
    if isinstance(cause := context.get("error"), InputError):
        if cause.file is not None:
            return cause
        return InputError(cause.problem, place=cause.place or place, remedy=cause.remedy)
    key, given = str(location[-1]) if location else "", error["input"]
    if error["type"] == "extra_forbidden":
        return InputError("unknown key", place=place, remedy=_key_remedy(model, location))
    if error["type"] == "missing":
        return InputError("is missing", place=place, remedy=f"Add {key} to the case file")
    if error["type"] == "literal_error":
        choices = [word.strip("' ") for word in context["expected"].replace(" or ", ",").split(",")]
        return InputError(f"{given!r} is not known", place=place, remedy=suggest(str(given), choices))
    remedy = "Give a table of keys" if error["type"] == "model_type" else error["msg"]
    return InputError(f"cannot be {given!r}", place=place, remedy=remedy.replace("Input should", "It must"))


def _key_remedy(model: type[Section], location: tuple[int | str, ...]) -> str:
    key, section = str(location[-1]), model
    for part in location[:-1]:
        if part in section.model_fields:
            section = _section_in(section.model_fields[str(part)].annotation) or section
    for name, field in model.model_fields.items():
        home = _section_in(field.annotation)
        if home is not None and home is not section and name != "layer" and key in keys_of(home):
            return f"Move it to [{name}]"
    return suggest(key, set(keys_of(section)) | (_TABLES if section is model else set()))


def _section_in(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_section_in, typing.get_args(annotation))), None)
