import numpy as np
import pandas as pd
import pytest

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
