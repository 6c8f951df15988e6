"""Creep constants in other units than MPa and hours."""

import re

import pytest

import crackfront
from crackfront.cases.problem import SolveCase
from crackfront.materials.constitutive.creep_units import creep_unit_doubts
from crackfront.materials.constitutive.laws import Material, Norton, Primary

# From diffusion creep to a superalloy, then a solder.
SOUND = [(1.6e5, 1e-12, 1), (1.6e5, 1e-16, 5), (1.6e5, 1.47e-29, 10.147), (1.8e5, 1e-90, 30), (3e4, 1e-5, 4)]


def doubts(law, modulus=1.6e5):
    return creep_unit_doubts(Material(modulus, **{"creep" if isinstance(law, Norton) else "primary": law}))


@pytest.mark.parametrize(("modulus", "coefficient", "n"), SOUND)
def test_a_law_is_doubted_in_pascals_alone_and_its_conversion_is_given(modulus, coefficient, n):
    assert doubts(Norton(coefficient, n), modulus) == []
    for seconds, place in ((3600, 0), (1, 1)):
        (doubt,) = doubts(Norton(coefficient / 1e6**n / seconds, n), modulus)
        offered = float(re.findall(r"write A = (\S+)\.", doubt)[place])
        assert offered == pytest.approx(coefficient, rel=1e-3, abs=0)


def test_primary_creep_has_its_own_power_of_time():
    assert doubts(Primary(2e-9, 3, 0.4)) == []
    (doubt,) = doubts(Primary(2e-9 / 1e18 / 3600**0.4, 3, 0.4))
    assert "A in primary" in doubt and "Pa and seconds, write A = 2e-09" in doubt


@pytest.mark.parametrize("unit", [100, 1000], ids=["reference stress", "GPa"])
def test_a_law_for_a_larger_unit_of_stress(unit):
    assert "divide A by that stress" in doubts(Norton(1e-12 * unit**5, 5))[0]


@pytest.mark.parametrize(("analysis", "level"), [({"hold_times": [1]}, "warning"), ({}, "note")])
def test_a_case_is_warned_only_where_it_creeps(case, analysis, level):
    path = case(material={"norton": {"A": 2.78e-50, "n": 5}}, analysis=analysis)
    (found,) = SolveCase.load(path).problem().findings
    assert (found.code, found.level) == ("creep-constant-units", level)


def test_an_estimate_prints_the_doubt_as_a_note(case):
    result = crackfront.estimate(case(material={"norton": {"A": 2.78e-50, "n": 5}}))
    assert "units of A in norton" in repr(result) and not any("norton" in text for text in result.warnings)
