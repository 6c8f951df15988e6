"""The channels of a raw record, and the samples of one cycle in them."""

from dataclasses import dataclass

from crackfront.common.arrays import Floats, Indices


@dataclass(frozen=True)
class Signals:
    """Strain as a fraction, stress in MPa, time in s, the machine's counter, and crack length in mm."""

    strain: Floats
    stress: Floats
    time: Floats | None = None
    cycle: Floats | None = None
    crack_length: Floats | None = None

    def at(self, samples: Indices | slice) -> "Signals":
        others = (self.time, self.cycle, self.crack_length)
        return Signals(
            self.strain[samples], self.stress[samples], *(None if x is None else x[samples] for x in others)
        )


@dataclass(frozen=True)
class Span:
    """One cycle in `signals`, whose two strain reversals are the samples `first` and `second`.

    The branch up to `first` begins at `approach`. The closed loop runs from `first` to `departure`.
    """

    signals: Signals
    approach: int
    first: int
    second: int
    departure: int

    @property
    def loop(self) -> slice:
        return slice(self.first, self.departure + 1)
