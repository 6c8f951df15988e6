"""A record's header fills in a case of `ccg` or `predict`."""

import io

import pytest

from crackfront import InputError
from crackfront.cases import creep_tests
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.predict.case import PredictCase

MATERIAL = {"modulus": 160000, "norton": {"A": 6.5e-16, "n": 5}}
SIZES = {"type": "ct", "width": 50, "thickness": 25, "crack_length": 25}
HEADER = (
    "Specimen,A7\nType,C(T)\nW (mm),50\nB (mm),25\nBn (mm),20\na0 (mm),25\nLoad (kN),12\nTemperature (C),550\n"
    "Probe spacing (mm),10\naf (mm),28\nMaterial,P91\nOrientation,L-T"
)


@pytest.fixture
def case(tmp_path):
    def tables(header=HEADER, signal="PD (mV)", specimen=None, name="record", **test):
        rows = "".join(f"{row},{0.1 + row / 100:.3f},{25 + row / 10:.2f}\n" for row in range(30))
        (file := tmp_path / f"{name}.csv").write_text(f"{header}\n\nTime (h),LLD (mm),{signal}\n{rows}")
        return {"material": MATERIAL, "test": {"record": file} | test} | (
            {"specimen": specimen} if specimen else {}
        )

    return tables


def only_setup(tables):
    (setup,) = CcgCase.load(tables).setups()
    return setup


def test_a_record_and_a_material_are_a_whole_case(case):
    loaded = CcgCase.load(case(details={"orientation": "T-L"}))
    (setup,), (test,) = loaded.setups(), loaded.test
    assert (setup.name, setup.load, setup.temperature) == ("record", 12000, 550)
    assert (setup.probe_spacing, setup.final_crack_length, setup.specimen.side_groove) == (10, 28, 0.2)
    assert (test.load, test.specimen.width, test.final_crack_length) == (12000, 50, 28)
    assert setup.details == {"Specimen ID": "A7", "Material": "P91", "orientation": "T-L"}
    assert "load 12 kN (line 7)" in setup.notes[0] and not setup.findings


def test_the_case_wins_with_one_warning(case):
    setup = only_setup(case(specimen=SIZES, load=9600))
    assert (setup.load, setup.specimen.side_groove) == (9600, 0)
    (warning,) = setup.findings
    assert "12 kN in the header ('Load (kN)' in line 7), and the case has 9.6 kN" in warning
    assert "20 mm in the header ('Bn (mm)' in line 5), and the case has no side grooves" in warning


def test_rounding_is_no_disagreement(case):
    sizes = SIZES | {"side_groove": 0.2, "crack_length": [25.04] * 9}
    assert only_setup(case(specimen=sizes, load=12010, temperature=550.4)).findings == ()
    assert only_setup(case(HEADER.replace("Bn (mm),20", "Bn (mm),25"), specimen=SIZES)).findings == ()


def test_part_of_the_sizes(case):
    tables = case(specimen={"side_groove": 0.1})
    tables["test"]["specimen"] = {"crack_length": 26}
    specimen = only_setup(tables).specimen
    assert (specimen.width, specimen.crack_length, specimen.side_groove) == (50, 26, 0.1)


def test_a_crack_length_column_stays_in_use(case):
    """A probe spacing selects the potential, so one from the header would change a result."""
    assert only_setup(case(signal="Crack length (mm)")).probe_spacing is None


@pytest.mark.parametrize(
    "header",
    [
        "af (mm),5",
        "af (mm),70",
        "af,28",
        "Load,1 kN\nLoad,2 kN",
        "Type,ring\nT (C),9e9",
        'W,"',
        "Span,1 mm",
        "B,-1 mm",
    ],
)
def test_no_header_spoils_a_complete_case(case, header):
    setup = only_setup(case(header, specimen=SIZES, load=9600, probe_spacing=10))
    assert (setup.load, setup.final_crack_length, setup.temperature) == (9600, None, None)
    assert sum(found.level == "warning" for found in setup.findings) == header.startswith("af")


def test_all_that_is_missing_is_named_at_once(case):
    first, second = case("W,50\nB,25 mm", name="a"), case(HEADER.replace("Load (kN),12\n", ""), name="b")
    with pytest.raises(InputError) as error:
        CcgCase.load(first | {"test": [first["test"], second["test"]]})
    lines = str(error.value).splitlines()
    assert lines[1] == (
        "  a.csv: type, width ('W' in line 1 says '50', which has no unit), crack_length, load, probe_spacing"
    )
    assert lines[2].startswith("  b.csv: load.")


def test_a_misspelt_table_is_still_the_first_error(case):
    with pytest.raises(InputError, match="Did you mean 'specimen'"):
        CcgCase.load(case("") | {"specimn": SIZES})


def test_the_settings_are_those_of_the_case_alone(case):
    """Else a result folder of a case in memory would count as another job's."""
    provenance = CcgCase.load(case(specimen=SIZES, load=9600)).provenance("ccg")
    (settings,), (chosen,) = provenance.settings["test"], provenance.chosen["test"]
    assert (settings["final_crack_length"], settings["specimen"]) == (None, None)
    assert set(chosen) == {"record", "load"}


def test_each_header_is_read_once(case, monkeypatch):
    calls, read = [], creep_tests.read_header
    monkeypatch.setattr(creep_tests, "read_header", lambda *given: calls.append(1) or read(*given))
    CcgCase.load(case()).setups()
    assert calls == [1]


def test_an_open_file(case):
    tables = case()
    tables["test"]["record"] = io.StringIO(tables["test"]["record"].read_text())
    assert only_setup(tables).load == 12000


def test_a_prediction_takes_the_first_tests_specimen(case):
    law = {"growth": {"D": 0.1, "phi": 0.85}, "predict": {"load": 1e4}}
    assert PredictCase.load(case() | law).planned_specimen().side_groove == 0.2
    assert PredictCase.load(case(specimen=SIZES) | law).planned_specimen().side_groove == 0
    with pytest.raises(InputError, match="specimen: has no width, crack_length"):
        PredictCase.load({"material": MATERIAL, "specimen": {"type": "ct", "thickness": 25}} | law)
