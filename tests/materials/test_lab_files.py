"""Other labs' files, against the values that their owners give."""

import pytest

from crackfront.common.errors import InputError
from crackfront.common.findings import texts
from crackfront.materials.tensile.curve import read_tensile
from crackfront.materials.tensile.fits import make_fits
from crackfront.records import quantities as q
from crackfront.records.reader import read_record


def test_bam_s355(lab):
    test = read_tensile(lab / "Zx1.csv", area=120.636)
    assert test.tensile_strength == pytest.approx(514, rel=0.005)
    assert test.proof_stress == pytest.approx(375, rel=0.02)
    assert test.modulus == pytest.approx(194_000, rel=0.05)
    assert test.uniform_strain is None and list(make_fits(test).fits) == ["E"]


@pytest.mark.parametrize("modulus", [None, 193_000])
def test_sandia_304l(modulus, lab):
    test = read_tensile(lab / "cleaned_R2S1-Large.dat", stress_unit="ksi", modulus=modulus)
    assert (test.tensile_strength, test.uniform_strain) == pytest.approx((574.9, 0.622), rel=0.001)
    assert len(make_fits(test).fits) == 5
    assert any("modulus is rough" in text for text in test.findings) == (modulus is None)


def test_instron(lab):
    assert read_tensile(lab / "St1594.csv").tensile_strength == pytest.approx(497, abs=0.5)


def test_geometry_in_the_first_row_and_a_plateau(lab):
    test = read_tensile(lab / "Steel_1045_Normalized_1_Formatted.csv")
    assert "7.13 mm" in " ".join(test.notes) and test.plateau


def test_zwick_workbook(lab):
    test = read_tensile(lab / "Tensile-renamed-13.XLSX", area=7.9068, gauge_length=40)
    assert test.tensile_strength == pytest.approx(6519.6455 / 7.9068)  # Fmax on its results sheet


def test_zwick_text_unloaded_early(lab):
    test = read_tensile(lab / "mDB1pct.TRA")
    assert test.proof_stress and test.tensile_strength is None and test.uniform_strain is None
    assert "unloaded" in test.missing["tensile_strength"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Zx1.csv", "area="),
        ("Tensile-renamed-13.XLSX", "area=.*gauge_length="),
        ("cleaned_R2S1-Large.dat", "stress_unit="),
        ("Exemple_Shimadzu_Tract_L100_D2.csv", "crosshead travel only.*area=.*modulus="),
        ("KN7180-01.LIS", "no stress or force column"),
        ("example_1.csv", "cyclic"),
    ],
)
def test_what_a_file_lacks_is_named(name, message, lab):
    with pytest.raises(InputError, match=message):
        read_tensile(lab / name)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("Zx1.csv", {"area": 120.636}),
        ("St1594.csv", {}),
        ("Steel_1045_Normalized_1_Formatted.csv", {}),
        ("mDB1pct.TRA", {}),
        ("cleaned_6061-01-13-200C-L.csv", {"stress_unit": "ksi"}),
        ("T_200_C_1_100_054_09.csv", {}),
    ],
)
def test_a_right_result_brings_no_warning(name, given, lab):
    assert not texts(read_tensile(lab / name, **given).findings, "warning")


def test_creep_and_crack_growth_files_read(lab):
    creep = read_record(lab / "KN7180-01.LIS", [q.TIME, q.STRAIN])
    assert (creep.header_value(q.STRESS), creep.header_value(q.TEMPERATURE)) == (160, 873.15)
    assert (creep.numbers(q.TIME)[-1], creep.numbers(q.STRAIN)[-1]) == pytest.approx(
        (790.17, 0.0644), rel=1e-3
    )
    assert len(read_record(lab / "virkler.csv", [q.CYCLES]).columns(q.CYCLES)) == 68


def test_hot_aluminium_that_peaks_at_yield(lab):
    test = read_tensile(lab / "cleaned_6061-01-13-200C-L.csv", stress_unit="ksi")
    assert test.tensile_strength == pytest.approx(232.6, abs=0.05)
    assert 231 < test.proof_stress <= test.tensile_strength and test.uniform_strain < 0.006


@pytest.mark.parametrize("modulus", [None, 60_000])
def test_hot_aluminium_whose_extensometer_first_runs_backwards(modulus, lab):
    test = read_tensile(lab / "T_200_C_1_100_054_09.csv", modulus=modulus)
    assert test.measured_modulus == pytest.approx(45_000, rel=0.03)
    assert test.proof_stress == pytest.approx(203, rel=0.005)
    assert any("runs backwards" in text for text in test.findings)
