"""The three sources of a law, and what is refused."""

import tomllib

import numpy as np
import pytest

import crackfront
from crackfront import InputError

NO_LAW = {"D": None, "phi": None}
STEADY = {"transient": False}


def levels(result):
    return {each["code"]: each["level"] for each in result.findings}


def test_a_law_in_other_units_gives_the_same_life(planned):
    other = {"D": 1e-4 * 1000**0.85, "rate_unit": "m/h", "c_star_unit": "MPa m/h"}
    assert crackfront.predict(planned(growth=other)).life == pytest.approx(crackfront.predict(planned()).life)


def test_with_no_law_nsw_gives_a_range_and_no_life(planned):
    """At m = 5, I is 3.493 in plane stress and 4.997 in plane strain."""
    bounded = crackfront.predict(planned(growth=NO_LAW | {"ductility": 0.3}, predict=STEADY))
    lines = [
        6 / 0.3 * (7e-16 * 0.05) ** (1 / 6) * factor / i ** (5 / 6) for factor, i in ((30, 4.997), (1, 3.493))
    ]
    fast, slow = (
        crackfront.predict(planned(growth={"D": d, "phi": 5 / 6}, predict=STEADY)).life for d in lines
    )
    shifts = bounded.sensitivity.set_index("input").loc["growth law", ["low_pct", "high_pct"]].to_numpy(float)
    assert bounded.history.time_h.max() * (1 + shifts / 100) == pytest.approx([fast, slow], rel=1e-3)
    assert bounded.life_bounds[0] < fast / 2 and bounded.life_bounds[1] > 2 * slow
    assert np.isnan(bounded.life) and bounded.loads.life_h.isna().all() and "no single life" in repr(bounded)
    assert levels(bounded)["law-only-bounded"] == "note"  # the bounds state the error


def test_the_range_holds_the_life_of_the_one_measured_steel():
    table = crackfront.verify("measured steel", workers=1).table
    assert table.result.tolist() == ["pass"] * 5


def test_law_band_range_and_toughness_come_from_a_ccg_result(planned, tmp_path):
    case = planned(predict=STEADY, ccg={"eta": "computed"})
    truth = crackfront.predict(case)
    reduced = crackfront.ccg(case | {"test": {"record": truth.record(noise=3), "load": 12000}})
    reduced.rates.to_csv(tmp_path / "alone.csv", index=False)
    reduced.initiation.to_csv(tmp_path / "initiation.csv", index=False)
    reduced.rates.to_csv(tmp_path / "rates.csv", index=False)
    as_given = STEADY | {"calibrate": False}
    for source in (tmp_path / "alone.csv", reduced.rates, tmp_path):
        result = crackfront.predict(planned(growth=NO_LAW | {"result": source}, predict=as_given))
        assert result.to_dict()["law"]["D_mm_per_h"] == pytest.approx(reduced.law.D)
    rows = result.history
    band = max(reduced.law.band(end)[1] / reduced.law.rate(end) for end in reduced.law.c_star_range)
    assert result.sensitivity.set_index("input").high_pct["growth law"] == pytest.approx(
        100 * (band - 1), rel=1e-3
    )
    assert result.life_bounds[0] < truth.life < result.life_bounds[1]
    assert rows.in_law_range.equals(rows.c_star_N_per_mm_h.between(*reduced.law.c_star_range))
    assert not rows.in_law_range[0] and "law-extrapolated" in levels(result)
    fitted, first = result.to_dict()["diagram"]["toughness"], reduced.initiation.iloc[0]
    assert fitted["H_MPa_sqrt_m"] / first.initiation_time_h ** fitted["j"] == pytest.approx(
        first.toughness_MPa_sqrt_m
    )

    with pytest.raises(InputError, match="gives no growth law"):
        crackfront.predict(planned(growth=NO_LAW | {"result": reduced.rates[:2]}))
    with pytest.raises(InputError, match="has no values of da_dt_mm_per_h"):
        crackfront.predict(planned(growth=NO_LAW | {"result": reduced.initiation}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"growth": {"D": 0.1 * 1000**0.85}}, 'growth.D: .* add c_star_unit = "MPa m/h", which makes D 0.1'),
        ({"growth": {"D": 1e-4}}, 'growth.D: .* add rate_unit = "m/h", which makes D 0.1'),
        ({"growth": {"phi": None}}, "only one of D and phi"),
        ({"growth": NO_LAW}, "has no growth law"),
        ({"growth": {"c_star_range": [2, 1]}}, "does not rise"),
        ({"predict": {"load": 40000}}, "predict.load: 40000 N is past collapse.* at 35... N"),
        ({"predict": {"load": None, "life": 0.01}}, "predict.life: no load gives a life as short"),
        ({"predict": {"load": None, "life": 1e9}}, "predict.life: no load gives"),
        (
            {"predict": {"load": None, "life": 1e5}, "material": {"norton": {"A": 1.0, "n": 2}}},
            "no load gives a life as long",
        ),
        ({"predict": {"life": 100}}, "both load and life"),
        ({"predict": {"load": None}}, "neither load nor life"),
        ({"predict": {"final_crack_length": 6}}, "between 25 and 50 mm"),
        ({"predict": {"initiation_time": 1e9}}, "the law alone gives"),
        ({"predict": {"incubation_length": 200}}, "predict.incubation_length: is 200 mm"),
        (
            {"predict": {"incubation_length": 0, "initiation_time": 100}},
            "needs the transient and an incubation",
        ),
        ({"material": {"rupture": {"B": 1e14, "nu": -5}}}, "material.rupture.nu"),
        ({"material": {"norton": None}}, "Add norton"),
        ({"material": {"norton": {"A": 1e-80, "n": 35}}}, "exponent of 35"),
        ({"material": {"primary": {"A": 1e-9, "n": 3, "p": 0.3}}, "growth": {"phi": 1.5}}, "without bound"),
        ({"specimen": {"crack_length": 10}}, "specimen.crack_length: the crack ratio is 0.2"),
    ],
)
def test_refusals_name_the_place_and_a_remedy(planned, changes, message):
    with pytest.raises(InputError, match=message):
        crackfront.predict(planned(**changes))


@pytest.mark.parametrize(
    ("changes", "code", "level"),
    [
        ({"predict": {"load": 12}}, "implausible-size", "warning"),
        ({"growth": {"D": 2}}, "unusual-growth-law", "warning"),
        ({"growth": {"D": 2, "c_star_unit": "N/(mm h)"}}, "unusual-growth-law", "note"),
        ({"growth": {"D": 3, "c_star_unit": "N/(mm h)"}}, "unusual-growth-law", "warning"),
        ({"growth": {"phi": 0.1}}, "no-valid-stretch", "note"),
        ({"analysis": {"state": None}}, "state-assumed", "warning"),
        ({"analysis": {"state": "plane_stress"}, "predict": {"load": 8000}}, "far-from-plane", "warning"),
        ({"material": {"primary": {"A": 1e-25, "n": 11, "p": 0.08}}}, "crack-runs-away", "warning"),
        (
            {"material": {"primary": {"A": 1e-9, "n": 3, "p": 0.3}}, "predict": STEADY},
            "steady-creep-only",
            "note",
        ),
    ],
)
def test_doubts(planned, changes, code, level):
    result = crackfront.predict(planned(**changes))
    assert levels(result)[code] == level
    assert result.to_dict()["findings"] == result.findings
    assert result.warnings == [each["text"] for each in result.findings if each["level"] == "warning"]


@pytest.mark.parametrize(("share", "level"), [(0.02, "note"), (0.2, "warning")])
def test_extrapolation_is_graded_by_its_share_of_the_life(planned, share, level):
    rows = crackfront.predict(planned(predict=STEADY)).history
    highest = np.interp((1 - share) * rows.time_h.max(), rows.time_h, rows.c_star_N_per_mm_h)
    result = crackfront.predict(planned(growth={"c_star_range": [1e-9, float(highest)]}, predict=STEADY))
    assert levels(result)["law-extrapolated"] == level


@pytest.mark.parametrize(("scale", "is_refused"), [(1 / 25, False), (1e-3, True)])
def test_sizes_in_inches_or_metres_are_named(tmp_path, scale, is_refused):
    case = tomllib.loads((crackfront.example("predict", tmp_path) / "case.toml").read_text())
    case["material"]["hardening"] = tmp_path / "hardening.csv"
    case["predict"]["final_crack_length"] *= scale
    case["specimen"] |= {key: scale * case["specimen"][key] for key in ("width", "crack_length", "thickness")}
    if is_refused:
        with pytest.raises(crackfront.InputError, match=r"only 0\.05 mm wide"):
            crackfront.predict(case)
    else:
        assert "only 2 mm wide" in crackfront.predict(case).warnings[0]
    with pytest.raises(crackfront.InputError, match=r"ccg\.initiation_extension: is 200 mm"):
        crackfront.predict(case | {"ccg": {"initiation_extension": 200}})


ODD_SIZES = {
    "is 4 mm wide": ({"width": 4, "crack_length": 2, "thickness": 2}, {}, 80),  # a 2T C(T) in inches
    "is 1 mm thick": ({"thickness": 1}, {}, 500),
    "is 5000 mm wide": ({"width": 5000, "crack_length": 2500, "thickness": 2500}, {}, 1e8),
    "which no metal bears": ({}, {}, 1e6),
    "initiation_extension is 0.008 mm": ({}, {"initiation_extension": 0.008}, 12000),
}


@pytest.mark.parametrize("said", ODD_SIZES)
def test_inputs_that_cannot_be_meant_are_named_by_both_commands(planned, said):
    sizes, settings, load = ODD_SIZES[said]
    case = planned(specimen=sizes, ccg=settings, material={"ramberg_osgood": None})
    first = case["specimen"]["crack_length"]
    try:
        texts = crackfront.predict(
            case | {"predict": {"load": load, "final_crack_length": 1.1 * first}}
        ).warnings
    except InputError as error:
        texts = [str(error)]
    assert any(said in text for text in texts)
    steps = np.linspace(0, 1, 12)
    record = {
        "time [h]": 100 * steps,
        "displacement [mm]": steps / 2,
        "crack length [mm]": first * (1 + steps / 10),
    }
    case["ccg"] |= {"compare_fe": False}
    assert any(
        said in text for text in crackfront.ccg(case | {"test": {"record": record, "load": load}}).warnings
    )


@pytest.mark.parametrize(
    ("at_one_percent", "load", "level"), [(201, 22000, "warning"), (201, 10000, None), (225, 22000, None)]
)
def test_a_ligament_on_a_yield_plateau_is_warned_of(planned, tmp_path, at_one_percent, load, level):
    rows = f"200,0\n{at_one_percent},0.012\n235,0.025\n266,0.06\n334,0.2\n400,0.5\n"
    (tmp_path / "curve.csv").write_text(f"true stress [MPa],plastic strain [-]\n{rows}")
    material = {"ramberg_osgood": None, "hardening": str(tmp_path / "curve.csv")}
    result = crackfront.predict(planned(material=material, predict={"load": load} | STEADY))
    assert levels(result).get("ligament-on-plateau") == level
