"""Names that differ by a factor or a meaning, repeated rows, and the readings of a crack front."""

import numpy as np
import pytest

from crackfront.common.errors import InputError
from crackfront.workflows.ccg.run import ccg

TIME = np.linspace(0, 300, 31)
PLATE = {"specimen": {"type": "cct", "width": 120}, "test": {"displacement": "load_line"}}
FRONT = [24.0, 24.8, 25.1, 25.3, 25.4, 25.3, 25.1, 24.8, 24.4]  # (24.2 + 175.8)/8 is 25


def assert_steady(result):
    assert result.rates.crack_length_mm[0] == pytest.approx(25.05)
    assert result.rates.da_dt_mm_per_h.to_numpy() == pytest.approx(0.01)
    assert result.rates.total_rate_mm_per_h.to_numpy() == pytest.approx(0.002)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        *((name, 50 + 0.02 * TIME) for name in ("2a", "Crack length 2a", "Total crack length")),
        *((name, 25 + 0.01 * TIME) for name in ("Half crack length", "Total crack length", "Crack length 2")),
        *((name, 0.02 * TIME) for name in ("Δ2a", "2Δa", "Crack extension 2a")),
    ],
)
def test_half_and_whole_crack(make_case, heading, values):
    assert_steady(ccg(make_case({"crack": None, f"{heading} [mm]": values}, **PLATE)))


@pytest.mark.parametrize(
    ("columns", "tables", "message"),
    [
        ({"crack": None, "Total crack extension [mm]": 0.02 * TIME}, PLATE, "one tip or of both"),
        ({"crack": None, "Crack extension [mm]": 25 + 0.01 * TIME}, {}, "past the ligament"),
        ({"crack": None, "Ligament length [mm]": 25 - 0.01 * TIME}, {}, "no crack length column"),
        ({"displacement": None, "Crack tip opening [mm]": TIME}, {}, "no displacement column"),
        ({}, {"test": {"gauge_offset": 2}}, "test.gauge_offset: serves only"),
        ({}, {"specimen": {"crack_length": FRONT[1:]}}, "specimen.crack_length: has 8 readings"),
        ({}, {"specimen": {"crack_length": [*FRONT[1:], -1]}}, "specimen.crack_length"),
        ({}, {"specimen": {"crack_length": [*FRONT[1:], 244]}}, "leaves no ligament"),
        ({}, {"test": {"final_crack_length": [28] * 8 + [82]}}, "final_crack_length: lies past"),
    ],
)
def test_refusal(make_case, columns, tables, message):
    with pytest.raises(InputError, match=message):
        ccg(make_case(columns, **tables))


@pytest.mark.parametrize(
    ("heading", "factor", "text"),
    [
        ("COD", 1, "taken as measured on the load line"),
        ("Half load line displacement", 0.5, "doubled"),
        ("Crosshead displacement", 1, "load train"),
    ],
)
def test_a_doubtful_gauge_is_warned_of(make_case, heading, factor, text):
    result = ccg(make_case({"displacement": None, f"{heading} [mm]": factor * 0.002 * TIME}))
    assert_steady(result)
    assert any(text in warning for warning in result.warnings)


def test_the_stated_gauge_picks_its_column(make_case):
    both = {"displacement": None, "CMOD [mm]": 0.00273 * TIME, "LLD [mm]": 0.002 * TIME}
    line, mouth = (ccg(make_case(both, test={"displacement": name})) for name in (None, "mouth"))
    assert_steady(line)
    assert mouth.rates.total_rate_mm_per_h.to_numpy() == pytest.approx(0.002, rel=0.03)
    assert line.specimens.unused_columns[0] == 1


def test_repeated_rows_are_dropped_and_counted(make_case):
    result = ccg(make_case({"time": np.r_[TIME[:20], TIME[16:]]}))
    assert_steady(result)
    assert result.specimens.dropped_rows[0] == 4
    assert any("4 row(s) that repeat earlier ones" in found["text"] for found in result.findings)
    with pytest.raises(InputError, match="runs backwards"):
        ccg(make_case({"time": np.r_[TIME[:20], TIME[:11]], "crack": 25 + 0.01 * TIME}))


def test_nine_readings(make_case):
    result = ccg(
        make_case(specimen={"crack_length": FRONT}, test={"final_crack_length": [x + 3 for x in FRONT]})
    )
    assert_steady(result)
    assert not any("front" in text or "unevenly" in text for text in result.warnings)

    tunnelled = [25, 27, 28.5, 29.5, 30, 29.5, 28.5, 26, 25]
    test = {"final_crack_length": tunnelled, "specimen": {"thickness": 20}}
    result = ccg(make_case(specimen={"crack_length": FRONT}, test=test))
    assert_steady(result)
    assert (
        sum("final crack front is not straight" in text or "unevenly" in text for text in result.warnings)
        == 2
    )
