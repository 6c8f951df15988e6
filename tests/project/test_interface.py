"""The compatibility promise: interface.json lists all that users may rely on.

An entry may be added, never removed or changed. To add what is new, run this file as a script.
"""

import inspect
import json
import shutil
import tempfile
import typing
from pathlib import Path

import pandas as pd
import pytest
import typer

import crackfront
from crackfront import fatigue
from crackfront.cases.loading import Section
from crackfront.cases.problem import SolveCase
from crackfront.cli.app import app
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.fcg.case import FatigueGrowthCase
from crackfront.workflows.predict.case import PredictCase
from crackfront.workflows.study.case import StudyCase

HERE = Path(__file__).parent
LISTING = HERE / "interface.json"
# What a specimen tells our own solver and tables. It has no underscore, since other modules call it.
INTERNAL = {
    "edge_loads",
    "family",
    "handbook_doubts",
    "loading_doubts",
    "modelled_in",
    "of_unit_span",
    "proportion",
}
INTERNAL |= {"table_density", "table_name", "table_neighbours", "tabulated_shapes", "takes_elastic_pin"}


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{name}({position}: {parameter.name}{default})"


def members(name, thing):
    for member in dir(thing):
        if not member.startswith("_") and not hasattr(Exception, member) and member not in INTERNAL:
            yield f"{name}.{member}"
            if inspect.isroutine(
                method := getattr(thing if inspect.isclass(thing) else type(thing), member, None)
            ):
                yield from (entry for entry in arguments(f"{name}.{member}", method) if "self)" not in entry)


def names():
    for module in (crackfront, fatigue):
        for name in module.__all__:
            thing, label = getattr(module, name), f"{module.__name__}.{name}"
            yield label
            if not (inspect.isclass(thing) and issubclass(thing, Exception)):
                yield from arguments(label, thing)
                yield from members(label, thing) if inspect.isclass(thing) else ()


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"{name} {option}" for parameter in command.params for option in parameter.opts)


def keys_below(place, annotation):
    if inspect.isclass(annotation) and issubclass(annotation, Section):
        for key, field in annotation.model_fields.items():
            yield f"{place}.{key}"
            yield from keys_below(f"{place}.{key}", field.annotation)
    elif typing.get_origin(annotation) is typing.Literal:
        yield from (f"{place} = {choice}" for choice in typing.get_args(annotation))
    else:
        for argument in typing.get_args(annotation):
            yield from keys_below(place, argument)


def case_keys():
    for command, case in {
        "solve": SolveCase,
        "study": StudyCase,
        "ccg": CcgCase,
        "predict": PredictCase,
        "fcg": FatigueGrowthCase,
    }.items():
        yield from keys_below(command, case)


def json_keys(place, content):
    for item in content if isinstance(content, list) else [content]:
        for key, value in item.items() if isinstance(item, dict) else ():
            yield f"{place}.{key}"
            yield from json_keys(f"{place}.{key}", value)


def example_results(scratch):
    def example(name):
        return crackfront.example(name, scratch / name)

    tiny = {"density": "coarse", "wedges": 8, "rings": 6, "outer_rings": 2, "layers": 1}
    plate = {"type": "cct", "width": 100, "crack_length": 25, "thickness": 5}
    curve = example("study") / "ss316_500C_reconstructed.csv"
    case = {"specimen": plate, "material": {"curve": curve, "norton": {"A": 1e-16, "n": 5}}, "mesh": tiny}
    yield "fit", crackfront.fit(curve)
    yield "solve", crackfront.solve(case | {"analysis": {"state": "3d", "loads": [3e4], "hold_times": [1]}})
    yield "study", crackfront.study(case | {"analysis": {"state": "plane_strain", "load_ratios": [0.5]}})
    yield "estimate", crackfront.estimate(example("solve") / "case.toml")
    yield "ccg", crackfront.ccg(example("ccg") / "case.toml")
    yield "ccg", crackfront.ccg(HERE.parent / "workflows/ccg/data/brittle.toml")
    yield "predict", crackfront.predict(example("predict") / "case.toml")
    running = {"specimen": plate, "material": case["material"], "growth": {"D": 0.1, "phi": 0.85}}
    running["predict"] = {"load": 3e4, "final_crack_length": 27, "compare_fe": True, "transient_by": "fe"}
    test = {"record": crackfront.predict(running).record(), "load": 3e4}
    yield "predict", crackfront.predict(running | {"test": test})
    series = [test | {"name": "plate"}, test | {"name": "edges", "specimen": {"type": "dent"}}]
    settings = {"partition": "growing", "growing_cell": 1, "growing_steps": 1, "compare_fe": False}
    yield (
        "ccg",
        crackfront.ccg({"specimen": plate, "material": case["material"], "test": series, "ccg": settings}),
    )
    yield "norton", crackfront.norton(sorted(example("norton").glob("*.csv")))
    yield "fcg", crackfront.fcg(example("fcg") / "case.toml")
    yield "fcg", crackfront.fcg(example("fcg-weld") / "case.toml")
    records = [example("lcf") / f"synthetic_{name}.csv" for name in ("low", "mid", "high")]
    yield "lcf", crackfront.lcf(example("lcf") / "synthetic_hold.csv")
    yield "lcf_series", crackfront.lcf_series(records)
    yield "creep_fatigue", crackfront.creep_fatigue(example("creep-fatigue") / "synthetic_tests.csv")


def results():
    with tempfile.TemporaryDirectory() as scratch:
        yield from members(
            "mesh", crackfront.mesh(crackfront.example("solve", Path(scratch, "mesh")) / "case.toml")
        )
        raw = crackfront.example("campaign", Path(scratch, "raw"))
        yield from members("init", crackfront.init(raw / "CT-A.csv", raw))
        yield from members("verify", crackfront.verify("GE/EPRI"))
        for number, (name, result) in enumerate(example_results(Path(scratch))):
            yield from members(name, result)
            for file in result.write(Path(scratch, str(number))).iterdir():
                yield f"{name}: {file.name}"
                if file.suffix == ".csv":
                    yield from (f"{name}: {file.name}: {column}" for column in pd.read_csv(file).columns)
                elif file.suffix == ".json" and file.name != "run.json":
                    yield from json_keys(f"{name}: {file.name}", json.loads(file.read_text()))


PARTS = {"names": names, "flags": flags, "case keys": case_keys, "results": results}


@pytest.mark.parametrize(
    "part", ["names", "flags", "case keys", pytest.param("results", marks=pytest.mark.fe)]
)
def test_interface_is_as_listed(part, no_pictures, monkeypatch):
    monkeypatch.setattr("crackfront.reports.builder.png_bytes", lambda figure: b"")
    listed, offered = set(json.loads(LISTING.read_text())[part]), set(PARTS[part]())
    assert sorted(listed - offered) == [], "this breaks programs written against a release"
    assert sorted(offered - listed) == [], "if this is meant to be public for good, add it to the listing"


@pytest.mark.fe
def test_files_of_format_1_still_open(tmp_path):
    """A solve that was cut off after its first load, and a finished study."""
    shutil.copytree(HERE / "format_1", tmp_path, dirs_exist_ok=True)
    out, case = tmp_path / "out", tmp_path / "case.toml"
    stored = pd.read_csv(out / "results.csv")
    solved = crackfront.solve(case, out, report=False)
    assert json.loads((out / "summary.json").read_text())["effort"]["resumed_steps"] > 0
    pd.testing.assert_frame_equal(
        solved.table.iloc[:1, : stored.shape[1]].drop(columns="flags"),
        stored.drop(columns="flags"),
        check_dtype=False,
    )
    assert solved.table["J_N_per_mm"][1] == pytest.approx(
        crackfront.solve(case).table["J_N_per_mm"][1], rel=1e-3
    )

    stored, solves = pd.read_csv(out / "errors.csv"), set(out.glob("solves/*"))
    pd.testing.assert_frame_equal(
        crackfront.study(case, out).errors[stored.columns], stored, check_dtype=False
    )
    assert set(out.glob("solves/*")) == solves


if __name__ == "__main__":
    listing = json.loads(LISTING.read_text()) if LISTING.exists() else {}
    listing = {part: sorted({*listing.get(part, ()), *entries()}) for part, entries in PARTS.items()}
    LISTING.write_text(json.dumps(listing, indent=0) + "\n")
