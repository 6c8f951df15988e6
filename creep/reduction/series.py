"""A series of tests, reduced by whichever routes are asked for. No slopes are found twice."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.analyses.solid_solves import solved_between
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.machine.processes import has_fe_stack
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.partitions.stand_in import filled
from crackfront.creep.partitions.wake import allow_for_wake
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.rates import Reduction, Rules, reduce_tests
from crackfront.creep.reduction.route import Route
from crackfront.specimens.h_solid import not_tabulated, tabulated_functions

type _Way = tuple[str, str, bool, bool | None]


class Series:
    """Rows keep one index in every reduction. `failures` says, by name and state, why a route gave way."""

    def __init__(self, tests: Sequence[Growth], rules: Rules) -> None:
        self.tests, self.rules = list(tests), rules
        self.failures: dict[tuple[str, str], AnalysisError] = {}
        self._owners = pd.Series([test.setup.name for test in tests]).repeat([len(t.rates) for t in tests])
        self._slopes: dict[_Way, list[Slopes]] = {}
        self._alone: dict[_Way, Sequence[Slopes | Exception]] = {}
        self._reductions: dict[tuple[object, ...], Reduction] = {}

    def by(self, route: Route) -> Reduction | None:
        """In 3D it holds only the tests whose 3D functions are known, and is None if there are none."""
        tests = self.tests_of(route)
        key = (*_way(route), route.eta, route.allows_for_wake, bool(route.stand_in), bool(route.fronts))
        if tests and key not in self._reductions:
            try:
                slopes = self.slopes(route)
            except AnalysisError as error:
                self.failures[route.name, route.state] = error
                if not route.fallbacks:
                    raise
                return self.by(replace(route, partition=route.fallbacks[0], fallbacks=route.fallbacks[1:]))
            found = reduce_tests(tests, route, self.rules, slopes)
            places = self._owners.isin([test.setup.name for test in tests]).to_numpy().nonzero()[0]
            self._reductions[key] = replace(found, rates=found.rates.set_axis(places))
        return self._reductions.get(key)

    def tests_of(self, route: Route) -> list[Growth]:
        return [test for test in self.tests if route.state != "3d" or test.setup.solid_functions]

    def slopes(self, route: Route) -> list[Slopes]:
        """Of each of `tests_of`."""
        tests, way = self.tests_of(route), _way(route)
        if route.fronts:
            return [
                effect.applied(test, straight) if (effect := route.fronts.get(test.setup.name)) else straight
                for test, straight in zip(tests, self.slopes(replace(route, fronts={})), strict=True)
            ]
        if route.stand_in:
            stand_in = self.whole(route.stand_in).route
            return list(map(filled, self._each_alone(route), self.slopes(stand_in)))
        if way not in self._slopes and way[:2] in self.failures:
            raise self.failures[way[:2]]
        if way not in self._slopes:
            self._slopes[way] = route.slopes(tests)
        if not route.allows_for_wake:
            return self._slopes[way]
        tabled = self.slopes(route.by_table())
        return [
            allow_for_wake(test, route.material, afresh, table.tip)
            for test, afresh, table in zip(tests, self._slopes[way], tabled, strict=True)
        ]

    def _each_alone(self, route: Route) -> Sequence[Slopes | Exception]:
        """One test's failure must not cost the others their slopes. What was solved before it is in the store."""

        def attempt(tests: list[Growth]) -> Sequence[Slopes | Exception]:
            try:
                return route.slopes(tests)
            except (AnalysisError, InputError) as error:  # too little memory is the latter
                return [error] if len(tests) == 1 else [attempt([test])[0] for test in tests]

        if (way := _way(route)) not in self._alone:
            self._alone[way] = self._slopes.get(way) or attempt(self.tests_of(route))
        return self._alone[way]

    def whole(self, route: Route) -> Reduction:
        """For a route that some test has, as every test has those of the case's own state."""
        reduction = self.by(route)
        assert reduction is not None
        return reduction


def _way(route: Route) -> _Way:
    """Routes that agree in this have their partition's slopes in common."""
    return route.name, route.state, bool(route.strengths), route.welded.tips_only if route.welded else None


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
                "see docs/start/installing.md, or use a plane state."
            )
    return replace(test, setup=replace(test.setup, solid_functions=functions))
