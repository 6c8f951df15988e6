import numpy as np
import pytest

from crackfront.workflows.ccg.run import ccg

TIME = np.linspace(0, 300, 31)


def test_early_rows_are_kept_with_their_reasons(make_case):
    rates = ccg(make_case()).rates
    short = "crack extension below 0.2 mm"
    assert rates.reason[:3].tolist() == [f"before the transition time; {short}", short, ""]
    assert rates.valid.tolist() == [False] * 2 + [True] * 28


@pytest.mark.parametrize(
    ("opening_rate", "reason"),
    [
        (5e-5, "negative creep rate"),
        (1.4e-4, "creep-brittle: creep share of 0.25 or less (correlate with K); before the transition time"),
        (2e-4, "creep share below 0.5; before the transition time"),
        (3e-4, "before the transition time"),
        (0.2, "displacement above 0.05 W"),
    ],
)
def test_each_reason(make_case, opening_rate, reason):
    # At 25 h, growth alone opens the crack at about 1.1e-4 mm/h.
    row = ccg(make_case({"displacement": opening_rate * TIME})).rates.iloc[2]
    assert (row.valid, row.reason) == (False, reason)


def test_a_negative_creep_rate_is_not_clipped(make_case, tmp_path):
    result = ccg(make_case({"displacement": 5e-5 * TIME}))
    rates = result.rates
    parts = rates.elastic_rate_mm_per_h + rates.plastic_rate_mm_per_h + rates.creep_rate_mm_per_h
    assert parts.to_numpy() == pytest.approx(5e-5)
    assert (rates.c_star_N_per_mm_h < 0).all()
    assert result.law is None and "commonest reason is: negative creep rate" in repr(result)
    assert "No growth law" in (result.write(tmp_path / "out") / "report.html").read_text()


def test_limits_can_be_set(make_case):
    rates = ccg(make_case(ccg={"min_extension": 0.5, "max_displacement_ratio": 0.01})).rates
    assert rates.time_h[rates.valid].agg(["min", "max"]).tolist() == [55, 245]


def test_a_crack_that_stands_still_has_c_star_and_no_valid_row(make_case):
    time = np.linspace(0, 300, 1000)
    result = ccg(make_case({"time": time, "crack": 25 + 0 * time}))
    assert result.rates.c_star_N_per_mm_h.to_numpy() == pytest.approx(10000 * 0.002 / 500 * 7 / 8 * 2.261)
    assert result.rates.reason.str.contains("no crack growth").all()
    assert result.to_dict()["law"] is None and np.isnan(result.specimens.initiation_time_h[0])


@pytest.mark.parametrize("partition", ["standard", "direct"])
def test_rows_outside_the_h_table_are_flagged_and_not_extrapolated(make_case, tmp_path, partition):
    (tmp_path / "h.csv").write_text("a_over_W,n,h1,h3\n0.4,5,0.9,2.1\n0.529,5,0.9,2.1\n")
    result = ccg(make_case(ccg={"h_table": str(tmp_path / "h.csv"), "partition": partition}))
    outside = result.rates.crack_length_mm > 26.46
    assert (result.rates.c_star_N_per_mm_h.isna() == outside).all()
    assert set(result.rates.reason[outside]) == {"outside the GE/EPRI table"}
    assert any("15 row(s) have no plastic rate" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"test": {"load": 10}}, "Check that the load is in N"),
        ({"test": {"load": 1e5}}, "times the reference load"),
        ({"material": {"ramberg_osgood": None}}, "plastic rate was taken as zero"),
        ({"columns": {"displacement": 2 * TIME}}, "reaches 600 mm, more than the specimen's width"),
        ({"columns": {"displacement": 0.002 * TIME + 0.12 * (TIME > 0)}}, "large enough to hold the loading"),
        ({"specimen": {"crack_length": 24}}, "starts at 25 mm"),
        ({"specimen": {"type": "cct", "width": 100}}, "taken as the load-line displacement due to the crack"),
        (
            {"specimen": {"type": "cct", "width": 100}, "test": {"displacement": "opening"}},
            "above the best estimate",
        ),
        (  # grooves too deep for the 3D table, so there is no best estimate
            {
                "specimen": {"type": "cct", "width": 100, "side_groove": 0.4},
                "test": {"displacement": "opening"},
            },
            'eta = "computed"',
        ),
    ],
)
def test_doubtful_input_is_warned_of(make_case, tables, warning):
    assert any(warning in text for text in ccg(make_case(**tables)).warnings)
