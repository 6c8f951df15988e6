"""The keys of a case's table, described for the manual and for forms.

Types, defaults, choices and limits are the model's. The words are the docstring under each field:

    "[unit] What it is. Default: what happens without it."

A number needs its unit, or [-]. "Default:" is for a default that the model holds as None or as empty. A key that holds
a table may leave its words to the docstring of that table's class. The source is parsed only when this is called.
"""

import ast
import dataclasses
import inspect
import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeAliasType, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from crackfront.cases.creep_tests import CreepTestSection, GivenTest
from crackfront.cases.loading import Section
from crackfront.cases.specimen import CrackFront, GivenSizes, SpecimenSection
from crackfront.specimens.specimen import specimen_types

_KINDS = {
    float: "number",
    int: "whole number",
    bool: "true or false",
    str: "text",
    Path: "file",
    Any: "text or number",
}
_LIMITS = ("gt", "ge", "lt", "le", "min_length", "max_length")
_WORDS = re.compile(r"(?:\[(?P<unit>[^]]+)\] )?(?P<text>.*?)(?: Default: (?P<default>.*)\.)?")


@dataclasses.dataclass(frozen=True)
class Key:
    name: str
    within: tuple[str, ...]
    """What holds the values, from the outside in: "list", or "names" for a table of the user's own keys."""
    kinds: tuple[str, ...]
    """What a value may be, besides one of `choices` or a `table`."""
    choices: tuple[str, ...]
    table: type[Section] | None
    limits: dict[str, float]
    """Under pydantic's names. Those that depend on other keys are in the `description`."""
    required: bool
    default: Any
    """None if there is none, or if it is empty."""
    default_in_words: str
    unit: str
    """Empty if none is stated, and "-" for a pure number."""
    description: str


def describe_keys(model: type[Section]) -> list[Key]:
    """In the model's order. For the keys of a table within it, call this again on that key's `table`."""
    return [
        _key(field.alias or name, field, _docstrings(model).get(name, ""))
        for name, field in model.model_fields.items()
    ]


def describe_table(model: type[Section]) -> str:
    return " ".join((_owners(model)[0].__doc__ or "").split())


def _key(name: str, field: FieldInfo, docstring: str) -> Key:
    parts = [*field.metadata, *parts_of(field.annotation)]
    types = [part for part in parts if isinstance(part, type)]
    # A completed test requires what the user may leave to the record's header.
    tables = [GivenTest if each is CreepTestSection else each for each in types if issubclass(each, Section)]
    kinds = [_KINDS[each] for each in types if each in _KINDS]
    words = _WORDS.fullmatch(docstring or (describe_table(tables[0]) if tables else ""))
    assert words is not None
    default = None if field.is_required() or tables else field.get_default(call_default_factory=True)
    return Key(
        name=name,
        within=tuple("list" if each is list else "names" for each in types if each in (list, dict)),
        kinds=(*kinds, "nine readings") if get_args(CrackFront)[-1] in parts else tuple(kinds),
        choices=tuple(part for part in parts if isinstance(part, str)),
        table=tables[0] if tables else None,
        limits={limit: getattr(part, limit) for part in parts for limit in _LIMITS if hasattr(part, limit)},
        required=field.is_required(),
        default=None if default in ("", [], {}) else default,
        default_in_words=words["default"] or "",
        unit=words["unit"] or "",
        description=words["text"],
    )


def parts_of(annotation: Any) -> Iterator[Any]:
    """The containers, types, choices and constraints of an annotation, from the outside in."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if isinstance(annotation, TypeAliasType):
        yield from parts_of(annotation.__value__)
    elif isinstance(annotation, FieldInfo):
        yield from annotation.metadata
    elif origin in (list, dict):
        yield origin
        yield from parts_of(arguments[-1])
    elif origin in (Annotated, Literal, Union, UnionType):
        for argument in arguments:
            yield from parts_of(argument)
    elif annotation is not NoneType:
        yield annotation


def _owners(model: type[Section]) -> list[type]:
    """The classes whose source declares the model's keys. Each type of specimen declares its own."""
    if model in (SpecimenSection, GivenSizes):
        return [
            SpecimenSection.__mro__[1],
            *(base for kind in specimen_types().values() for base in kind.__mro__),
        ]
    return list(model.__mro__)


@cache
def _docstrings(model: type[Section]) -> dict[str, str]:
    found: dict[str, str] = {}
    for owner in _owners(model):
        if not owner.__module__.startswith("crackfront."):
            continue
        fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
        keys = {field.name: field.metadata.get("key", field.name) for field in fields}
        for statements in pairwise(ast.parse(inspect.getsource(owner)).body[0].body):  # type: ignore[attr-defined]
            match statements:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    found.setdefault(keys.get(name, name), " ".join(text.split()))
    return found
