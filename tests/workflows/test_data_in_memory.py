"""Every entry point gives the same from memory as from the file, and refuses what is neither."""

import io
import json
import tomllib
from importlib import resources
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront import InputError
from crackfront.workflows.study.case import StudyCase

EXAMPLES = Path(str(resources.files("crackfront.examples")))
CURVE = EXAMPLES / "study/ss316_500C_reconstructed.csv"
HOLDS = EXAMPLES / "creep-fatigue/synthetic_tests.csv"
RECORDS = [EXAMPLES / f"lcf/synthetic_{name}.csv" for name in ("low", "mid", "high")]
H_TABLE = "a_over_W,n,h1,h2,h3\n" + "".join(
    f"{ratio},{n},{2 - ratio - n / 20},{3 - ratio},{2 - ratio}\n"
    for ratio in (0.3, 0.5, 0.8)
    for n in (1, 5, 20)
)


def frame(file):
    lines = Path(file).read_text(encoding="utf-8").split("\n\n")[-1]  # without any block of titles
    # Older pandas rounds the last digit its own way.
    return pd.read_csv(io.StringIO(lines), dtype=str).map(
        lambda cell: cell if cell[0].isalpha() else float(cell)
    )


def arrays(file):
    return {name: values.to_numpy() for name, values in frame(file).items()}


def stream(file):
    return io.BytesIO(Path(file).read_bytes())


every_form = pytest.mark.parametrize("form", [frame, arrays, stream])


def example(name):
    return tomllib.loads((EXAMPLES / name / "case.toml").read_text(encoding="utf-8"))


def same(run, form, *tables):
    """`run` takes what to do to each of its files."""
    expected, found = run(Path), run(form)
    for table in tables:
        # Tests are named after their source.
        left, right = (
            getattr(result, table).drop(columns=["curve", "test", "specimen"], errors="ignore")
            for result in (found, expected)
        )
        assert len(right)
        pd.testing.assert_frame_equal(left, right, check_exact=True)
    assert len(found.warnings) == len(expected.warnings)
    return found


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@every_form
def test_fit(form):
    same(lambda as_: crackfront.fit(as_(CURVE)), form, "table", "hardening")


@every_form
def test_norton(form):
    files = sorted(EXAMPLES.glob("norton/*.csv"))[:2]
    found = same(lambda as_: crackfront.norton(map(as_, files), stresses=[140, 170]), form, "curves")
    assert found.curves["curve"][1].startswith("table 2 (")


@every_form
def test_lcf(form):
    same(lambda as_: crackfront.lcf(as_(EXAMPLES / "lcf/synthetic_peaks.csv")), form, "cycles")


def test_lcf_series_of_records():
    same(lambda as_: crackfront.lcf_series([as_(file) for file in RECORDS]), frame, "tests", "models")
    with pytest.raises(InputError, match="different records"):
        crackfront.lcf_series([frame(RECORDS[0]), arrays(RECORDS[0])])


@every_form
def test_lcf_series_of_a_table_with_a_column_of_2n(form, saved):
    tests = saved("strain_amplitude_pct,2N\n1,600\n0.6,2400\n0.4,9000\n0.3,30000\n")
    at = saved("strain_amplitude_pct\n0.5\n0.7\n", "at.csv")
    found = same(lambda as_: crackfront.lcf_series(as_(tests), predict=as_(at)), form, "tests")
    assert found.tests["cycles"].tolist() == [300, 1200, 4500, 15000]
    assert found.prediction.table.equals(found.predict(at).table)


def test_creep_fatigue(saved):
    tests = saved(frame(HOLDS).filter(regex="temperature|plastic|integral|cycles|Q_").to_csv(index=False))
    found = same(
        lambda as_: crackfront.creep_fatigue(as_(tests), predict=as_(HOLDS)), frame, "tests", "models"
    )
    assert found.prediction.table.equals(found.predict(stream(HOLDS)).table)


def test_a_table_of_tests_keeps_its_rows_and_takes_the_first_of_two_columns():
    table = {"strain_amplitude": [0.01, None, 0.006, 0.004, 0.003], "cycles": [300, None, 1200, 4500, 15000]}
    table = pd.DataFrame(table).assign(strain_amplitude_pct=lambda rows: 100 * rows["strain_amplitude"])
    found = crackfront.lcf_series(table)
    assert len(found.tests) == 5 and "The first was used" in found.warnings[0]


@every_form
def test_estimate(form, saved):
    def run(as_):
        case = example("solve") | {"material": {"curve": as_(CURVE), "fit": "D"}}
        return crackfront.estimate(case, h_table=as_(saved(H_TABLE)))

    same(run, form, "table")


def test_ccg(saved):
    def run(as_):
        case = example("ccg") | {
            "ccg": {"partition": "standard", "compare_fe": False, "h_table": as_(saved(H_TABLE))}
        }
        case["material"]["hardening"] = as_(EXAMPLES / "ccg/hardening.csv")
        case["test"] = [case["test"] | {"record": as_(EXAMPLES / "ccg/synthetic_record.csv")}]
        return crackfront.ccg(case)

    assert same(run, arrays, "rates", "specimens").specimens["specimen"].tolist() == ["test[1]"]


def test_fcg():
    def run(as_):
        case = example("fcg")
        case["test"] |= {"record": as_(EXAMPLES / "fcg/record.csv"), "read": crackfront.ReadOptions()}
        case["fcg"]["closure"]["loops"] = as_(EXAMPLES / "fcg/loops.csv")
        return crackfront.fcg(case)

    same(run, arrays, "rates", "closure")


def test_weld_and_opening_loads(saved):
    ahead = "".join(f"{a},{a + step},{100 - a - step}\n" for a in (5, 15, 31) for step in (0.5, 2, 5))

    def run(as_):
        case = example("fcg-weld")
        case["fcg"]["closure"] = {
            "opening_loads": as_(saved("a_mm,opening load [kN]\n5,20\n25,22\n", "u.csv"))
        }
        case["residual_stress"] = {
            "points": as_(EXAMPLES / "fcg-weld/hole_drilling.csv"),
            "redistributed_points": as_(saved(f"crack length [mm],position [mm],stress [MPa]\n{ahead}")),
        }
        return crackfront.fcg(case)

    same(run, frame, "residual_stress", "closure", "lives")


def test_a_study_tells_a_material_called_curve_from_a_curve(saved):
    def variant(as_):
        study = {"materials": {"curve": {"Curve": as_(CURVE)}}, "variants": [{"material": "curve"}]}
        case = {"specimen": example("solve")["specimen"], "analysis": {"state": "plane_strain"}}
        loaded = StudyCase.load(case | {"study": study | {"h_table": as_(saved(H_TABLE))}})
        return loaded.variants(loaded.materials())[0]

    found = variant(arrays)
    assert found.laws == variant(Path).laws and found.h_table.source == "study.h_table (dict)"


def test_an_open_case_file_finds_its_neighbours_and_is_the_same_job(case, tmp_path):
    file = case(material={"ramberg_osgood": None, "curve": "curve.csv", "fit": "D"})
    expected = crackfront.estimate(file)
    expected.write(tmp_path / "out")
    with file.open() as opened:
        found = crackfront.estimate(opened)
    found.write(tmp_path / "out")
    typed = crackfront.estimate(io.StringIO(file.read_text().replace("curve.csv", CURVE.as_posix())))
    assert found.table.equals(expected.table) and typed.table.equals(expected.table)
    with pytest.raises(InputError, match=r"^case \(StringIO\): is not valid TOML"):
        crackfront.estimate(io.StringIO("width = 50,8"))


@pytest.mark.fe
def test_a_deck_holds_the_curve_as_it_was_when_meshed(case, tmp_path):
    file = case(material={"ramberg_osgood": None, "hardening": "table.csv"})
    tables, table = tomllib.loads(file.read_text()), frame(tmp_path / "table.csv")
    tables["material"]["hardening"] = table
    meshed = crackfront.mesh(tables)
    table *= 2
    meshed.write(tmp_path / "memory.inp", calculix=True)
    crackfront.mesh(file).write(tmp_path / "file.inp", calculix=True)
    assert (tmp_path / "memory.inp").read_text() == (tmp_path / "file.inp").read_text()


def test_the_digest_is_recorded_and_tells_jobs_apart(tmp_path):
    table = frame(CURVE)
    result = crackfront.fit(table, read={"units": {"stress": "MPa"}})
    table.iloc[:, 1] *= 1.01
    result.write(tmp_path)
    inputs = json.loads((tmp_path / "run.json").read_text())["runs"]["fit"]["inputs"]
    assert list(inputs) == ["DataFrame"] and inputs["DataFrame"] in (tmp_path / "report.html").read_text()
    with pytest.raises(InputError, match="holds the result of `fit` on other data"):
        crackfront.fit(table, read={"units": {"stress": "MPa"}}).write(tmp_path)
    crackfront.fit(arrays(CURVE), objective="log").write(tmp_path)


@pytest.mark.parametrize("where", ["case", "beside a case file"])
def test_other_data_in_a_case_are_another_job(where, saved, tmp_path):
    def write(scale):
        if where == "case":
            case = example("solve") | {"material": {"curve": frame(CURVE) * [1, scale], "fit": "D"}}
            return crackfront.estimate(case).write(tmp_path / "out")
        h_table = frame(saved(H_TABLE)) * [1, 1, scale, 1, 1]
        return crackfront.estimate(EXAMPLES / "solve/case.toml", h_table=h_table).write(tmp_path / "out")

    write(1), write(1)
    with pytest.raises(InputError, match="other data"):
        write(1.01)


def test_a_folder_with_no_record_of_data_in_memory_is_still_ours(tmp_path):
    """As the first release wrote it."""
    result = crackfront.lcf_series(
        {"strain_amplitude_pct": [1, 0.6, 0.4, 0.3], "cycles": [300, 1200, 4500, 15000]}
    )
    record = json.loads((result.write(tmp_path) / "run.json").read_text())
    run = record["runs"]["lcf-series"]
    del run["in_memory"]
    run["inputs"] = {}
    (tmp_path / "run.json").write_text(json.dumps(record))
    assert '"in_memory"' in (result.write(tmp_path) / "run.json").read_text()


def test_an_open_input_is_never_replaced(saved, tmp_path):
    with saved(H_TABLE, "estimates.csv").open() as opened:
        result = crackfront.estimate(example("solve"), h_table=opened)
    with pytest.raises(InputError, match="is an input"):
        result.write(tmp_path, overwrite=True)


def test_errors_name_the_key_and_the_row():
    table = frame(EXAMPLES / "ccg/hardening.csv")
    table.iloc[4, 0] = 1
    with pytest.raises(InputError, match=r"^material\.hardening \(DataFrame\), row 5: the stress falls"):
        crackfront.estimate(example("solve") | {"material": {"modulus": 2e5, "hardening": table}})


WRONG = [
    5,
    2.5,
    None,
    True,
    b"x",
    np.ones(3),
    np.ones((3, 2)),
    np.array(1),
    pd.Series([1.0]),
    [],
    [1, 2],
    object(),
    {1: 2},
]
TAKE_DATA = {"fit": CURVE, "norton": CURVE, "lcf": CURVE, "lcf_series": HOLDS, "creep_fatigue": HOLDS}


@pytest.mark.parametrize("name", [*TAKE_DATA, "ccg", "fcg", "estimate", "mesh", "solve", "study", "example"])
def test_anything_else_is_an_input_error(name):
    for wrong in [*WRONG, pd.DataFrame({"x": [1, 2]}), "a\0b"]:
        with pytest.raises(InputError):
            getattr(crackfront, name)(wrong)


def test_anything_else_in_a_case_or_a_keyword_is_an_input_error():
    case, result = example("solve"), crackfront.estimate(example("solve"))
    calls = [
        lambda wrong: crackfront.estimate(case, h_table=wrong),
        lambda wrong: crackfront.estimate(case | {"material": {"curve": wrong}}),
        lambda wrong: crackfront.estimate(case | {"material": wrong}),
        lambda wrong: crackfront.ccg(case | {"test": wrong}),
        lambda wrong: crackfront.example("solve", wrong),
        result.write,
    ]
    for call in calls:
        for wrong in [*(item for item in WRONG if item is not None), pd.DataFrame({"x": [1, 2]})]:
            with pytest.raises(InputError):
                call(wrong)


@pytest.mark.parametrize("name", TAKE_DATA)
def test_a_wrong_read_is_an_input_error(name):
    keys = ("columns", "units", "sheet", "encoding", "delimiter", "decimal", "header_line")
    tables = [{"unit": {}}, {1: 2}, {"columns": None}, {"columns": {"time": 1.5}}, {"units": {"time": 60}}]
    for wrong in [5, "comma", [], np.ones(2), *tables, *({key: [2.5]} for key in keys)]:
        with pytest.raises(InputError) as caught:
            getattr(crackfront, name)(TAKE_DATA[name], read=wrong)
        assert caught.value.file is None  # it is not the file's fault
