import pandas as pd
import pytest

from crackfront.validation.accuracy.estimate import SHAPES, WRONG, drawn, errors

# One case of each shape holds no row that is far off. A C(T) with n = 19 and a clamped SEN(T) with n = 28 do.
CASES = [*range(len(SHAPES)), 24, 28]


@pytest.mark.fe
def test_a_row_that_is_far_from_the_solve_is_flagged():
    rows = pd.concat(errors(drawn(index)) for index in CASES)
    assert rows["handbook"].max() > WRONG > rows["handbook"][~rows["flagged"]].max()
    assert rows["refined"].max() < 0.1 and rows["flagged"].mean() < 0.25
