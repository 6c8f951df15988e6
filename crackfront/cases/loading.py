"""Reading a case file into a checked model, with errors that name the key and a remedy."""

import os
import typing
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated, Any, Self

import pydantic

from crackfront.common.errors import InputError, blame, suggest
from crackfront.provenance import Provenance
from crackfront.records.toml_text import read_toml

FORMAT_VERSION = 1

CaseSource = Path | str | Mapping[str, Any]
"""A case file, or its tables as a dict whose paths are relative to the working folder."""


class Section(pydantic.BaseModel):
    """One table of a case file. Unknown keys are refused, and so are text or booleans given for numbers."""

    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _in_any_letter_case(cls, table: Any) -> Any:
        """Keys and choices as people type them: "Plane strain" is plane_strain."""
        if not isinstance(table, dict):
            return table
        table = _respelt_keys(table, cls.model_fields)
        for key in table.keys() & cls.model_fields.keys():
            table[key] = _respelt(table[key], _choices_in(cls.model_fields[key].annotation))
        return table


class BuiltSection(Section):
    """A table that is checked by building what it describes."""

    @pydantic.model_validator(mode="after")
    def _is_possible(self) -> Self:
        self.build()  # type: ignore[attr-defined]
        return self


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


def _existing_file(name: Any, info: pydantic.ValidationInfo) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"{name!r} is not a file name", remedy="Write the name in quotes")
    folder = (info.context or {}).get("folder", Path())
    path = folder / Path(str(name).replace("\\", "/")).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder", remedy="Give a file")
    if not path.is_file():
        neighbours = [file.name for file in path.parent.glob("*") if file.is_file()]
        hint = suggest(path.name, neighbours)
        remedy = hint if hint.endswith("?") else "Paths are relative to the case file"
        raise InputError(f"there is no file {path}", remedy=remedy)
    return path


InputFile = Annotated[Path, pydantic.BeforeValidator(_existing_file)]
Positive = Annotated[float, pydantic.Field(gt=0)]

# One file can serve several commands, so each passes over the tables that only the others read.
_TABLES = {"specimen", "material", "analysis", "mesh", "study", "test", "ccg", "fcg", "residual_stress"}


class Case(Section):
    """A whole case file. Each command derives the model of the tables it reads."""

    format_version: int = FORMAT_VERSION
    title: str = ""
    _file: Path | None = pydantic.PrivateAttr(default=None)

    @classmethod
    def load(cls, source: CaseSource) -> Self:
        file = None if isinstance(source, Mapping) else Path(source)
        content = _respelt_keys(_plain(source) if file is None else read_toml(file), _TABLES)
        version = content.get("format_version", FORMAT_VERSION)
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"format_version {version} is newer than this crackfront", file=file, remedy="Upgrade it"
            )
        ours = {key: value for key, value in content.items() if key in cls.model_fields or key not in _TABLES}
        try:
            case = cls.model_validate(ours, context={"folder": file.parent if file else Path()})
        except pydantic.ValidationError as error:
            raise _explain(error, cls).located(file) from None
        case._file = file
        return case

    def blame(self, place: str = "") -> AbstractContextManager[None]:
        """Name this file, and `place`, in any InputError of the block that names no file yet."""
        return blame(self._file, place)

    def provenance(self, command: str) -> Provenance:
        settings = self.model_dump()
        files = tuple(_paths(settings))
        folder = self._file.parent if self._file else Path()
        return Provenance(command, self._file, files, _plain(settings, folder), from_case=True)


def _plain(value: Any, folder: Path | None = None) -> Any:
    """Tuples and numpy values as the types TOML gives; paths as they were written, given their `folder`."""
    if isinstance(value, Mapping):
        return {key: _plain(item, folder) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, folder) for item in value]
    if isinstance(value, Path) and folder is not None:
        return (value.relative_to(folder) if value.is_relative_to(folder) else value).as_posix()
    return value.tolist() if hasattr(value, "tolist") else value


def _paths(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _paths(item)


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
        if home is not None and home is not section and key in home.model_fields:
            return f"Move it to [{name}]"
    return suggest(key, set(section.model_fields) | (_TABLES if section is model else set()))


def _section_in(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_section_in, typing.get_args(annotation))), None)
