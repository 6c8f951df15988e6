import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

DATA = Path(__file__).parent / "data"
HEADINGS = {"time": "time [h]", "displacement": "displacement [mm]", "crack": "crack length [mm]"}


@pytest.fixture
def make_case(tmp_path):
    """A C(T) case as a dict. By default the crack grows at 0.01 mm/h and opens at 0.002 mm/h for 300 h.

    `columns` replace or add to the record's (None removes one); other keywords update the case's tables.
    """

    def make(columns=None, file="record.csv", **tables):
        time = np.asarray((columns or {}).get("time", np.linspace(0, 300, 31)), dtype=float)
        record = {"time": time, "displacement": 0.002 * time, "crack": 25 + 0.01 * time} | (columns or {})
        kept = {HEADINGS.get(name, name): values for name, values in record.items() if values is not None}
        pd.DataFrame(kept).to_csv(tmp_path / file, index=False)
        case = {
            "specimen": {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25, "side_groove": 0.2},
            "material": {
                "modulus": 160000,
                "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 5},
                "norton": {"A": 1e-19, "n": 7},
            },
            "test": {"record": str(tmp_path / file), "load": 10000},
        }
        for name, keys in tables.items():
            merged = case.get(name, {}) | keys
            case[name] = {key: value for key, value in merged.items() if value is not None}
        return case

    return make


@pytest.fixture
def stored():
    """A case of data/ as a dict, with its record as a DataFrame if `change` is to edit that. Keywords update tables."""

    def load(name, change=None, **tables):
        case = tomllib.loads((DATA / f"{name}.toml").read_text())
        for table, key in (("test", "record"), ("material", "hardening")):
            if key in case[table]:
                case[table][key] = DATA / case[table][key]
        if change:
            lines = case["test"]["record"].read_text().splitlines()
            names = next(number for number, line in enumerate(lines) if line.startswith("Time"))
            case["test"]["record"] = change(pd.read_csv(case["test"]["record"], skiprows=names))
        return case | {key: case.get(key, {}) | keys for key, keys in tables.items()}

    return load
