import json

import pytest

from crackfront.validation import verification
from crackfront.validation.checks.check import Check, Comparison

CHECKS = verification.all_checks()


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.fe] * check.needs_fe) for name, check in CHECKS.items()]
)
def test_independent_check(name):
    comparisons = list(CHECKS[name].run())
    assert comparisons
    assert [one for one in comparisons if not one.passed] == []


def test_command_prints_each_comparison(cli):
    rows = json.loads(cli("verify", "--only", "GE/EPRI estimate", "--json").stdout)
    assert [(row["reference"], row["result"]) for row in rows] == [(14.64, "pass"), (23.76, "pass")]
    assert "2 passed, 0 failed" in cli("verify", "--only", "GE/EPRI estimate").stdout


@pytest.mark.parametrize("ours", [1.02, float("nan")])
def test_a_miss_is_a_failure(monkeypatch, ours):
    wrong = Check("wrong", lambda: [Comparison("case", "source", 1.0, ours, 0.01)])
    monkeypatch.setattr(verification, "all_checks", lambda: {"made up: wrong": wrong})
    assert list(verification.run_checks()["result"]) == ["FAIL"]
