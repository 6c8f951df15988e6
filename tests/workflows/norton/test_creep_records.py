from pathlib import Path

import numpy as np
import pytest

from crackfront import norton
from crackfront.common.errors import InputError
from crackfront.records.options import ReadOptions

DATA = Path(__file__).parent / "data"
TIME = np.linspace(0, 100, 201)
STRAIN = -0.002 * np.expm1(-TIME / 4) + 1e-4 * TIME + 0.02 * (TIME / 100) ** 16


@pytest.fixture
def read(tmp_path):
    def run(heading="time [h],strain [-]", time=TIME, strain=STRAIN, **options):
        path = tmp_path / "curve.csv"
        np.savetxt(path, np.c_[time, strain], delimiter=",", header=heading, comments="", encoding="utf-8")
        return norton(path, stresses=[100], **options)

    return run


def rate(result):
    return result.curves.minimum_rate_per_h[0]


def noted(result):
    assert result.warnings == []
    return " ".join(each["text"] for each in result.findings)


def test_an_early_minimum_in_noise():
    result = norton(DATA / "early_minimum.csv", stresses=[40], exponent=5)
    assert rate(result) == pytest.approx(1e-5, rel=0.05)
    assert result.curves.window_end_h[0] < 350


def test_the_terms_of_iso_204():
    result = norton(DATA / "iso204_terms.txt")
    assert rate(result) == pytest.approx(4e-5, rel=0.03)
    assert (result.curves.stress_MPa[0], result.curves.temperature_K[0]) == pytest.approx((150, 1173.15))
    assert result.warnings == []


def test_repeated_rows_are_left_out_and_counted():
    result = norton(DATA / "rows_repeated.csv", stresses=[150])
    assert rate(result) == pytest.approx(4e-5, rel=0.03)
    assert result.curves.rows_left_out[0] == 4
    assert "4 row(s) that repeat an earlier row were left out, the first at line 37" in noted(result)


@pytest.mark.parametrize(
    ("number", "stress", "least_tenth"),
    [(80, 230, 2.04e-4), (82, 200, 8.96e-5), (98, 170, 3.29e-5), (85, 140, 3.64e-6)],
)
def test_measured_curves_of_a_single_crystal(lab, number, stress, least_tenth):
    result = norton(lab / f"Vh5205_C-{number}-Creep.LIS")
    curve = result.curves.iloc[0]
    assert curve.stress_MPa == stress
    assert curve.minimum_rate_per_h == pytest.approx(least_tenth, rel=curve.rate_error_pct / 100)
    # The slowest test's rate wanders by a third.
    assert ["uncertain" in text for text in result.warnings] == [True] * (number == 85)


@pytest.mark.parametrize(
    ("heading", "per_hour", "per_strain"),
    [
        ("Elapsed time [s],Percentage total extension [%]", 3600, 100),
        ("t [min],Percentage plastic extension", 60, 100),
        ("Time [d],Percentage creep elongation [%]", 1 / 24, 100),
        ("t [h],ef [%]", 1, 100),
        ("time [h],plastic strain [um/m]", 1, 1e6),
        ("time [h],creep extension [%]", 1, 100),
        ("Zeit [h],Gesamtdehnung [mm/m]", 1, 1000),
        ("Gauge length [mm],25\n\ntime [h],creep extension [mm]", 1, 25),
        ("Gauge length [in],2\n\ntime [h],Extension [um]", 1, 50_800),
    ],
)
def test_names_and_units_are_converted(read, heading, per_hour, per_strain):
    result = read(heading, per_hour * TIME, per_strain * STRAIN)
    assert rate(result) == pytest.approx(1e-4, rel=0.005)
    assert result.warnings == []


def test_a_given_gauge_length(read):
    assert rate(read("time [h],extension [mm]", strain=50 * STRAIN, gauge_length=50)) == pytest.approx(
        1e-4, rel=0.005
    )
    in_mm = ReadOptions(units={"extension": "mm"})
    found = read("time [h],creep extension", strain=50 * STRAIN, gauge_length=50, read=in_mm)
    assert rate(found) == pytest.approx(1e-4, rel=0.005)
    assert "gauge length was not used" in noted(read(gauge_length=50))


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("time [h],extension [mm]", "no gauge length.*gauge_length=MM"),
        ("time [h],creep extension", "states no unit"),
        ("time,strain [%]", "states no unit"),
        ("time [h],Percentage creep extension [mm/mm]", "named a percentage"),
        ("time [h],creep strain rate [%/h]", "no strain or extension column"),
        ("time [h],Percentage elastic extension [%]", "no strain or extension column"),
        ("log time [h],strain [%]", "no time column"),
    ],
)
def test_names_that_leave_a_factor_or_meaning_open_are_refused(read, heading, message):
    with pytest.raises(InputError, match=message):
        read(heading)


def test_a_clock_set_back_costs_a_few_rows_but_a_second_test_is_refused(read):
    result = read(time=np.where(TIME > 90, TIME - 2, TIME))
    assert "3 row(s) that go back in time" in noted(result)
    assert rate(result) == pytest.approx(1e-4, rel=0.005)
    with pytest.raises(InputError, match="line 203: the time runs backwards"):
        read(time=np.r_[TIME, TIME], strain=np.r_[STRAIN, 2 * STRAIN + 1e-4])


@pytest.mark.parametrize("slip", [-0.002, 0.002])
def test_a_slip_of_the_extensometer_is_joined_up(read, slip):
    result = read(strain=STRAIN + slip * (TIME > 40))
    assert rate(result) == pytest.approx(1e-4, rel=0.005)
    assert "jumps at 40.25 h" in noted(result)


def test_rows_after_unloading_are_counted(read):
    result = read(strain=np.where(TIME > 70, STRAIN[140] - 0.001, STRAIN))
    assert result.curves.rows_left_out[0] == 60
    assert rate(result) == pytest.approx(1e-4, rel=0.005)
    assert "The strain stops rising at 70 h" in noted(result)


def test_a_rate_far_from_the_law_is_warned_of(tmp_path):
    rates = {100: 1e-6, 150: 4e-5, 200: 3.2e-5}
    rows = [f"{stress},{time},{rate * time}" for stress, rate in rates.items() for time in range(10)]
    (tmp_path / "all.csv").write_text("stress [MPa],time [h],strain [-]\n" + "\n".join(rows))
    assert any(
        "line 12: Its minimum rate is 3 times" in text for text in norton(tmp_path / "all.csv").warnings
    )
