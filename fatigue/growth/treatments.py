"""Lives side by side: one integration for each treatment of the residual stress."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.common.findings import note, warning
from crackfront.fatigue.growth.context import Context
from crackfront.fatigue.growth.laws import Elber, GrowthLaw, Paris
from crackfront.fatigue.growth.life import Life, OfLength, predict_life
from crackfront.fatigue.growth.loading import CyclicLoad
from crackfront.fatigue.growth.measured_closure import Closure
from crackfront.fatigue.growth.specimens import paris_ratio
from crackfront.fatigue.growth.weld import Weld

SUPERPOSITION_WARNING = warning(
    "stress-may-relax",
    "Superposition misjudges growth where tensile residual stress relaxes. Lee et al. found that cyclic load "
    "and the crack tip's plasticity relaxed it quickly in 304 steel: K_res gave rates well above the "
    "measured ones, and the initial stress gave rates far too low once the tip had left the tensile zone. "
    "Compressive stress relaxed little. No treatment here models relaxation: take the shortest life.",
)


@dataclass(frozen=True, eq=False)
class Prediction:
    """`lives` has a row for each treatment, and `curves` the way there."""

    law: GrowthLaw
    lives: pd.DataFrame
    curves: pd.DataFrame


def predict(
    context: Context,
    law: GrowthLaw,
    final_crack_length: float | None,
    weld: Weld | None,
    closure: Closure | None,
) -> Prediction:
    loading = context.life_loading
    treatments: dict[str, dict[str, OfLength]] = {"none": {}}
    known_to = dict(weld.known_to) if weld else {}
    if weld is not None:
        treatments["k_res"] = {"k_res": weld.k_res}
        for name, stress in weld.tip_stresses.items():
            treatments[name] = {"k_res": weld.k_res, "tip_stress": stress}
        context.findings.append(SUPERPOSITION_WARNING)
        if isinstance(law, Paris):
            context.findings.append(
                warning(
                    "paris-ignores-ratio",
                    "Paris' law has no term for the stress ratio, so residual stress changes its rate only by "
                    "closing the crack. Use Forman's or Elber's law to see tensile stress act.",
                )
            )
    if isinstance(law, Elber):
        if not context.u:
            context.findings.append(
                warning(
                    "no-closure-law",
                    "Elber's law has no u in [fcg], so U is 1 wherever it was not measured. Give u.",
                )
            )
        if closure is not None and (owner := _measured_under(context, closure, loading)) is not None:
            treatments["measured_closure"] = {"u": lambda length: closure.u(owner, length, hold=True)}
            own = closure.table[closure.table["specimen"] == owner]
            known_to["measured_closure"] = float(own["crack_length_mm"].max())
    lives = {
        # A measured U is dK_eff itself, to which the law's own U must not be applied again.
        name: predict_life(
            replace(law, u=(1.0,)) if isinstance(law, Elber) and "u" in effect else law,
            loading,
            final_crack_length=final_crack_length,
            toughness=context.toughness,
            **effect,
        )
        for name, effect in treatments.items()
    }
    table = pd.DataFrame([_summary(context, loading, name, life) for name, life in lives.items()])
    _warn_of_limits(context, table, known_to)
    curves = pd.concat({name: life.curve for name, life in lives.items()}, names=["treatment"])
    return Prediction(law, table, curves.reset_index(level=0).reset_index(drop=True))


def warn_of_extrapolation(context: Context, prediction: Prediction, rates: pd.DataFrame) -> None:
    """For a law fitted to `rates`. The rates at the ends of a record are lost, so a little is allowed."""
    fitted, used = rates["delta_k_MPa_sqrt_m"][rates["fitted"]], prediction.curves["delta_k_MPa_sqrt_m"]
    if used.min() < 0.85 * fitted.min() or used.max() > 1.15 * fitted.max():
        context.findings.append(
            warning(
                "growth-extrapolated",
                f"The life runs over dK = {used.min():.3g} to {used.max():.3g} MPa sqrt(m), but the law was "
                f"fitted from {fitted.min():.3g} to {fitted.max():.3g}. "
                "Narrow the life's crack lengths, or test further.",
            )
        )
    ratio = context.life_loading.stress_ratio
    if isinstance(prediction.law, Paris) and ratio != paris_ratio(context, rates):
        context.findings.append(
            warning(
                "paris-ignores-ratio",
                f"Paris' law was not fitted at the life's stress ratio of {ratio:g}. Use Forman's or Elber's law.",
            )
        )


def _measured_under(context: Context, closure: Closure, loading: CyclicLoad) -> str | None:
    """The specimen whose closure was measured under the life's own cycle, if there is just one."""
    names = [name for name in closure.table["specimen"].unique() if context.loading_of(name) == loading]
    if len(names) != 1:
        context.findings.append(
            note(
                "no-life-from-closure",
                f"No life from measured closure: {len(names)} specimens, not 1, were measured under its cycle.",
            )
        )
    return names[0] if len(names) == 1 else None


def _summary(context: Context, loading: CyclicLoad, name: str, life: Life) -> dict[str, object]:
    lengths, elastic = life.curve["crack_length_mm"], math.nan
    if context.yield_strength is not None:
        fine = np.linspace(lengths.iloc[0], lengths.iloc[-1], 10_001)
        if (yields := loading.ligament_yields(fine, context.yield_strength)).any():
            elastic = float(np.interp(fine[yields.argmax()], lengths, life.curve["cycles"]))
    return {
        "treatment": name,
        "end": life.end,
        "crack_length_mm": life.crack_length,
        "life_cycles": life.cycles if math.isfinite(life.cycles) else math.nan,
        "ligament_yield_cycles": elastic,
    }


def _warn_of_limits(context: Context, lives: pd.DataFrame, known_to: dict[str, float]) -> None:
    specimen, length = context.specimen, lives["crack_length_mm"]
    low, high = (share * specimen.span for share in specimen.handbook_range)
    shut = lives["end"] == "arrest"
    by_point = shut & (not shut[lives["treatment"] == "k_res"].any())
    shorter = "Give a shorter final_crack_length"
    limits = [
        (
            lives["ligament_yield_cycles"].notna(),
            warning(
                "ligament-yields",
                "The ligament yields before the end of the life, and K no longer describes the crack. "
                "Take ligament_yield_cycles of lives.csv as the limit",
            ),
        ),
        (
            lives["life_cycles"] == 0,
            warning(
                "unstable-at-once",
                "The crack is unstable from the first cycle. Check the load and the toughness",
            ),
        ),
        (shut, note("crack-arrests", "The crack is held shut and stops growing")),
        (
            by_point,
            warning(
                "arrest-unsure",
                "K_max + K_res stays positive, so do not rely on an arrest by the stress at one point",
            ),
        ),
        (
            lives["end"] == "end_of_ligament",
            warning(
                "life-beyond-k",
                f"K never reaches the toughness, and the life ends with the ligament. {shorter}",
            ),
        ),
        (
            (length > high) | (specimen.crack_length < low),
            warning(
                "life-beyond-k",
                f"The crack leaves the range of the K formula, {low:.4g} to {high:.4g} mm. Keep it within that",
            ),
        ),
        (
            length > lives["treatment"].map(known_to).astype(float) + 1e-9,
            warning(
                "life-beyond-data",
                f"The crack grows past the last known stress or U, whose value is kept. {shorter}",
            ),
        ),
    ]
    for rows, found in limits:
        if rows.any():
            which = f" ({', '.join(lives['treatment'][rows])})" if len(lives) > 1 else ""
            context.findings.append(found.reworded(f"{found}{which}."))
