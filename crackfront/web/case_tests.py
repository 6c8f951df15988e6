"""One test of the case at a time, read as `ccg` reads it, so that a fault in another does not hide it."""

import json
from contextlib import suppress
from functools import lru_cache
from typing import Any

import pydantic

from crackfront.cases.creep_tests import CreepCase
from crackfront.cases.loading import Section, _explain
from crackfront.cases.material import CaseMaterial, MaterialSection
from crackfront.cases.specimen import GROOVE_KEYS, NEEDED_SIZES, foreign_keys
from crackfront.common.errors import InputError
from crackfront.creep.record.growth import Growth
from crackfront.web import case_file
from crackfront.web.case_file import Address, Tables
from crackfront.web.folder import Folder
from crackfront.web.insides import measure

# Until the case has a material. A record's rates need no more than the rough size of its loading ramp.
_ANY_STEEL = {"modulus": 1.6e5}
_CREEP_KEYS = ("creep_curves", "norton", "primary", "rupture")


def checked[T: Section](model: type[T], table: Any, folder: Folder) -> T:
    if marks := case_file.unfilled(table):
        places = ", ".join(mark.place.rpartition(".")[2] for mark in marks)
        raise InputError(f"No file gives {places}", remedy="Fill that in under Specimen and material")
    try:
        return model.model_validate(table, context={"folder": folder.root})
    except pydantic.ValidationError as error:
        raise _explain(error, model) from None


def tensile_material(folder: Folder, tables: Tables) -> CaseMaterial:
    """Without its creep, which takes long to fit."""
    table = {key: value for key, value in tables.get("material", {}).items() if key not in _CREEP_KEYS}
    return _material(folder, _frozen(folder, table))


def case_of(folder: Folder, tables: Tables, test: Tables) -> CreepCase:
    return _case(folder, _frozen(folder, _alone(tables, test)))


def growth_of(folder: Folder, tables: Tables, test: Tables) -> Growth:
    material = _frozen(folder, _ANY_STEEL)
    with suppress(InputError):
        own = tensile_material(folder, tables).material
        material = _frozen(folder, {"modulus": own.modulus, "poisson": own.poisson})
    return _growth(folder, _frozen(folder, _alone(tables, test)), material)


def for_a_study(folder: Folder) -> list[tuple[Address, Any]]:
    """What a study needs and `ccg` can do without: a state, and every size in [specimen], here the first test's.

    A test that has such a size from its header is first given it as its own, so that no test changes.
    """
    tables = case_file.confined(folder)
    changes: list[tuple[Address, Any]] = []
    if "state" not in tables.get("analysis", {}):
        changes.append((("analysis", "state"), "plane_strain"))
    tests, shared = case_file.tests_of(tables), tables.get("specimen", {})
    if not tests or shared.keys() >= set(NEEDED_SIZES):
        return changes
    every = [case_of(folder, tables, test).test[0].specimen for _, test in tests]
    stated = shared.keys() | (GROOVE_KEYS if GROOVE_KEYS & shared.keys() else set())
    first = every[0].model_dump(exclude_unset=True, exclude_none=True, exclude=stated)
    for (address, test), sizes in zip(tests, every, strict=True):
        own = test.get("specimen", {})
        for key in first.keys() - own.keys() - foreign_keys(sizes.type):
            if not (key in GROOVE_KEYS and GROOVE_KEYS & own.keys()):
                value = sizes.build().net_thickness if key == "net_thickness" else getattr(sizes, key)
                changes.append(((*address, "specimen", key), value))
    return changes + [(("specimen", key), value) for key, value in first.items()]


def _alone(tables: Tables, test: Tables) -> Tables:
    kept = {key: tables[key] for key in ("specimen", "analysis") if key in tables}
    ccg = {key: value for key, value in tables.get("ccg", {}).items() if key != "creep_exponent"}
    # `gauge_length` is refused without a creep law, which plays no part in the measured rates.
    material = _ANY_STEEL | {"norton": {"A": 1e-14, "n": 5}}
    return kept | {"ccg": ccg, "material": material, "test": test}


def _frozen(folder: Folder, table: Tables) -> str:
    """As a key for the caches, which changes with the files that it names."""
    return json.dumps([table, [folder.stamp(name) for _, name in case_file.named_files(table)]], default=str)


@lru_cache(maxsize=4)
def _material(folder: Folder, frozen: str) -> CaseMaterial:
    return checked(MaterialSection, json.loads(frozen)[0], folder).build()


@lru_cache(maxsize=32)
def _case(folder: Folder, frozen: str) -> CreepCase:
    return checked(CreepCase, json.loads(frozen)[0], folder)


@lru_cache(maxsize=8)
def _growth(folder: Folder, frozen: str, material: str) -> Growth:
    case: Any = _case(folder, frozen)
    return next(measure(case, _material(folder, material).material))
