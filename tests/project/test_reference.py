"""The reference pages are current, and what they are written from agrees with the code."""

import json
import re
import runpy
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

import crackfront
from crackfront.cases.creep_tests import CcgSection, GivenTest
from crackfront.cases.loading import _TABLES, Case
from crackfront.cases.specimen import GivenSizes, SpecimenSection
from crackfront.meshing.density import PRESETS
from crackfront.reference import catalogue
from crackfront.reference.keys import describe_keys, describe_table

ROOT = Path(__file__).parents[2]
WRITER = runpy.run_path(str(ROOT / "scripts/write_reference.py"))
FILES = [(command, file) for file in catalogue("columns")["files"] for command in file["commands"]]


def keys_below(model):
    for key in describe_keys(model):
        yield model, key
        yield from keys_below(key.table) if key.table else ()


def keys_of(model):
    return {key.name: key for key in describe_keys(model)}


KEYS = [pair for case in WRITER["CASES"].values() for pair in keys_below(case)]


def test_pages_are_current():
    pages = WRITER["pages"]()
    stale = [name for name in pages if (WRITER["FOLDER"] / name).read_text(encoding="utf-8") != pages[name]]
    assert stale == [], "run `make reference`"


def test_every_case_and_table_is_in_the_reference():
    def below(model):
        return [each for child in model.__subclasses__() for each in (child, *below(child))]

    cases = WRITER["CASES"].values()
    ours = [model for model in below(Case) if model.__module__.startswith("crackfront.")]
    assert [model for model in ours if not any(issubclass(case, model) for case in cases)] == []
    assert {key.name for case in cases for key in describe_keys(case) if key.table} == _TABLES


def test_every_key_and_table_is_described():
    assert {(model.__name__, key.name) for model, key in KEYS if not key.description.endswith(".")} == set()
    assert {key.table for _, key in KEYS if key.table and not describe_table(key.table)} == set()


def test_every_key_has_a_type_and_every_number_a_unit():
    assert [key.name for _, key in KEYS if not (key.kinds or key.choices or key.table)] == []
    assert [key.name for _, key in KEYS if {"number", "whole number"} & set(key.kinds) and not key.unit] == []


def test_no_default_of_a_model_is_repeated_in_words():
    assert [key.name for _, key in KEYS if key.default is not None and key.default_in_words] == []


def test_the_presets_are_as_described():
    mesh = keys_of(keys_of(WRITER["CASES"]["solve"])["mesh"].table)
    for name in ("wedges", "rings", "outer_rings", "tip_size", "layers"):
        values = [getattr(PRESETS[density], name) for density in mesh["density"].choices]
        assert mesh[name].default_in_words.startswith("{}, {} or {},".format(*values))


def test_a_key_is_described_as_a_form_needs_it():
    steps, eta = keys_of(CcgSection)["growing_steps"], keys_of(CcgSection)["eta"]
    assert (steps.kinds, steps.default, steps.limits) == (("whole number",), 2, {"ge": 1, "le": 100})
    assert (eta.kinds, eta.choices, eta.default) == (("number",), ("computed",), None)
    test = keys_of(GivenTest)
    assert (test["record"].kinds, test["record"].required) == (("file",), True)
    assert (test["load"].unit, test["load"].description) == ("N", "The test load.")
    assert (test["load"].required, test["load"].default_in_words) == (False, "from the record's header")
    assert (test["exclude"].within, test["details"].within) == (("list", "list"), ("names",))
    assert keys_of(WRITER["CASES"]["ccg"])["test"].table is GivenTest
    for model in (SpecimenSection, GivenSizes):
        assert keys_of(model)["crack_length"].kinds == ("number", "nine readings")
        assert "supports" in keys_of(model)["span"].description


@cache
def written():
    """By command and file, the columns or keys of real runs. test_interface.py holds that listing to the runs."""
    found = defaultdict(set)
    for entry in json.loads((ROOT / "tests/project/interface.json").read_text())["results"]:
        if match := re.fullmatch(r"(\w+): (\w+\.\w+)(?:(?:: |\.)(.+))?", entry):
            found[match[1].replace("_", "-"), match[2]] |= {match[3]} - {None}
    with tempfile.TemporaryDirectory() as scratch:  # these write their JSON to no file
        lcf, lives = (crackfront.example(name, Path(scratch, name)) for name in ("lcf", "creep-fatigue"))
        results = {
            "lcf": crackfront.lcf(lcf / "synthetic_hold.csv"),
            "lcf-series": crackfront.lcf_series([lcf / f"synthetic_{name}.csv" for name in ("low", "high")]),
            "creep-fatigue": crackfront.creep_fatigue(lives / "synthetic_tests.csv"),
        }
    return dict(found) | {(command, "--json"): set(result.to_dict()) for command, result in results.items()}


@cache
def source():
    return "".join(
        path.read_text(encoding="utf-8")
        for package in ROOT.glob("*/__init__.py")
        for path in package.parent.rglob("*.py")
    )


def fits(pattern, name):
    return re.fullmatch(re.sub(r"<\w+>", r"\\w+", re.escape(pattern)), name)


def names_in(file):
    return [name for names in file.get("columns", ()) for name in names.split(", ")]


def test_every_file_column_and_key_that_is_written_is_explained():
    missing = []
    for (command, name), columns in written().items():
        own = [file for each, file in FILES if each == command]
        file = next((file for file in own if fits(file["name"], name)), None)
        if file is None:
            missing.append((command, name))
            continue
        # A key within a key may be named in the text, or be a column of a table whose rows it repeats.
        words = {part for each in own for column in names_in(each) for part in column.split(".")}
        words |= set(re.findall(r"`(\w+)`", str(file))) | {key.name for _, key in KEYS if "_" in key.name}
        for column in columns:
            is_inner = "." in column and column.split(".")[-1] in words
            if not (is_inner or any(fits(each, column) for each in names_in(file))):
                missing.append((command, name, column))
    assert sorted(missing) == []


@pytest.mark.parametrize("file", catalogue("columns")["files"], ids=lambda file: file["name"])
def test_all_that_is_explained_is_written(file):
    optional = file.get("optional", [])
    assert [name for name in optional if name.removeprefix("compression_") not in source()] == []
    runs = [
        columns
        for (command, name), columns in written().items()
        if command in file["commands"] and fits(file["name"], name)
    ]
    if file["name"] in optional:
        assert not runs
        assert [name for name in names_in(file) if f'"{name}"' not in source()] == []
    else:
        assert runs
        seen = set().union(*runs)
        assert {name for name in names_in(file) if not any(fits(name, each) for each in seen)} == set(
            optional
        )
