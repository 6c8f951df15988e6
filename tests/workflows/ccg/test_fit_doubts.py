"""Only the fit behind the reported rows can make a number wrong."""

import pandas as pd
import pytest

import crackfront

# A yield plateau, which every Ramberg-Osgood fit follows poorly.
PLATEAU = pd.DataFrame(
    {
        "true stress [MPa]": [300, 300.1, 360, 420, 470, 510, 530],
        "plastic strain [mm/mm]": [0, 0.02, 0.04, 0.08, 0.14, 0.22, 0.3],
    }
)


@pytest.mark.parametrize(
    ("fit", "partition", "warned"), [(None, None, ["Fit D"]), ("B", None, ["Fit B"]), ("B", "table", [])]
)
def test_the_fit_in_use_alone_is_warned_of(make_case, fit, partition, warned):
    material = {"ramberg_osgood": None, "hardening": PLATEAU, "fit": fit}
    result = crackfront.ccg(make_case(material=material, ccg={"partition": partition, "compare_fe": False}))
    found = [each for each in result.findings if each["code"] == "fit-across-plateau"]
    assert [each["text"].split(":")[0] for each in found if each["level"] == "warning"] == warned
    assert [each["level"] for each in found].count("note") == 1
