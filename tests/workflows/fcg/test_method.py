"""The default way of taking rates gives way where the record is too sparse for it."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from crackfront.fatigue import CentreCracked, CyclicLoad, fit_paris, growth_rates

SCALE = 2 / (1e-11 * 100**3 * np.pi**1.5)


def exact(count, by_cycles):
    """da/dN = 1e-11 dK^3 (m/cycle) under 100 MPa in a wide plate, from 5 to 40 mm."""
    root = np.linspace(5e-3**-0.5, 0.04**-0.5, count) if by_cycles else np.linspace(5e-3, 0.04, count) ** -0.5
    return SCALE * (root[0] - root), 1000 / root**2


@pytest.mark.parametrize("by_cycles", [False, True])
@pytest.mark.parametrize("count", [7, 8, 10, 14, 20, 30, 100])
def test_the_default_gives_back_the_law(count, by_cycles, table, run):
    result = run(test={"record": table("N,a (mm)", *exact(count, by_cycles))})
    law, method = result.fits["paris"].law, result.to_dict()["method"]
    assert (law.m, 1e11 * law.C * 25 ** (law.m - 3)) == (approx(3, rel=0.05), approx(1, rel=0.1))
    assert ("secant-chosen" in str(result.findings)) == (method == "secant")
    assert method == {10: "secant", 100: "seven_point"}.get(count, method)
    assert result.warnings == []


def test_a_named_method_is_kept_and_its_bias_told(table, run, tmp_path):
    record = table("N,a (mm)", *exact(10, by_cycles=True))
    result = run(test={"record": record}, fcg={"method": "seven_point"})
    assert len(result.rates) == 4
    assert f"exponent by about {100 * (result.fits['paris'].law.m / 3 - 1):.0f} %" in result.warnings[0]
    out = run(test={"record": record}).write(tmp_path / "out")
    assert "<td>fcg.method</td><td>secant</td>" in (out / "report.html").read_text()
    assert '"method": "seven_point"' in (out / "run.json").read_text()  # as a release's folder has it


def test_noise_keeps_the_smoother_method(table, run):
    cycles, length = exact(55, by_cycles=True)
    record = table("N,a (mm)", cycles, length + np.random.default_rng(0).normal(0, 0.1, 55))
    assert run(test={"record": record}).to_dict()["method"] == "seven_point"


@pytest.mark.parametrize("by_cycles", [False, True])
@pytest.mark.parametrize("count", [8, 10, 14, 20])
def test_thinned_virkler_records(lab, run, count, by_cycles):
    whole, parts = pd.read_csv(lab / "virkler.csv").to_numpy().T, []
    for name, cycles in enumerate(whole[1:]):
        spaced = cycles if by_cycles else np.arange(len(cycles))
        rows = np.searchsorted(spaced, np.linspace(0, spaced[-1], count))
        parts.append(pd.DataFrame({"specimen": name, "N": cycles[rows], "a": whole[0, rows]}))
    sizes = {"width": 152.4, "crack_length": 9, "thickness": 2.54}
    result = run(sizes, {"record": pd.concat(parts), "load": 23_350, "stress_ratio": 0.2})
    # All the readings give 2.87 by secant rates. Equal steps of cycles weight the slow start, which is steeper.
    assert (result.fits["paris"].law.m, result.warnings) == (approx(2.87, rel=0.05), [])


@pytest.mark.parametrize(("scatter", "level"), [(0.01, "warning"), (0.2, "note")])
def test_a_bend_is_graded_against_the_scatter_of_specimens(scatter, level):
    k, owner = np.tile(np.geomspace(10, 30, 30), 10), np.repeat(np.arange(10), 30)
    rate = 1e-8 * k**3 * np.exp(-0.8 * np.log(k / 17) ** 2 + scatter * np.linspace(-1.5, 1.5, 10)[owner])
    assert [found["level"] for found in fit_paris(k, rate, specimens=owner).findings] == [level]


def test_the_parts_have_findings_too():
    loading = CyclicLoad(CentreCracked(width=10_000, crack_length=5, thickness=1), 1e6, 0)
    assert growth_rates(*exact(10, True), loading).attrs["findings"][0]["code"] == "readings-far-apart"
    k = np.linspace(10, 30, 40)
    assert fit_paris(k, 1e-8 * k**3).findings == []
    assert "rates-not-straight" in str(fit_paris(k, 1e-8 * k**3 * (1 - (9.8 / k) ** 6)).findings)
