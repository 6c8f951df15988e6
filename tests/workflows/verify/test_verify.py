import json
import os
from dataclasses import replace
from functools import partial

import pytest

import crackfront
from crackfront.analyses.store import stored_results
from crackfront.common.errors import AnalysisError
from crackfront.creep.reduction import parameters
from crackfront.specimens.specimen import Specimen
from crackfront.validation import verification
from crackfront.validation.check import Check, Comparison, Kind, Known

CHECKS = verification.all_checks()


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.fe] * check.needs_fe) for name, check in CHECKS.items()]
)
def test_check(name):
    comparisons = list(CHECKS[name].run())
    assert comparisons
    assert [one for one in comparisons if one.result == "FAIL"] == []


def test_command_prints_each_comparison(cli):
    rows = json.loads(cli("verify", "--only", "GE/EPRI estimate", "--json").stdout)
    assert " ".join(rows[0]).startswith("check case source reference ours tolerance result kind")
    assert [(row["reference"], row["result"], row["kind"]) for row in rows] == [
        (14.64, "pass", "published"),
        (23.76, "pass", "published"),
    ]
    assert "2 passed, 0 failed" in cli("verify", "--only", "GE/EPRI estimate").stdout


@pytest.fixture
def verify_with(monkeypatch):
    def verify(run):
        check = Check("rows", run, Kind.PUBLISHED)
        monkeypatch.setattr(verification, "all_checks", lambda: {"made up: rows": check})
        return crackfront.verify()

    return verify


LOW = Known(-20, "a reason")


@pytest.mark.parametrize(
    ("ours", "known", "result"),
    [
        (1.005, None, "pass"),
        (1.02, None, "FAIL"),
        (float("nan"), None, "FAIL"),
        (0.805, LOW, "known"),
        (0.79, LOW, "FAIL"),
        (1.0, LOW, "FAIL"),
        (float("nan"), LOW, "FAIL"),
    ],
)
def test_a_miss_or_a_drift_is_a_failure(verify_with, ours, known, result):
    found = verify_with(lambda: [Comparison("case", "source", 1.0, ours, 0.01, known=known)])
    assert (list(found.table["result"]), found.passed) == ([result], result != "FAIL")
    assert f"| 1 {result} |" in found.to_markdown()


def test_a_check_that_compares_nothing_fails(verify_with):
    found = verify_with(list)
    assert not found.passed and "1 FAIL" in found.to_markdown() and "1 failed" in repr(found)


def test_kinds_and_known_differences_are_counted_apart(verify_with):
    found = verify_with(
        lambda: [
            Comparison("near", "a book", 2.0, 2.002, 0.01),
            Comparison("far", "a book", 2.0, 1.99, 0.01),
            Comparison("low", "a book", 2.0, 1.6, 0.01, known=LOW),
            Comparison("own", "itself", 0.0, 0.03, 0.1, absolute=True, kind=Kind.CONSISTENCY),
        ]
    )
    assert repr(found).splitlines()[-2:] == [
        "published:    2 passed, 0 failed, 1 known to differ, 0 skipped",
        "consistency:  1 passed, 0 failed, 0 known to differ, 0 skipped",
    ]
    assert "known: -20.0 %, stated -20 %" in repr(found)
    assert {
        "| made up: rows | published | a book | 0.5 % | 2 pass, 1 known |",
        "| made up: rows | consistency | itself | 0.03 from zero | 1 pass |",
        "| made up: rows | 1 | -20 % | a reason |",
    } <= set(found.to_markdown().splitlines())


def test_every_published_h1_is_shown():
    assert crackfront.verify("published h1").table["check"].value_counts().tolist() == [246, 126]


def on_gross_thickness(c_star):
    return lambda specimen, *rest, **more: c_star(replace(specimen, side_groove=0), *rest, **more)


def doubled_for_a_plate(c_star):
    return lambda specimen, *rest, **more: specimen.tips * c_star(specimen, *rest, **more)


def a_thousandth(transition_time):
    return lambda *arguments: transition_time(*arguments) / 1000


def on_twice_the_width(johnson):
    return lambda specimen, *rest: johnson(replace(specimen, width=2 * specimen.width), *rest)


@pytest.mark.parametrize(
    ("owner", "name", "fault", "caught_by"),
    [
        (parameters, "c_star", on_gross_thickness, ["one rate", "C* of deep cracks"]),
        (parameters, "c_star", doubled_for_a_plate, ["one rate", "C* of deep cracks"]),
        (parameters, "transition_time", a_thousandth, ["one rate"]),
        (Specimen, "crack_from_potential", on_twice_the_width, ["Johnson and NSW", "drop in a strip"]),
    ],
)
def test_a_fault_in_a_formula_fails(monkeypatch, owner, name, fault, caught_by):
    monkeypatch.setattr(owner, name, fault(getattr(owner, name)))
    assert [only for only in caught_by if crackfront.verify(only).passed] == []


@pytest.mark.parametrize("named", [True, False])
def test_the_users_store_is_neither_read_nor_written(verify_with, monkeypatch, tmp_path, named):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path / "store"))
    if not named:
        monkeypatch.delenv("CRACKFRONT_STORE")
    answers = iter([5.0, 1.0])

    def solve(threads):
        return next(answers)

    def run():
        yield Comparison("case", "source", 1.0, stored_results([partial(solve)])[0], 0.01)
        raise AnalysisError("it ends early")

    stored_results([partial(solve)])
    environment, files = dict(os.environ), set(tmp_path.rglob("*"))
    assert list(verify_with(run).table["result"]) == ["pass", "FAIL"]
    assert (dict(os.environ), set(tmp_path.rglob("*"))) == (environment, files)
    assert stored_results([partial(solve)]) == [5.0]
