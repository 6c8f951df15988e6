import tomllib

import pytest

import crackfront

INITIAL = [24.6, 25.3, 25.5, 25.6, 25.7, 25.6, 25.5, 25.3, 24.9]
FINAL = [round(each + 1.5, 1) for each in INITIAL]
SIZES = "Specimen type,C(T)\nW,50,mm\nB,25,mm\nLoad,10,kN\n"
ROWS = "".join(f"{hour},{hour / 500},{25.4 + hour / 200}\n" for hour in range(0, 301, 10))
FORMS = {
    "cells": lambda name, symbol, values: f"{symbol} [mm],{','.join(values)}",
    "a list": lambda name, symbol, values: f"# {name} crack length (mm): {', '.join(values)}",
    "spaces": lambda name, symbol, values: f"# {symbol} = {' '.join(values)} mm",
    "a front": lambda name, symbol, values: f"{name} crack front,mm,{','.join(values)}",
    "rows": lambda name, symbol, values: "\n".join(f"{symbol}_{n},{v},mm" for n, v in enumerate(values, 1)),
    "lines and a mean": lambda name, symbol, values: (
        "".join(f"# {name} crack length point {n}: {v} mm\n" for n, v in enumerate(values, 1))
        + f"# {name} crack length: {sum(map(float, values)) / 9:.2f} mm"
    ),
}


def written(tmp_path, header):
    (tmp_path / "test.csv").write_text(f"{SIZES}{header}\n\ntime [h],LLD [mm],crack length [mm]\n{ROWS}")
    return tomllib.loads(crackfront.init([tmp_path / "test.csv"], tmp_path / "case").case.read_text())


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_init_writes_the_readings_and_the_key(tmp_path, form):
    lines = [form("Initial", "a0", [*map(str, INITIAL)]), form("Final", "af", [*map(str, FINAL)])]
    case = written(tmp_path, "\n".join(lines))
    assert (case["specimen"]["crack_length"], case["specimen"]["front"]) == (INITIAL, "curved")
    assert case["test"][0]["final_crack_length"] == FINAL


def test_other_counts_of_readings_are_no_front(tmp_path):
    case = written(tmp_path, "a0,25.4,mm\n" + FORMS["rows"]("", "af", [*map(str, FINAL[:5])]))
    assert case["specimen"]["crack_length"] == 25.4 and "front" not in case["specimen"]


def test_ccg_takes_a_headers_readings_by_their_mean(tmp_path):
    written(tmp_path, FORMS["cells"]("", "a0", [*map(str, INITIAL)]))
    material = {"modulus": 160000, "norton": {"A": 1e-19, "n": 7}}
    result = crackfront.ccg({"material": material, "test": {"record": tmp_path / "test.csv"}})
    assert list(result.plot("fronts").axes[0].lines[0].get_ydata()) == INITIAL
    assert result.plot("fronts").axes[0].lines[1].get_ydata()[0] == pytest.approx(25.40625)
