"""Headings that differ from the quantity by a factor or a meaning, in all four fatigue commands."""

import numpy as np
import pandas as pd
import pytest

from crackfront import InputError, fcg, lcf, lcf_series
from crackfront.fatigue.tables import read_tests
from crackfront.records.options import ReadOptions
from crackfront.validation.synthetic.fatigue import peak_stresses, record

TRUE = {
    "cycles": 2000,
    "strain_amplitude": 0.005,
    "plastic_strain_range": 0.0006,
    "stress_amplitude_MPa": 400,
    "delta_k_MPa_sqrt_m": 20,
}


@pytest.fixture(params=["file", "DataFrame"])
def read(request, tmp_path):
    def table(columns):
        frame = pd.DataFrame(columns | {"n_prime": 0.1}, index=[0, 1, 2])
        frame.to_csv(tmp_path / "tests.csv", index=False)
        return read_tests(tmp_path / "tests.csv" if request.param == "file" else frame)

    return table


@pytest.fixture
def saved(tmp_path):
    def save(columns, name="test.csv"):
        pd.DataFrame(columns).to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return save


@pytest.mark.parametrize("heading", ["2Nf", "Fatigue life (reversals)", "reversals_to_failure"])
def test_reversals_give_the_life_in_cycles(saved, heading):
    tests = {
        heading: [400, 1800, 10_000, 80_000],
        "strain_amplitude": [0.01086359, 0.005633749, 0.003158643, 0.001972029],
        "stress_amplitude_MPa": [524.8765, 458.4247, 392.8642, 325.81],
    }
    result = lcf_series(saved(tests), modulus=200_000, predict={"strain_amplitude": 0.005})
    assert result.prediction.table["predicted_cycles"][0] == pytest.approx(1229, abs=0.5)
    assert [found["code"] for found in result.findings] == ["heading-converted"]
    assert "it counts reversals" in repr(result)


CONVERTED = {
    ("cycles", 4000): (
        *("2 Nf", "2N_f", "2*Nf", "Nf [reversals]", "Life (reversals)", "Cycles to failure (2Nf)"),
        *("Reversals, 2Nf", "half-cycles to failure", "2Nf (cycles)", "Halbzyklen", "No. of reversals"),
    ),
    ("cycles", 2): ("Nf (kcycles)", "Fatigue life (k cycles)", "kilocycles to failure"),
    ("cycles", 0.002): ("megacycles", "Fatigue life (M cycles)"),
    ("strain_amplitude", 0.005): (
        "strain range/2",
        "Δε/2",
        "half strain range",
        "Strain amplitude (Δε/2)",
        "εa",
    ),
    ("strain_amplitude", 0.01): (
        "double strain amplitude",
        "2εa",
        "strain amplitude p-p",
        "2 x strain amplitude",
    ),
    ("strain_amplitude", 0.5): ("strain amplitude % at half-life", "strain_pct_amplitude", "Δεt/2 (%)"),
    ("plastic_strain_range", 0.0003): ("Δεp/2", "plastic strain range / 2", "inelastic strain amplitude"),
    ("stress_amplitude_MPa", 400): (
        *("Stress range/2 (MPa)", "Stress amplitude at Nf/2 (MPa)", "Half-life stress amplitude (N/mm2)"),
        "stress semi-amplitude (MPa)",
    ),
    ("stress_amplitude_MPa", 800): ("Stress range at half life (MPa)", "Stress range at 0.5Nf (MPa)"),
    ("delta_k_MPa_sqrt_m", 20): ("delta K (MPa*m^0.5)",),
}


def test_headings_are_converted(read):
    found = {
        heading: read({heading: value})[0].get(name, [np.nan]) / np.float64(TRUE[name])
        for (name, value), headings in CONVERTED.items()
        for heading in headings
    }
    assert {heading: np.asarray(ratio)[0] for heading, ratio in found.items()} == pytest.approx(
        dict.fromkeys(found, 1)
    )


@pytest.mark.parametrize(
    "heading",
    [
        "log fatigue life",
        "Nf/2",
        "Fatigue life (blocks)",
        "Strain range ± (%)",
        "normalised strain amplitude",
    ],
)
def test_what_cannot_be_converted_is_refused(read, heading):
    with pytest.raises(InputError, match="cannot serve as the"):
        read({heading: 0.3})


def test_other_measures_are_not_taken_and_are_counted(read):
    others = [
        "cumulative plastic strain range",
        "el. strain amplitude",
        "half-life cycle",
        "total hold time (h)",
    ]
    table, _, notes = read(dict.fromkeys(others, 0.01))
    assert list(table) == ["n_prime"]
    assert notes[-1].startswith("4 column(s) were not used: 'cumulative plastic")


def test_cycles_beside_reversals(read, saved):
    table, warnings, _ = read({"2Nf": 4000, "Nf": 2000, "Nf/2": 1000})
    assert (table["cycles"].iloc[0], warnings) == (2000, [])
    assert "is not twice that" in read_tests(saved({"reversals": [4000, 9000], "cycles": [10, 10]}))[1][0]


def test_a_peak_table(saved):
    cycle, stress = peak_stresses("stable", 80, 100, 1, 0).to_numpy().T
    columns = {
        "Reversals": 2 * cycle,
        "Stress range/2 (MPa)": stress,
        "Strain range (%)": 1.0,
        "Δεp/2": 0.003,
    }
    result = lcf(saved(columns | {"Operator": "x"}))
    row = result.half_life
    assert (result.failure_cycle, row["stress_amplitude_MPa"]) == (100, 300)
    assert (row["strain_amplitude"], row["plastic_strain_range"]) == pytest.approx((0.005, 0.006))
    assert "1 column(s) were not used: 'Operator'." in repr(result)
    with pytest.raises(InputError, match="do not show how many make a cycle"):
        lcf(saved({"Segments": 2 * cycle, "max stress (MPa)": stress}))
    sizes = {"cycle": cycle, "max stress (MPa)": stress, "compressive stress (MPa)": 200}
    assert lcf(saved(sizes)).half_life["mean_stress_MPa"] == 50


@pytest.mark.parametrize("heading", ["Reversals", "Half cycles", "Segment count", "cycle"])
@pytest.mark.parametrize("dropped", [[], ["time_s"], ["strain"]])
def test_a_counter_of_halves_in_a_sparse_log(saved, heading, dropped):
    logged = [1, 5, 20, 50, 100, 140]
    table = record(logged, 160, 200)
    halves = 2 * table.pop("cycle") - (table.index % 61 < 30)
    assert (
        lcf(saved(table.drop(columns=dropped).assign(**{heading: halves}))).cycles["cycle"].tolist() == logged
    )


def growth(file, kind="cct", read=None, **settings):
    specimen = {"type": kind, "width": 100, "crack_length": 20, "thickness": 10}
    test = {"record": file, "load": 20_000, "stress_ratio": 0.5, "read": read or {}}
    return fcg({"specimen": specimen, "test": test, "fcg": settings})


LENGTH = np.linspace(20, 30, 11)


@pytest.mark.parametrize(
    ("count", "per_mm", "crack", "factor"),
    [
        ("N (reversals)", 16_000, "a (mm)", 1),
        ("Mcycles", 0.008, "half crack length (mm)", 1),
        ("N", 8000, "crack length, tip to tip (mm)", 2),
        ("half cycles", 16_000, "crack length 2c (mm)", 2),
    ],
)
def test_growth_records(saved, count, per_mm, crack, factor):
    rates = growth(saved({count: per_mm * LENGTH, crack: factor * LENGTH})).rates
    assert rates["da_dn_mm_per_cycle"].tolist() == pytest.approx([1 / 8000] * 5)
    assert rates["crack_length_mm"].tolist() == pytest.approx(LENGTH[3:-3])


@pytest.mark.parametrize(
    ("kind", "crack"),
    [("ct", "2a (mm)"), ("ct", "crack length from notch (mm)"), ("cct", "crack length a/W")],
)
def test_crack_lengths_of_another_meaning(saved, kind, crack):
    with pytest.raises(InputError, match="cannot serve as the crack length"):
        growth(saved({"N": 8000 * LENGTH, crack: LENGTH}), kind)


def test_a_whole_crack_in_the_closure_file(saved):
    openings = saved({"2a (mm)": [44, 56], "opening load (N)": 12_000}, "open.csv")
    result = growth(saved({"N": 8000 * LENGTH, "a (mm)": LENGTH}), closure={"opening_loads": openings})
    assert result.closure["crack_length_mm"].tolist() == [22, 28]


@pytest.mark.parametrize(("heading", "right"), [("Load range (kN)", 10), ("Load amplitude (kN)", 5)])
def test_a_load_range_given_as_the_maximum_is_noticed(saved, heading, right):
    for value in (right, 20):
        result = growth(saved({"N": 8000 * LENGTH, "a (mm)": LENGTH, heading: value}))
        assert ("column differs from the case" in repr(result)) == (value != right)


def test_a_chosen_column_is_converted_too(saved):
    file = saved({"2Nf": [4000, 9000], "Nf": [10, 10]})
    assert read_tests(file, ReadOptions(columns={"cycles": 1}))[0]["cycles"].tolist() == [2000, 4500]
