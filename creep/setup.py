"""What is known of one creep crack growth test beside its record."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from crackfront.common.findings import Finding
from crackfront.meshing.front import Shape, shape_of
from crackfront.specimens.epri import shipped_table
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import Gauge, Specimen, State


@dataclass(frozen=True, kw_only=True)
class Setup:
    """Lengths in mm, the load in N, times in the record's hours, `initial_potential` in volts, `temperature` in °C.

    `gauge` is None where the user has not said what the displacement is; the load line is then assumed.
    """

    name: str
    specimen: Specimen
    load: float
    gauge: str | None = None
    gauge_offset: float | None = None
    gauge_length: float | None = None
    hold_start: float | None = None
    final_crack_length: float | None = None
    final_is_from_header: bool = False
    initial_front: Sequence[float] = ()
    final_front: Sequence[float] = ()
    """The nine readings across each crack front, where they are known."""
    is_curved: bool = False
    """Whether a 3D model is to follow those readings."""
    strength: float = 1.0
    """The specimen's strength over its material's. A `Route` sets it for the partitions."""
    probe_spacing: float | None = None
    initial_potential: float | None = None
    temperature: float | None = None
    exclude: Sequence[Sequence[float]] = ()
    growth_start: float | None = None
    details: Mapping[str, str] = field(default_factory=dict)
    """Texts for the report, such as the orientation."""
    notes: Sequence[str] = ()
    """What the record's header filled in."""
    findings: Sequence[Finding] = ()
    """Where that header and the case disagree."""
    own_h_table: HFunctions | None = None
    solid_functions: HFunctions | None = None
    """Those of this thickness and groove in 3D, where they are known."""

    def h_table(self, state: State) -> HFunctions:
        """For the plastic part: the user's table, if there is one, which is for a plane state."""
        return (state != "3d" and self.own_h_table) or self.computed_h_table(state)

    def computed_h_table(self, state: State) -> HFunctions:
        """For eta and the ratio of mouth to load line, which need every function from n = 1 up."""
        return (state == "3d" and self.solid_functions) or shipped_table(self.specimen, state)

    def plate_stretch(self, strain_at: Callable[[float], Any]) -> Any:
        """What the gauge length would show with no crack, by a law of strain, or its rate, against stress.

        Away from the crack a plate is free to thin, so its stress is uniaxial whatever state the crack is given.
        """
        if not self.gauge_length:
            return 0.0
        return self.specimen.uncracked_stretch(strain_at, "plane_stress", self.load, self.gauge_length)

    @property
    def front_shapes(self) -> tuple[Shape, Shape]:
        """The first and the last. Without readings the first is straight, and the last is like the first."""
        if not self.is_curved:
            return (), ()
        span, initial, final = self.specimen.span, self.initial_front, self.final_front
        first = shape_of(initial, self.specimen.crack_length, span) if initial else ()
        return first, shape_of(final, self.final_crack_length or 0.0, span) if final else first

    @property
    def recorded(self) -> Gauge:
        """The displacement in the record."""
        return self.specimen.gauges[self.gauge or "load_line"]

    @property
    def is_converted(self) -> bool:
        """Whether the gauge sits away from the place of the `measured` displacement."""
        return bool(self.recorded.arm or (self.recorded.on_edge and self.gauge_offset))

    @property
    def measured(self) -> Gauge:
        """The displacement in the formulas and results: the recorded one, or the load line that it gives."""
        return self.specimen.gauges["load_line"] if self.recorded.arm else self.recorded
