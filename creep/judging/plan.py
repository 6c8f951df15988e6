"""Which reductions a run makes, as plain data: the standard one, the best one, the steps between, and the rivals."""

from dataclasses import dataclass

from crackfront.creep.reduction.route import Route


@dataclass(frozen=True, eq=False)
class Step:
    """One assumption. Its factor on C* is `column` by the route that makes it, over that by the route without.

    C* goes with the creep rate times eta, so the factors of the steps that the standard rows take (`is_taken`)
    multiply to their C* over the best estimate. Any other step says what its assumption would have done.
    """

    name: str
    label: str
    in_place_of: str
    column: str
    assumed: Route
    relaxed: Route
    is_taken: bool


@dataclass(frozen=True, eq=False)
class Plan:
    """`fits` differ in the Ramberg-Osgood law alone. They and the `others` are measured against `yardstick`."""

    standard: Route
    best: Route
    steps: list[Step]
    fits: list[Route]
    others: list[Route]
    yardstick: Route
