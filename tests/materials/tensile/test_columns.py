"""The ways a file can state stress and strain."""

import numpy as np
import pytest

from crackfront.common.errors import InputError
from crackfront.materials.tensile.curve import read_tensile, tensile_from_hardening
from crackfront.materials.tensile.hardening import read_hardening
from crackfront.records.options import ReadOptions

KSI, LBF = 6.894757293, 4.448221615

# Names, the two columns from engineering strain and stress, and what the user adds.
WAYS = {
    "percent and ksi": ("Strain (%),Stress (ksi)", lambda e, s: (100 * e, s / KSI), {}),
    "true values": ("true strain,true stress [MPa]", lambda e, s: (np.log1p(e), s * (1 + e)), {}),
    "true values in Korean": ("진변형률(-),진응력(MPa)", lambda e, s: (np.log1p(e), s * (1 + e)), {}),
    "true by flag": ("strain,stress_MPa", lambda e, s: (np.log1p(e), s * (1 + e)), {"values": "true"}),
    "joined capitals": ("TRUESTRAIN,TRUESTRESS_MPA", lambda e, s: (np.log1p(e), s * (1 + e)), {}),
    "sizes given": (
        "Extensometer (mm),Load (kN)",
        lambda e, s: (50 * e, s / 50),
        {"area": 20, "gauge_length": 50},
    ),
    "inch-pound sizes in the header": (
        "Width,0.5,in\nThickness,0.1,in\nGage length,2,in\nElongation (in),Load (lbf)",
        lambda e, s: (2 * e, s * 0.05 * 25.4**2 / LBF),
        {},
    ),
    "German diameter": (
        "Probendurchmesser d0,10,mm\nAnfangsmesslänge L0,50,mm\nDehnung [mm],Kraft [N]",
        lambda e, s: (50 * e, s * np.pi * 25),
        {},
    ),
    "French section": (
        "Section initiale (mm²),20\nLongueur initiale (mm),50\nAllongement (mm),Charge (daN)",
        lambda e, s: (50 * e, 2 * s),
        {},
    ),
    "radius": (
        "Gauge radius,5,mm\nFillet radius,12,mm\nStrain (-),Force (N)",
        lambda e, s: (e, s * np.pi * 25),
        {},
    ),
    "natural strain": ("Natural strain (-),Real stress (MPa)", lambda e, s: (np.log1p(e), s * (1 + e)), {}),
    "a gauge beside the maker's extension": (
        "Extension (mm),Strain 1 (mm),Stress (MPa)",
        lambda e, s: (60 * e + s / 200, 25 * e, s),
        {"gauge_length": 25},
    ),
    "a gauge beside the crosshead's strain": (
        "Tensile strain (Extension) [%],Tensile strain (Strain 1) [%],Stress (MPa)",
        lambda e, s: (100 * e + s / 200, 100 * e, s),
        {},
    ),
    "Japanese": ("ひずみ(%),応力(MPa)", lambda e, s: (100 * e, s), {}),
    "Korean sizes": ("단면적,20,mm2\n표점거리,50,mm\n변위(mm),하중(N)", lambda e, s: (50 * e, 20 * s), {}),
    "flag over header": ("Area,99,mm2\nStrain (-),Force (N)", lambda e, s: (e, 20 * s), {"area": 20}),
    "no units, percent": ("strain,stress", lambda e, s: (100 * e, s), {}),
    "no units, psi": ("strain,stress", lambda e, s: (e, 1000 * s / KSI), {}),
    "no units, Pa": ("strain,stress", lambda e, s: (e, 1e6 * s), {}),
    "no units, microstrain": ("strain,stress_MPa", lambda e, s: (1e6 * e, s), {}),
    "stress unit given": ("strain,stress", lambda e, s: (e, s / KSI), {"stress_unit": "ksi"}),
    "crosshead": (
        "Stroke (mm),Stress (MPa)",
        lambda e, s: (60 * e + s / 200, s),
        {"modulus": 2e5, "gauge_length": 60},
    ),
    "columns named by the user": (
        "ch0,ch1",
        lambda e, s: (e, s),
        {"read": ReadOptions(columns={"strain": "ch0", "stress": 2}, units={"strain": "-", "stress": "MPa"})},
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_way(way, steel, table):
    names, columns, given = WAYS[way]
    test = read_tensile(table(*columns(*steel.curve()), names=names), **given)
    found = (test.modulus, test.proof_stress, test.tensile_strength)
    assert found == pytest.approx((steel.modulus, steel.proof_stress, steel.tensile_strength), rel=1e-3)
    assert test.uniform_strain == pytest.approx(steel.uniform_strain, rel=0.01)


@pytest.mark.parametrize(
    ("way", "given", "message"),
    [
        ("stress unit given", {}, r"MPa.*29 GPa.*ksi.*200 GPa.*stress_unit="),
        ("stress unit given", {"stress_unit": "bar"}, "'bar' is not a unit of stress"),
        ("crosshead", {}, "crosshead travel only.*modulus=MPA.*gauge_length=MM"),
        (
            "sizes given",
            {},
            r"no cross-section area.*no gauge length.*area=MM2.*gauge_length=MM",
        ),
        ("percent and ksi", {"modulus": 200}, "200 GPa is 200000"),
        ("sizes given", {"area": -1}, "area is -1"),
    ],
)
def test_what_is_missing_is_named(way, given, message, steel, table):
    names, columns, _ = WAYS[way]
    with pytest.raises(InputError, match=message):
        read_tensile(table(*columns(*steel.curve()), names=names), **given)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("Radius,5,mm\nStrain (-),Force (N)", "no cross-section area"),
        ("Half width,5,mm\nThickness,2,mm\nStrain (-),Force (N)", "no cross-section area"),
        ("Diameter,10,mm\nWall thickness,1,mm\nStrain (-),Force (N)", "not that of a solid bar.*area=MM2"),
        ("Total length,200,mm\nExtensometer (mm),Stress (MPa)", "no gauge length"),
        ("Width strain (-),Stress (MPa)", "no strain or extension column"),
        ("Strain (-),Flexural stress (MPa)", "no stress or force column"),
    ],
)
def test_a_name_with_another_meaning_is_not_taken(names, message, steel, table):
    with pytest.raises(InputError, match=message):
        read_tensile(table(*steel.curve(), names=names))


@pytest.mark.parametrize(
    ("heading", "key"), [("Voie 3 (mm)", "extension"), ("AI0 (%)", "strain"), ("MFL", "extension")]
)
def test_a_possible_extensometer_beside_the_crosshead_is_named(heading, key, steel, table):
    strain, stress = steel.curve()
    columns = (np.arange(len(strain)), 60 * strain + stress / 200, 25 * strain, stress)
    path = table(*columns, names=f"Time,Stroke (mm),{heading},Stress (MPa)")
    with pytest.raises(InputError, match=f"If column 3 '[^']*' is an extensometer.*columns.*{key}.: 3"):
        read_tensile(path)
    assert f'"{key}": 3' in read_tensile(path, modulus=2e5, gauge_length=60).findings[0]


def test_a_strain_worked_out_from_the_crosshead_is_warned_of(steel, table):
    strain, stress = steel.curve()
    travel, names = 60 * strain + stress / 2000, "Stroke (mm),Strain (-),Stress (MPa)"
    assert (
        "proportion to the crosshead"
        in read_tensile(table(travel, travel / 60, stress, names=names)).findings[0]
    )
    assert not read_tensile(table(travel, strain, stress, names=names)).findings


def test_true_stress_under_a_plain_name_is_told_by_the_force(steel, table):
    strain, stress = steel.curve()
    path = table(strain, stress * (1 + strain), 20 * stress, names="Strain (-),Stress (MPa),Force (N)")
    assert 'values="true"' in read_tensile(path).findings[0]
    assert not read_tensile(
        table(strain, stress, 20 * stress, names="Strain (-),Stress (MPa),Force (N)")
    ).findings


def test_guesses_and_unused_flags_are_told(steel, table):
    test = read_tensile(table(*steel.curve(), names="strain,stress"), area=20)
    assert "area was not used" in test.findings[0] and "taken in MPa" in test.findings[1]
    assert "strain has no unit and was taken in mm/mm" in test.findings[2]


def test_engineering_columns_are_preferred_to_true_ones(steel, table):
    strain, stress = steel.curve()
    names = "true strain,true stress_MPa,strain,stress_MPa"
    assert "column 4" in " ".join(read_tensile(table(strain, 2 * stress, strain, stress, names=names)).notes)


HARDENING = "plastic strain [%],true stress [ksi]"


def test_hardening_table(table):
    hardening = read_hardening(table([0, 0, 1, 1, 10], [0, 40, 50, 50, 70], names=HARDENING))
    np.testing.assert_allclose(hardening.stress, np.array([40, 50, 70]) * KSI)
    np.testing.assert_allclose(hardening.plastic_strain, [0, 0.01, 0.1])
    assert "still rises" in tensile_from_hardening(hardening, 2e5).findings[0]


@pytest.mark.parametrize(
    ("strain", "stress", "message"),
    [
        ([0, 1, 2], [40, 50, 45], "line 4: the stress falls"),
        ([0, 2, 1], [40, 50, 60], "line 4: the plastic strain does not rise"),
        ([0.2, 1, 2], [40, 50, 60], "line 2: .*starts at"),
    ],
)
def test_faulty_hardening_table(strain, stress, message, table):
    with pytest.raises(InputError, match=message):
        read_hardening(table(strain, stress, names=HARDENING))


def test_a_hardening_table_is_not_taken_for_a_tensile_test(table):
    with pytest.raises(InputError, match="is a hardening table"):
        read_tensile(table([0, 1, 2], [40, 50, 60], names=HARDENING))


def test_a_table_gives_back_the_test_it_came_from(steel, table):
    test = tensile_from_hardening(read_tensile(table(*steel.curve())).hardening, steel.modulus)
    found = (test.proof_stress, test.tensile_strength, test.uniform_strain)
    assert found == pytest.approx(
        (steel.proof_stress, steel.tensile_strength, steel.uniform_strain), rel=0.005
    )
    assert not test.findings
