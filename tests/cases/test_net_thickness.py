"""`net_thickness` in place of `side_groove`."""

import pytest

from crackfront import InputError
from crackfront.cases.problem import SolveCase
from crackfront.workflows.ccg.case import CcgCase

SIZES = {"type": "ct", "width": 50, "thickness": 25, "crack_length": 25}
MATERIAL = {"modulus": 160000, "norton": {"A": 6.5e-16, "n": 5}}


def groove(**keys):
    return SolveCase.load({"specimen": SIZES | keys, "material": MATERIAL}).specimen.build().side_groove


def test_it_gives_the_groove():
    assert groove(net_thickness=20) == 0.2
    assert groove(net_thickness=25) == 0
    assert groove(net_thickness=20.05, side_groove=0.2) == pytest.approx(0.198)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"net_thickness": 20, "side_groove": 0.1}, "side_groove of 0.2, not 0.1"),
        ({"net_thickness": 20, "side_groove": 0}, "Keep one of them"),
        ({"net_thickness": 26}, "from 12.5 to 25 mm"),
        ({"net_thickness": 0.8}, "from 12.5 to 25 mm"),
    ],
)
def test_an_impossible_one_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        groove(**keys)


@pytest.mark.parametrize(
    ("shared", "own"),
    [({"side_groove": 0.2}, {"net_thickness": 22.5}), ({"net_thickness": 20}, {"side_groove": 0.1})],
)
def test_a_tests_own_key_overrides_the_shared_other(shared, own):
    test = {"record": {"Time (h)": [0, 1]}, "load": 1e4}
    tests = [test | {"name": "a"}, test | {"name": "b", "specimen": own}]
    case = CcgCase.load({"specimen": SIZES | shared, "material": MATERIAL, "test": tests})
    assert [setup.specimen.side_groove for setup in case.setups()] == [0.2, 0.1]
