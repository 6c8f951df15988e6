"""The residual stress of a weld: the profile, its redistribution, and each treatment."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import warning
from crackfront.fatigue.growth.context import Context
from crackfront.fatigue.growth.life import last_length
from crackfront.fatigue.growth.profiles import MeasuredProfile, Profile, Terada, fit_terada
from crackfront.fatigue.growth.record import CRACK
from crackfront.fatigue.growth.weight_function import residual_k
from crackfront.fatigue.meanings import values_of
from crackfront.records import quantities
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.sources import Source
from crackfront.records.values import units

_POSITION = Quantity(
    "position", units.LENGTH, "position, distance, x, Abstand, 거리, 위치", required=True, assumed_unit="mm"
)
_STRESS = quantities.STRESS.but(
    names="residual stress, Eigenspannung, contrainte résiduelle, 잔류응력", required=True, assumed_unit="MPa"
)
_TABLE_ROWS = 401
_FEWEST_MODELS, _MOST_MODELS = 13, 25

OfLength = Callable[[Floats], Floats]


@dataclass(frozen=True)
class WeldSettings:
    """Named as the keys of [residual_stress]. Stress in MPa and lengths in mm."""

    profile: str
    peak_stress: float | None
    half_width: float | None
    welds: int | None
    weld_spacing: float | None
    points: Source | None
    weight_function: str
    redistribution: str
    redistributed_points: Source | None
    tip_distance: float
    read: ReadOptions


@dataclass(frozen=True, eq=False)
class Weld:
    """`tip_stresses` are keyed by treatment; the data of each treatment end at `known_to`.

    `points` are the measured ones, `redistributed` the stress ahead of each crack, `models` the FE results.
    """

    profile: Profile
    points: pd.DataFrame | None
    table: pd.DataFrame
    redistributed: pd.DataFrame | None
    models: pd.DataFrame | None
    k_res: OfLength
    tip_stresses: dict[str, OfLength]
    known_to: dict[str, float]


def analyse_weld(context: Context, settings: WeldSettings, final_crack_length: float | None) -> Weld:
    specimen, loading = context.specimen, context.life_loading
    last = last_length(specimen, final_crack_length)
    profile, points = _initial_profile(context, settings)
    lengths = np.geomspace(specimen.crack_length, last, _TABLE_ROWS)
    in_strip = residual_k(profile, lengths, specimen.width)
    k_res = in_strip if settings.weight_function == "finite_width" else residual_k(profile, lengths)
    reach = float(profile.position[-1]) if isinstance(profile, MeasuredProfile) else math.inf
    known_to = {"k_res": reach, "initial_stress": reach}
    stresses: dict[str, OfLength] = {"initial_stress": profile}
    redistributed = models = None
    if settings.redistributed_points is not None:
        redistributed = _read_stress(
            context, settings, settings.redistributed_points, [CRACK.but(required=True)]
        )
    elif settings.redistribution == "fe":
        redistributed, models = _redistribute(context, profile, _stations(lengths, in_strip), reach)
    if redistributed is not None:
        known_to["redistributed_stress"] = float(redistributed["crack_length_mm"].max())
        stresses["redistributed_stress"] = _tip_stress(context, settings, profile, redistributed)
    table = pd.DataFrame({"crack_length_mm": lengths, "k_res_MPa_sqrt_m": k_res})
    shifts = {"k_res": k_res}
    for name, stress in stresses.items():
        table[f"{name}_MPa"] = stress(lengths)
        shifts[name] = loading.k_from_tip_stress(lengths, stress(lengths))
    for name, shift in shifts.items():
        ratio = loading.effective_ratio(lengths, shift)
        table[f"{name}_effective_ratio"] = np.where(np.isfinite(ratio), ratio, np.nan)
        table[f"{name}_shut"] = np.isinf(ratio)
    curve = PchipInterpolator(lengths, k_res)
    return Weld(profile, points, table, redistributed, models, curve, stresses, known_to)


def _read_stress(
    context: Context, settings: WeldSettings, file: Source, more: list[Quantity]
) -> pd.DataFrame:
    # `read` serves both files, so the crack length is a known key in each.
    record = read_record(file, [_POSITION, _STRESS, *(more or [CRACK])], settings.read)
    record = record.complete(_POSITION, _STRESS, *more)
    table = pd.DataFrame(
        {
            f"{q.key}_{q.dimension.unit}": values_of(record, q, centre_crack=True)
            for q in (*more, _POSITION, _STRESS)
        }
    )
    if (outside := table["position_mm"].abs() > context.specimen.span).any():
        raise record.error(
            f"the position {table['position_mm'][outside].iloc[0]:g} mm is outside the plate",
            row=int(outside.argmax()),
            remedy="Measure it from the plate's centre line",
        )
    context.adopt(record)
    return table


def _initial_profile(context: Context, settings: WeldSettings) -> tuple[Profile, pd.DataFrame | None]:
    profile: Profile
    points = None if settings.points is None else _read_stress(context, settings, settings.points, [])
    if points is None:
        assert settings.peak_stress is not None and settings.half_width is not None
        profile = Terada(settings.peak_stress, settings.half_width, settings.weld_spacing)
    else:
        position, stress = points["position_mm"], points["stress_MPa"]
        if settings.profile == "measured":
            profile = MeasuredProfile(position, stress)
        else:
            welds = settings.welds or (1 if settings.weld_spacing is None else 2)
            profile = fit_terada(position, stress, welds=welds, weld_spacing=settings.weld_spacing)
        misfit = math.sqrt(((profile(position) - stress) ** 2).mean())
        text = (
            f"The symmetric profile in use misses the measured stress by {misfit:.3g} MPa (root mean square)."
        )
        if misfit > 0.1 * stress.abs().max():
            context.findings.append(
                warning(
                    "profile-misfit", f"{text} Compare them in the report, and try another profile or welds."
                )
            )
        else:
            context.notes.append(text)
    if isinstance(profile, Terada) and (profile.weld_spacing or 0) >= context.specimen.width:
        raise InputError("the welds lie outside the plate", remedy="Give a weld_spacing below the width")
    return profile, points


def _stations(lengths: Floats, k_res: Floats) -> Floats:
    """Crack lengths to model: enough that interpolating K_res between them errs by under 1 % of its peak."""
    chosen = np.searchsorted(lengths, np.linspace(lengths[0], lengths[-1], _FEWEST_MODELS))
    chosen = np.unique(np.minimum(chosen, lengths.size - 1))
    while chosen.size < _MOST_MODELS:
        error = np.abs(PchipInterpolator(lengths[chosen], k_res[chosen])(lengths) - k_res)
        if error.max() <= 0.01 * np.abs(k_res).max():
            break
        chosen = np.union1d(chosen, [error.argmax()])
    return lengths[chosen]


def _redistribute(
    context: Context, profile: Profile, lengths: Floats, reach: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    from crackfront.analyses.redistribution import redistribute  # loads the FE stack

    specimen = context.specimen
    shortest, longest = (share * specimen.span for share in specimen.mesh_range)
    if not shortest <= lengths[0] < longest:
        raise InputError(
            f"redistribution is computed for cracks of {shortest:g} to {longest:g} mm in this plate",
            remedy='Start within these, or set redistribution = "none"',
        )
    lengths = np.unique(np.minimum(lengths, longest))
    if reach < 0.8 * specimen.span:
        raise InputError(
            f"the points end at {reach:g} mm, and redistribution needs the stress to {specimen.span:g} mm",
            remedy='Measure towards the edge, fit profile = "terada", or set redistribution = "none"',
        )
    peak = float(np.abs(profile(np.linspace(0, specimen.span, 2001))).max())
    mean = profile.mean(specimen.span)
    if abs(mean) > 0.01 * peak:
        context.findings.append(
            warning(
                "stress-not-balanced",
                f"The residual stress is not in equilibrium in this plate: its mean is {mean:.3g} MPa. The "
                "finite elements subtract that mean; the other treatments take the profile as given. "
                "Check the profile.",
            )
        )

    def balanced(position: Floats) -> Floats:
        return profile(position) - mean

    results = [redistribute(specimen.with_crack(float(length)), balanced) for length in lengths]
    uniform = MeasuredProfile([0], [mean])
    reference = residual_k(profile, lengths, specimen.width) - residual_k(uniform, lengths, specimen.width)
    models = pd.DataFrame(
        {
            "crack_length_mm": lengths,
            "fe_k_res_MPa_sqrt_m": [result.k_res for result in results],
            "weight_function_k_res_MPa_sqrt_m": reference,
            "mean_ligament_stress_MPa": [result.mean_stress for result in results],
        }
    )
    gap = np.abs(models["fe_k_res_MPa_sqrt_m"] - reference).max()
    if gap > 0.05 * np.abs(reference).max() + 1e-6:
        context.findings.append(
            warning(
                "k-res-disagrees",
                f"K_res by finite elements and by the weight function differ by up to {gap:.2g} MPa sqrt(m). "
                "The weight function is that of a long plate, and loses accuracy as the ligament runs out. "
                "Give a shorter final_crack_length.",
            )
        )
    profiles = [
        pd.DataFrame({"crack_length_mm": length, "position_mm": result.position, "stress_MPa": result.stress})
        for length, result in zip(lengths, results, strict=True)
    ]
    return pd.concat(profiles, ignore_index=True), models


def _tip_stress(
    context: Context, settings: WeldSettings, initial: Profile, redistributed: pd.DataFrame
) -> OfLength:
    """The stress `tip_distance` ahead of each crack, since at the tip itself it is singular."""
    distance, span = settings.tip_distance, context.specimen.span
    found = {0.0: float(initial(distance))}
    for length, own in redistributed.groupby("crack_length_mm"):
        ahead = own[own["position_mm"].abs() >= length]
        if ahead.empty or not 0 <= length < span:
            raise InputError(
                f"no point lies ahead of the crack of {length:g} mm",
                file=settings.redistributed_points,
                remedy="Give the half length, and positions from the plate's centre line",
            )
        found[length] = float(MeasuredProfile(ahead["position_mm"], ahead["stress_MPa"])(length + distance))
    if len(found) < 2:
        raise InputError(
            "has no profile of a cracked plate", file=settings.redistributed_points, remedy="Add one or more"
        )
    curve, limit = PchipInterpolator(list(found), list(found.values())), context.yield_strength or math.inf
    context.notes.append(
        f"The redistributed stress is read {distance:g} mm ahead of the tip (tip_distance)"
        + (f", and limited to the yield strength of {limit:g} MPa." if math.isfinite(limit) else ".")
    )
    return lambda length: np.clip(curve(np.minimum(length, max(found))), -limit, limit)
