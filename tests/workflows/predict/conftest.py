import pytest

CASE = {
    "specimen": {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25},
    "material": {
        "modulus": 160000,
        "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 5},
        "norton": {"A": 7e-16, "n": 5},
    },
    "analysis": {"state": "plane_strain"},
    "growth": {"D": 0.1, "phi": 0.85},
    "predict": {"load": 12000, "final_crack_length": 31},
}


@pytest.fixture
def planned():
    """A C(T) case as a dict. Keywords update its tables, and None drops a key."""

    def make(**changes):
        tables = {name: CASE.get(name, {}) | changes.get(name, {}) for name in CASE | changes}
        return {name: {k: v for k, v in keys.items() if v is not None} for name, keys in tables.items()}

    return make
