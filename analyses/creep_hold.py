"""C(t), C* and displacement rates during a creep hold."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, note
from crackfront.materials.constitutive.laws import Material
from crackfront.postprocess.domain_integral import FrontIntegral
from crackfront.postprocess.measures import Measures, Row
from crackfront.postprocess.results import SPREAD_LIMITS, TIP_SPREAD_LIMIT
from crackfront.solvers.hold import Hold
from crackfront.solvers.loading import Loading
from crackfront.solvers.stepping import Stepper, StoppedError

# C(t) is the limit at the tip. It is taken on the first ring outside the wedges.
TIP_RING = 1
# What is left of the transient dies away about as 1/t, and is added. The limits so found from two steps in a row
# must agree to the first share, and what is added must be under the second.
_STEADY_GAP, _MOST_ADDED = 1.5e-3, 1e-2
_STEADY_VALUES = ("c_far_N_per_mm_h", "opening_rate_mm_per_h", "load_point_rate_mm_per_h")
_STEADY_AFTER = 30.0  # transition times
_MOST_STEPS = 2000
_UNRESOLVED = 1e-4  # of the opening: CalculiX prints a smaller gain to under three digits
# Shares of the creep power in the collar of the pin hole at which the hole adds about 5 % to the opening rate.
# The first is greater because the stress at the hole has not yet relaxed.
_PIN_SHARE, _STEADY_PIN_SHARE = 0.1, 0.025


class CreepMeasures:
    """Drives a hold at the load that `loading` has reached, to be read from the time `first` on."""

    def __init__(
        self, loading: Loading, measures: Measures, first: float, on_step: Callable[[float], None]
    ) -> None:
        self._loading, self._measures, self._on_step = loading, measures, on_step
        model, mesh = loading.model, loading.model.mesh
        radius = np.linalg.norm(mesh.from_front(model.point_positions), axis=1)
        self._at_tip, self._at_pin = radius < mesh.ring_radii[TIP_RING + 2], model.points_in("collar")
        self._hold = Hold(loading, at_tip=self._at_tip, first_wanted=first)
        self._loaded = measures.displacements(loading.displacement)
        self.fronts: list[Row] = []
        """For each row so far, the integrals along the front."""

    def row_at(self, time: float) -> Row:
        while self._hold.time < time:
            self._hold.advance(time)
            self._on_step(self._hold.time)
        row = self._row(integral := self._integral())
        near, far = integral.by_ring_and_layer[[TIP_RING, -1]]
        self.fronts.append({"time_h": row["time_h"], "c_t_N_per_mm_h": near, "c_far_N_per_mm_h": far})
        flags = self._tip_flags(row) + self._shared_flags(row["opening_mm"], _PIN_SHARE)
        return row | {"flags": " ".join(flags)}

    def steady_state(self) -> tuple[dict[str, float], list[str]]:
        """Carry the hold on until the integral is the same near the tip and far from it, and stays so.

        Returns the values and their flags. A primary rate dies away, but only as a power of time, so it is ended
        here: the values are those of Norton's law, and without that there are none. With p = 1 it stays.
        eta is defined by C* = eta n/(n + 1) P rate/(tips B_N b), for each of the two displacements.
        """
        specimen, load, points = self._loading.model.mesh.specimen, self._loading.load, self._loading.points
        before, last_limit, before_time, elapsed = np.zeros(3), np.zeros(3), 0.0, 0.0
        if (points.primary_power or 1.0) < 1:
            if not all(metal.creep for metal in points.metals):
                return {}, []
            points.end_primary()
            elapsed, self._hold = self._hold.time, Hold(self._loading)
            self._hold.advance()
        for _ in range(_MOST_STEPS):
            integral = self._integral()
            row = self._row(integral)
            n, time = self._exponent(), self._hold.time
            now = np.array([row[name] for name in _STEADY_VALUES])
            left = (now - before) * before_time / (time - before_time)
            c_star, *speeds = limit = now + left
            transition = self._measures.elastic_j * load**2 / ((n + 1) * c_star)
            gaps = np.maximum(abs(limit - last_limit) / _STEADY_GAP, abs(left) / _MOST_ADDED)
            if time > _STEADY_AFTER * transition > 0 and (gaps < abs(now))[:2].all():
                work = (
                    c_star * specimen.tips * specimen.net_thickness * specimen.ligament * (n + 1) / (n * load)
                )
                rates = dict(zip(("opening", "load_point"), speeds, strict=True))
                # How far the hold was carried on is our choice, so the opening is judged at the transition.
                flags = self._shared_flags(
                    self._loaded["opening"] + rates["opening"] * transition, _STEADY_PIN_SHARE
                )
                is_spread = (
                    integral.spread > SPREAD_LIMITS["deformation"]
                )  # steady creep is a power-law solid
                return {
                    "c_star_N_per_mm_h": c_star,
                    "transition_time_h": transition,
                    **{f"{name}_rate_mm_per_h": rate for name, rate in rates.items()},
                    **{f"eta_{name}": work / rate for name, rate in rates.items()},
                }, ["domain_spread"] * is_spread + flags
            before, last_limit, before_time = now, limit, time
            self._hold.advance()
            self._on_step(elapsed + self._hold.time)
        raise StoppedError(
            f"creep was not yet steady after {self._hold.time:.4g} h. Check {self._hold.law_keys}."
        )

    def _exponent(self) -> float:
        """That of the one law with the same potential and power. For one metal and one term, it is Norton's n."""
        model, points = self._loading.model, self._loading.points
        potential = model.integrate(points.creep_potential())
        return potential / (model.integrate(points.creep_power()) - potential)

    def _integral(self) -> FrontIntegral:
        points = self._loading.points
        return self._measures.integral.evaluate(
            self._hold.velocity, points.update.stress, points.creep_potential()
        )

    def _row(self, integral: FrontIntegral) -> Row:
        hold, loading, measures = self._hold, self._loading, self._measures
        total, rates = measures.displacements(loading.displacement), measures.displacements(hold.velocity)
        near, next_out = integral.by_ring[TIP_RING : TIP_RING + 2]
        row: Row = {"time_h": hold.time, "c_t_N_per_mm_h": near, "c_far_N_per_mm_h": integral.mean}
        for name in ("opening", "load_point"):
            row[f"{name}_mm"] = total[name]
            row[f"{name}_creep_mm"] = total[name] - self._loaded[name]
            row[f"{name}_rate_mm_per_h"] = rates[name]
        row["c_t_spread_pct"] = 100 * abs(next_out / near - 1)
        row |= measures.sliding()
        if loading.points.primary_power:
            points, integrate = loading.points, loading.model.integrate
            row["primary_share_pct"] = (
                100 * integrate(points.mises * points.primary_rate()) / integrate(points.creep_power())
            )
        return row

    def _tip_flags(self, row: Row) -> list[str]:
        """Why C(t) cannot be trusted, if so. Each cause has another remedy, so only the first is named."""
        if not self._hold.is_resolved:
            return ["rates_unresolved"]
        model, points = self._loading.model, self._loading.points
        plastic = model.integrate(self._at_tip * points.mises * self._hold.plastic_rate())
        creep = model.integrate(self._at_tip * points.creep_power())
        rings_agree = row["c_t_N_per_mm_h"] > 0 and row["c_t_spread_pct"] <= 100 * TIP_SPREAD_LIMIT
        # A little plastic flow explains a gap between the rings. Much of it spoils C(t) even where they agree.
        if plastic > (1.0 if rings_agree else TIP_SPREAD_LIMIT) * creep:
            return ["tip_yields"]
        return [] if rings_agree else ["tip_spread"]

    def _shared_flags(self, opening: float, pin_share: float) -> list[str]:
        model, power = self._loading.model, self._loading.points.creep_potential()
        pin_creeps = model.integrate(power * self._at_pin) > pin_share * model.integrate(power)
        return self._measures.state_flags(opening) + ["pin_creeps"] * bool(pin_creeps)


def yielding_in_hold(loading: Loading, loads: Sequence[float], times: Sequence[float]) -> Floats:
    """At each of the rising `times`, the share of the opening gained in a hold that is due to further yielding.

    A fresh `loading` is loaded and then held twice, the second time with its plastic strain left as it is.
    """
    stepper, model = Stepper(loading), loading.model
    for load in sorted(set(loads) - {0}):
        for _ in stepper.advance(load):
            pass

    def gains(hold: Hold) -> Floats:
        gauge, start, found = model.gauge("opening"), loading.displacement.copy(), []
        for time in times:
            while hold.time < time:
                hold.advance(time)
            found.append(model.dot(gauge, loading.displacement - start))
        return np.array(found)

    hold = Hold(loading)
    displacement, plastic = loading.displacement.copy(), loading.points.inelastic.copy()
    with_yielding = gains(hold)
    points = loading.points_for(loading.material.without("plastic"), loading.settings.pin_strength)
    points.inelastic = plastic
    loading.points, loading.displacement = points, displacement
    loading.newton = replace(loading.newton, points=points)
    loading.forget_trial()
    least = _UNRESOLVED * model.dot(model.gauge("opening"), displacement)
    return (with_yielding - gains(Hold(loading))) / np.maximum(with_yielding, least)


def primary_notices(material: Material, rows: list[Row]) -> list[Finding]:
    """What the steady values mean beside a primary term that fades."""
    power = min((metal.primary.p for metal in material.metals if metal.primary), default=1.0)
    if not rows or power == 1:
        return []
    if not all(metal.creep for metal in material.metals):
        return [
            note(
                "never-steady",
                "Primary creep alone never becomes steady: C(t) and the rates keep falling, as "
                f"hours^{power - 1:.3g}. So there are no steady values; they need norton in [material].",
            )
        ]
    last = rows[-1]
    return [
        note(
            "steady-without-primary",
            "The steady values and the transition time are those of norton alone, which the hold nears only as primary "
            f"creep dies away. At {last['time_h']:.4g} h that still takes {last['primary_share_pct']:.3g}% "
            "of the creep power.",
        )
    ]


def with_steady_flags(row: Row, steady_flags: list[str]) -> Row:
    """A hole that stretches in steady creep does so all through the hold, and shows it best there."""
    if "pin_creeps" in steady_flags and "pin_creeps" not in row["flags"]:
        return row | {"flags": f"{row['flags']} pin_creeps".strip()}
    return row
