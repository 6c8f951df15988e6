"""What a finite element analysis leaves behind, as plain data that needs no solver to read."""

from dataclasses import dataclass, field

import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.meshing.mesh import SpecimenMesh

# Flow theory keeps some path dependence on any mesh, because the stress turns near the tip.
SPREAD_LIMITS = {"elastic": 0.01, "deformation": 0.01, "incremental": 0.03}
TIP_SPREAD_LIMIT = 0.03
LARGE_OPENING = 0.05  # of the span
MOST_SLIDING = 0.15  # of the opening at the same place
TRIAXIALITY_DISTANCE = 0.02  # ahead of the tip, as a share of the ligament

# What each word of a `flags` column means. The text follows a place: "At 2 of 3 loads: ...".
FLAGS = {
    "domain_spread": warning(
        "domain-spread",
        "J depends on its domain more than is usual, and the outermost is reported. The mesh is too coarse or, in "
        "incremental plasticity, the loading near the tip is far from proportional. Try a finer density in [mesh]",
    ),
    "large_displacement": warning(
        "large-displacement",
        "the opening exceeds 5% of the width that the crack crosses, which is beyond small-strain theory. "
        "Do not rely on the results from there on",
    ),
    "pin_yields": warning(
        "pin-yields",
        "over a tenth of the plastic work is done at the pin hole, so the displacements include its stretch. "
        "To leave that out, set elastic_pin = true in [analysis]",
    ),
    "beyond_table": warning(
        "beyond-table",
        "the plastic strain passes the end of the hardening table well away from the tip, and the stress is held "
        "constant there. If the metal hardens further, give a curve that reaches larger strains",
    ),
    "crack_slides": warning(
        "crack-slides",
        f"the crack faces slide by over {MOST_SLIDING:.0%} of their opening, at the mouth or near the tip, which is "
        "far from pure opening. J and C* are the sum of both modes, and a real crack may leave its plane. Check its "
        "path on the broken specimen",
    ),
}
HOLD_FLAGS = FLAGS | {
    "domain_spread": warning(
        "domain-spread",
        "C* depends on its domain by over 1%, and the outermost is reported. The mesh is too coarse, or the tip "
        "still flows plastically. Try a finer density in [mesh]",
    ),
    "pin_creeps": warning(
        "pin-creeps",
        "the pin hole creeps, so the displacement rates and eta include its stretch, and C* may be raised too. "
        "To leave that out, set elastic_pin = true in [analysis]",
    ),
    "tip_spread": warning(
        "tip-spread",
        f"C(t) differs by over {TIP_SPREAD_LIMIT:.0%} between two rings at the tip: the creep zone is too small "
        "for the mesh. In [mesh], lower tip_size and add rings",
    ),
    "tip_yields": warning(
        "tip-yields",
        "the tip still flows plastically, so C(t) depends on the ring that it is taken on. A finer mesh will not "
        "help. Use C(t) only at later times, when creep has outrun that flow",
    ),
    "rates_unresolved": warning(
        "rates-unresolved",
        "a time step moves the specimen by less than the solver resolves, so C(t) and the rates are not to be "
        "used. Ask for later times, or if these are not early, lower the tolerance",
    ),
}


@dataclass(frozen=True, eq=False)
class Fields:
    """Nodal values of one state, by name."""

    mesh: SpecimenMesh
    load: float
    values: dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Replay:
    """Of a growing crack."""

    table: pd.DataFrame
    """time_h since loading, crack_length_mm, and the parts of each gauge: through the hold, then after each cell."""
    fields: Fields
    """At the last row."""
    stopped: str
    """Why the crack grew no further, if it did not reach its end."""
    beyond_table: bool


@dataclass(frozen=True, eq=False)
class Response:
    table: pd.DataFrame
    """One row for each level that was reached, in the order asked for."""
    front: pd.DataFrame
    """J and triaxiality along the half front for each of those rows; empty in 2D."""
    creep: pd.DataFrame
    """One row for each time of a hold; empty without one."""
    steady_creep: dict[str, float]
    """C*, the transition time and the displacement rates once creep is steady; empty without a hold."""
    fields: Fields
    """At the last step that converged, or the last time of a hold."""
    stopped: str | None
    """Why the analysis ended early."""
    effort: dict[str, object]
    notices: list[Finding] = field(default_factory=list)
    """Notes that no flag stands for."""
    steady_flags: list[str] = field(default_factory=list)
    """Those of `HOLD_FLAGS` that bear on `steady_creep`."""
    why_no_q: list[list[str]] = field(default_factory=list)
    """For each row and point of the front; empty where there is a Q."""
    creep_front: pd.DataFrame = field(default_factory=pd.DataFrame)
    """C(t) along the half front at each time of a hold; empty in 2D."""

    @property
    def q_notes(self) -> list[str]:
        """One sentence for each reason. A blank Q is normal, so they are no warnings."""
        loads: dict[tuple[str, bool], list[str]] = {}
        for load, reasons in sorted(zip(self.table["load_N"], self.why_no_q, strict=True)):
            for reason in dict.fromkeys(filter(None, reasons)):
                loads.setdefault((reason, len(set(reasons)) > 1), []).append(f"{load:.6g}")
        return [
            f"Q is blank {'on part of the front ' * in_part}at "
            + (", ".join(at) if len(at) <= 3 else f"{len(at)} loads, from {at[0]} to {at[-1]}")
            + f" N: {reason}."
            for (reason, in_part), at in loads.items()
        ]

    @property
    def findings(self) -> list[Finding]:
        return flag_warnings(self.table) + self._hold_warnings() + self.notices

    def _hold_warnings(self) -> list[Finding]:
        found = []
        for flag, meaning in HOLD_FLAGS.items():
            places = []
            if times := [row.time_h for row in self.creep.itertuples() if flag in row.flags.split()]:
                span = f"{times[0]:.3g}" + f" to {times[-1]:.3g}" * (len(times) > 1)
                places.append(f"at {len(times)} of {len(self.creep)} times ({span} h)")
            if flag in self.steady_flags:
                places.append("for the steady values")
            if places:
                found.append(meaning.reworded(f"In the hold, {' and '.join(places)}: {meaning}."))
        return found


def flag_warnings(table: pd.DataFrame) -> list[Finding]:
    """The flags of a results table, in words."""
    found = []
    for flag, meaning in FLAGS.items():
        if loads := [row.load_N for row in table.itertuples() if flag in row.flags]:
            place = f"At {len(loads)} of {len(table)} loads, from {min(loads):.5g} N"
            found.append(meaning.reworded(f"{place}: {meaning}."))
    return found
