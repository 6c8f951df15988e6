"""C(t), C* and displacement rates during a creep hold."""

import math
from collections.abc import Callable

from crackfront.postprocess.measures import Measures, Row
from crackfront.solvers.hold import Hold
from crackfront.solvers.loading import Loading
from crackfront.solvers.stepping import StoppedError

# C(t) is the limit at the tip. It is taken on the first ring outside the wedges.
TIP_RING = 1
_STEADY_GAP = 0.002
_STEADY_AFTER = 30.0  # transition times
_MOST_STEPS = 2000


class CreepMeasures:
    """Drives a hold at the load that `loading` has reached."""

    def __init__(self, loading: Loading, measures: Measures, on_step: Callable[[float], None]) -> None:
        self._loading, self._measures, self._on_step = loading, measures, on_step
        self._hold = Hold(loading)
        self._loaded = measures.displacements(loading.displacement)

    def row_at(self, time: float) -> Row:
        while self._hold.time < time:
            self._hold.advance(time)
            self._on_step(self._hold.time)
        return self._row()

    def steady_state(self) -> dict[str, float]:
        """Carry the hold on until the integral is the same near the tip and far from it, and stays so.

        eta is defined by C* = eta n/(n + 1) P rate/(tips B_N b), for each of the two displacements.
        """
        specimen, load, n = (
            self._loading.model.mesh.specimen,
            self._loading.load,
            self._loading.points.creep.n,
        )
        before = math.inf
        for _ in range(_MOST_STEPS):
            row = self._row()
            c_star = row["c_far_N_per_mm_h"]
            transition = self._measures.elastic_j * load**2 / ((n + 1) * c_star)
            if (
                self._hold.time > _STEADY_AFTER * transition > 0
                and abs(c_star - before) < _STEADY_GAP * c_star / 10
            ):
                work = (
                    c_star * specimen.tips * specimen.net_thickness * specimen.ligament * (n + 1) / (n * load)
                )
                rates = {name: row[f"{name}_rate_mm_per_h"] for name in ("opening", "load_point")}
                return {
                    "c_star_N_per_mm_h": c_star,
                    "transition_time_h": transition,
                    **{f"{name}_rate_mm_per_h": rate for name, rate in rates.items()},
                    **{f"eta_{name}": work / rate for name, rate in rates.items()},
                }
            before = c_star
            self._hold.advance()
            self._on_step(self._hold.time)
        raise StoppedError(f"creep was not yet steady after {self._hold.time:.4g} h. Check norton.")

    def _row(self) -> Row:
        hold, loading, measures = self._hold, self._loading, self._measures
        integral = measures.integral.evaluate(
            hold.velocity, loading.points.update.stress, loading.points.creep_potential()
        )
        total, rates = measures.displacements(loading.displacement), measures.displacements(hold.velocity)
        near, next_out = integral.by_ring[TIP_RING : TIP_RING + 2]
        row: Row = {"time_h": hold.time, "c_t_N_per_mm_h": near, "c_far_N_per_mm_h": integral.mean}
        for name in ("opening", "load_point"):
            row[f"{name}_mm"] = total[name]
            row[f"{name}_creep_mm"] = total[name] - self._loaded[name]
            row[f"{name}_rate_mm_per_h"] = rates[name]
        row["c_t_spread_pct"] = 100 * abs(next_out / near - 1)
        return row
