import numpy as np
import pytest

from crackfront.common.errors import InputError
from crackfront.workflows.ccg.run import ccg

TIME = np.linspace(0, 300, 31)
PLATE = {"type": "cct", "width": 100}
STEEP = {"ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 40}}


@pytest.mark.parametrize(
    ("columns", "tables", "message"),
    [
        (
            {"time": [0, 10, 20, 15, 40]},
            {},
            r"record.csv, line 5: the time runs backwards, from 20 h to 15 h",
        ),
        ({"crack": 25 + 0.1 * TIME}, {}, "record.csv, line 27: the crack length 50 mm is past the ligament"),
        ({"crack": 25 + 0.1 * TIME}, {"specimen": PLATE}, "past the ligament, which ends at 50 mm"),
        ({"time": [0, 10, 20]}, {}, "record.csv: has too few points: 3"),
        ({"time": [5, 5, 5]}, {}, "record.csv: has too few points: 1"),
        (
            {"time": [0, 1, 2, 3]},
            {"ccg": {"rate_method": "seven_point"}},
            "record.csv: has too few points.*need 7",
        ),
        ({}, {"material": {"norton": None}}, "material: C. needs the creep exponent.*Add norton"),
        ({}, {"ccg": {"creep_exponent": 4}}, "ccg.creep_exponent: is 4, and norton has n = 7"),
        ({"crack": None}, {}, "has no crack length column"),
        ({"crack": 0.01 * TIME}, {}, "starts at 0 mm.*'crack extension'"),
        ({"crack": 50 + 0.02 * TIME}, {"specimen": PLATE | {"width": 200}}, "as the half length"),
        ({"crack": None, "PD [mV]": 1 + TIME / 3e3}, {}, "Add probe_spacing"),
        ({"crack": None, "PD [mV]": TIME / 3e3}, {"test": {"probe_spacing": 10}}, "fits no crack"),
        ({"displacement": None, "COD [mm]": TIME / 500}, {"specimen": PLATE}, "may be the centre opening"),
        (
            {"load [kN]": 12 + 0 * TIME},
            {},
            "the load is 12000 N for most of the record, and 10000 N in the case",
        ),
        ({}, {"test": {"hold_start": 400}}, "the record ends at 300 h"),
        ({}, {"test": {"final_crack_length": 3}}, "test.final_crack_length: .* between 25 and 50"),
        ({}, {"test": {"gauge_length": 100}}, "test.gauge_length: serves only"),
        ({}, {"test": {"lod": 1}}, "test.lod: unknown key. Did you mean 'load'"),
        (
            {},
            {"test": {"specimen": {"crack_length": 60}}},
            "test.specimen: crack_length 60 mm leaves no ligament",
        ),
        ({}, {"ccg": {"eta": "fe"}}, 'ccg.eta: cannot be .fe.. Give a number .* or "computed"'),
        ({}, {"ccg": {"ductility": 15}}, "ccg.ductility: cannot be 15"),
        ({}, {"ccg": {"partition": "standard"}, "material": STEEP}, "ccg.partition: .* n is 40"),
        (
            {},
            {"ccg": {"partition": "standard"}, "specimen": PLATE, "test": {"displacement": "opening"}},
            "holds for the load line only",
        ),
    ],
)
def test_error(make_case, columns, tables, message):
    with pytest.raises(InputError, match=message):
        ccg(make_case(columns, **tables))


def test_several_tests_are_named_by_number(make_case):
    case = make_case()
    with pytest.raises(InputError, match=r"test\[2\]: two tests are called 'record'"):
        ccg(case | {"test": [case["test"], case["test"]]})
    with pytest.raises(InputError, match=r"test\[2\].load: is missing"):
        ccg(case | {"test": [case["test"], {"record": case["test"]["record"]}]})
