"""Hardening tables as spreadsheets leave them."""

import pytest

import crackfront
from crackfront.common.errors import InputError
from crackfront.materials.tensile.hardening import read_hardening

CLEAN = [(200, 0), (240, 0.002), (290, 0.02), (380, 0.08), (520, 0.25), (700, 0.8)]
TAIL = [(690, 0.85), (600, 0.9)]


@pytest.fixture
def written(tmp_path):
    def write(rows):
        lines = ["true stress [MPa],plastic strain [mm/mm]", *(f"{row[0]!r},{row[1]!r}" for row in rows)]
        (tmp_path / "rows.csv").write_text("\n".join(lines))
        return tmp_path / "rows.csv"

    return write


def read(path, **lists):
    table = read_hardening(path, **lists)
    return list(zip(table.stress, table.plastic_strain, strict=True))


@pytest.mark.parametrize(
    "start",
    [[(200, -2.2e-19)], [(200, 2.2e-19)], [(200, 4e-7)], [(0, 0), (100, 1e-19), (150, -3e-7), (200, 2e-19)]],
)
def test_round_off_in_the_first_strains_is_zero(written, start):
    assert read(written(start + CLEAN[1:])) == CLEAN


def test_small_strains_that_are_meant_are_kept(written):
    rows = [(20, 0), (30, 5e-9), (60, 5e-7), *CLEAN[1:]]
    assert read(written(rows)) == rows


def test_round_off_on_a_plateau_is_no_fall(written):
    assert read(written([(200, 0), (200 - 3e-13, 0.01), (300, 0.1)])) == [(200, 0), (200, 0.01), (300, 0.1)]


@pytest.mark.parametrize("tail", [TAIL, [(690, 0.85), (695, 0.9), (0, 0.89)]])
def test_a_falling_tail_is_left_out_with_a_note(written, tail):
    notes, findings = [], []
    assert read(written(CLEAN + tail), notes=notes, findings=findings) == CLEAN
    assert "falls after 700 MPa, at a plastic strain of 0.8" in notes[-1] and not findings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(300, 0), (280, 0.01), (290, 0.1)], "line 3: the stress falls"),
        ([*CLEAN[:4], (370, 0.1), *CLEAN[4:], *TAIL], "line 6: the stress falls"),
        ([(200, -1e-4), *CLEAN[1:]], "line 2: .*starts at"),
    ],
)
def test_a_fault_that_would_change_the_result_is_refused(written, rows, message):
    with pytest.raises(InputError, match=message):
        read(written(rows))


@pytest.mark.fe
def test_such_a_table_is_solved(case, written):
    table = written([(200, -2.2e-19), *CLEAN[1:], *TAIL])
    material = {"ramberg_osgood": None, "hardening": table.name}
    result = crackfront.solve(case(material=material, analysis={"loads": [30_000]}))
    assert result.table["J_N_per_mm"][0] == pytest.approx(17.80, abs=0.02)
    assert "The hardening table falls after 700 MPa" in repr(result)
