from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crackfront import norton
from crackfront.cases.material import MaterialSection
from crackfront.validation.accuracy.creep_loading_trials import SHAPES, TOLERANCE, draw, trial

# Synthetic: primary A 1e-10, n 3, p 0.4 and Norton A 2e-18, n 6, with 0.10 to 0.33 % of strain from loading.
FILES = sorted((Path(__file__).parent / "data").glob("loading_*MPa.csv"))
RAMP = 0.1  # hours


def as_logged(table):
    return table


def starts_loaded(table):
    return table.iloc[1:]


def with_a_ramp(table):
    hours, strain, stress = table.to_numpy().T
    share = np.linspace(0, 1, 10, endpoint=False)
    loading = strain[1] - 100 * 1e-10 * stress[0] ** 3 * hours[1] ** 0.4
    rows = [np.r_[RAMP * share, RAMP + hours[1:]], np.r_[loading * share, strain[1:]], stress[0]]
    return pd.DataFrame(dict(zip(table, rows, strict=True)))


def sparse(table):
    return table.iloc[::6]


@pytest.mark.parametrize("logged", [as_logged, starts_loaded, with_a_ramp, sparse])
@pytest.mark.parametrize("changed", [slice(None), slice(2)], ids=["all", "half"])
def test_the_strain_of_loading_is_no_creep(logged, changed):
    tables = [pd.read_csv(file) for file in FILES]
    tables[changed] = map(logged, tables[changed])
    result = norton(tables)
    primary, steady = result.primary, result.norton_with_primary
    assert (primary.n, primary.p, steady.n) == pytest.approx((3, 0.4, 6), rel=0.02)
    assert primary.strain(150, 100) == pytest.approx(1e-10 * 150**3 * 100**0.4, rel=0.02)
    assert steady.rate(150) == pytest.approx(2e-18 * 150**6, rel=0.01)
    assert logged is sparse or not result.to_dict()["with_primary"]["warnings"]


def test_the_strain_taken_off_is_stated_for_every_curve():
    assert repr(norton(FILES)).count("was taken for loading") == len(FILES) == 4


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("start", ["creep strain", "unloaded first row", "ramp", "weights"])
def test_drawn_curves_give_their_creep_strain_however_they_start(shape, start):
    error, _ = trial(0, shape, start, "dense")
    assert error < TOLERANCE


def test_weights_going_on_are_no_slips_of_the_extensometer():
    assert "jumps" not in " ".join(norton(draw(1, "power", "weights", "dense")[0]).warnings)


@pytest.mark.parametrize(("heading", "warned"), [("Strain [%]", True), ("Creep strain [%]", False)])
def test_rows_too_late_to_show_the_loading_are_warned_of(heading, warned):
    hours = np.linspace(0, 1000, 21)
    tables = [
        {"Time [h]": hours, heading: 1e-8 * stress**3 * hours**0.4 + 2e-16 * stress**6 * hours}
        for stress in (120, 150)
    ]
    assert ("cannot be told from early creep" in repr(norton(tables, stresses=[120, 150]))) == warned


def test_lines_that_the_curves_do_not_fix_are_not_advised():
    hours = 1000 * np.linspace(0, 1, 100) ** 2
    tables = [  # the primary strain falls with the stress, which no n of 1 or more gives
        {
            "Time [h]": hours,
            "Strain [%]": 5 / stress * hours**0.4 + 2e-16 * stress**6 * hours,
            "Stress [MPa]": stress,
        }
        for stress in (120, 140, 165)
    ]
    tables = list(map(pd.DataFrame, tables))
    result = norton(tables)
    assert result.primary is None and result.norton_with_primary is None
    assert "do not fix the primary n" in repr(result) and "primary = " not in repr(result)
    given = MaterialSection(modulus=150_000, creep_curves=tables).build()
    assert (given.material.creep, given.material.primary) == (result.law, None)
    assert "Primary creep is left out" in given.primary_findings[0]
