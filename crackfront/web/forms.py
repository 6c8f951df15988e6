"""The forms, as the case's own models describe them."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from crackfront.cases.loading import Section
from crackfront.reference.keys import describe_keys
from crackfront.web.insides import CASES


@cache
def forms() -> dict[str, Any]:
    """Each key at the top of a case, by its name. Where commands share a table, the form is that of the first."""
    return {key["name"]: key for model in reversed(CASES.values()) for key in _described(model)}


@cache
def file_keys() -> frozenset[str]:
    """The names of the keys, at any depth, whose texts are paths."""

    def among(keys: list[dict[str, Any]]) -> Iterator[str]:
        for key in keys:
            # A file's name alone may stand for a table whose first key is `file`.
            if "file" in key["kinds"] or (key["keys"] and key["keys"][0]["name"] == "file"):
                yield key["name"]
            yield from among(key["keys"])

    return frozenset(among(list(forms().values())))


def _described(model: type[Section]) -> list[dict[str, Any]]:
    return [
        {name: value for name, value in vars(key).items() if name != "table"}
        | {"keys": _described(key.table) if key.table else []}
        for key in describe_keys(model)
    ]
