"""Synthetic files that imitate real ones, against the values that they were made with."""

from pathlib import Path

import pytest

from crackfront import ReadOptions, fit
from crackfront.common.errors import InputError

DATA = Path(__file__).parent / "data"


@pytest.mark.parametrize("modulus", [None, 60_000])
def test_an_extensometer_that_first_runs_backwards(modulus):
    result = fit(DATA / "backward_toe.csv", modulus=modulus)
    assert result.modulus == pytest.approx(60_000, rel=0.03)
    assert result.proof_stress == pytest.approx(200, rel=0.002)
    assert result.hardening["true_stress_MPa"][0] > 140  # the toe is no plastic strain
    assert "runs backwards" in repr(result) and not result.warnings


def test_a_load_that_peaks_before_the_proof_stress():
    result = fit(DATA / "peak_before_proof.csv")
    assert (result.proof_stress, result.tensile_strength) == pytest.approx((189.8, 190), abs=0.02)
    assert "peaks before 0.2 %" in repr(result) and "only the bend into yield" in repr(result)
    assert "not above the proof stress" in result.to_dict()["reasons"]["E"]


def test_a_sharp_top_is_not_rounded_off():
    result = fit(DATA / "sharp_top.csv")
    assert result.tensile_strength == pytest.approx(240, rel=0.003)
    assert result.proof_stress <= result.tensile_strength


def test_a_small_slip_is_no_removal():
    result = fit(DATA / "small_slip.csv")
    assert result.uniform_strain == pytest.approx(0.30, rel=0.005)
    assert "steps back by 0.500%" in repr(result)


def test_a_fraction_from_the_stroke_is_not_taken_for_percent():
    with pytest.raises(InputError, match=r"mm/mm \(a modulus of 1.5 GPa\) or strain in %.*units.*strain"):
        fit(DATA / "stroke_strain.csv")
    result = fit(DATA / "stroke_strain.csv", modulus=150_000, read=ReadOptions(units={"strain": "-"}))
    assert result.tensile_strength == pytest.approx(120)
    # The stroke is 0.40 there, of which 120/1500 is elastic and nearly all the machine's.
    assert result.uniform_strain == pytest.approx(0.40 - 120 / 1500 + 120 / 150_000, rel=0.005)
    assert "maximum load is at 0.40" in repr(result)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("deform_channel.csv", {"area": 10, "gauge_length": 25}),
        ("course_standard.txt", {}),
        ("double_tabs.txt", {}),
    ],
)
def test_ordinary_exports(name, given):
    result = fit(DATA / name, **given)
    assert (result.modulus, result.proof_stress) == pytest.approx((200_000, 400), rel=0.001)
    assert not result.warnings
