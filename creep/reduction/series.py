"""A series of tests, reduced by whichever routes are asked for. No slopes are found twice."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.analyses.solid_solves import solved_between
from crackfront.common.errors import AnalysisError
from crackfront.common.processes import has_fe_stack
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.rates import Reduction, Rules, reduce_tests
from crackfront.creep.reduction.route import Eta, Route
from crackfront.specimens.h_solid import not_tabulated, tabulated_functions


class Series:
    """Rows keep one index in every reduction. `failures` says, by name and state, why a route gave way."""

    def __init__(self, tests: Sequence[Growth], rules: Rules) -> None:
        self.tests, self.rules = list(tests), rules
        self.failures: dict[tuple[str, str], AnalysisError] = {}
        self._owners = pd.Series([test.setup.name for test in tests]).repeat([len(t.rates) for t in tests])
        self._slopes: dict[tuple[str, str], list[Slopes]] = {}
        self._reductions: dict[tuple[str, str, Eta], Reduction] = {}

    def by(self, route: Route) -> Reduction | None:
        """In 3D it holds only the tests whose 3D functions are known, and is None if there are none."""
        tests = [test for test in self.tests if route.state != "3d" or test.setup.solid_functions]
        if not tests:
            return None
        way = (route.name, route.state)
        if way not in self._slopes and way not in self.failures:
            try:
                self._slopes[way] = route.slopes(tests)
            except AnalysisError as error:
                self.failures[way] = error
        if way in self.failures:
            if not route.fallbacks:
                raise self.failures[way]
            return self.by(replace(route, partition=route.fallbacks[0], fallbacks=route.fallbacks[1:]))
        if (*way, route.eta) not in self._reductions:
            found = reduce_tests(tests, route, self.rules, self._slopes[way])
            places = self._owners.isin([test.setup.name for test in tests]).to_numpy().nonzero()[0]
            self._reductions[*way, route.eta] = replace(found, rates=found.rates.set_axis(places))
        return self._reductions[*way, route.eta]

    def whole(self, route: Route) -> Reduction:
        """For a route in the case's own state, which every test has."""
        reduction = self.by(route)
        assert reduction is not None
        return reduction


def with_solid_functions(test: Growth, exponent: float, solving: Solving | None) -> Growth:
    """The test with its 3D h functions up to `exponent`: the shipped ones or, given `solving`, else its own."""
    specimen = test.setup.specimen
    ends = test.rates["crack_length_mm"].agg(["min", "max"]).to_numpy() / specimen.span
    functions = tabulated_functions(specimen)
    if solving and not (functions and functions.covers(ends, exponent).all()):
        if has_fe_stack():
            functions = solved_between(specimen, ends[0], ends[1], exponent, solving)
        elif functions is None:
            raise AnalysisError(
                f"{test.setup.name} needs 3D solves, since {not_tabulated(specimen)}. They need dolfinx: "
                "see docs/installing.md, or use a plane state."
            )
    return replace(test, setup=replace(test.setup, solid_functions=functions))
