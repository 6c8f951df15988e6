"""What the user of a prediction should doubt."""

from collections.abc import Iterator

from crackfront.common.findings import Finding, note, warning
from crackfront.creep.prediction.diagram import Diagram
from crackfront.creep.prediction.forecast import C_STAR, Forecast
from crackfront.creep.prediction.ligament import TABLE_END
from crackfront.creep.yielding import has_plateau
from crackfront.specimens.epri import pin_doubts
from crackfront.specimens.plane_error import plane_doubts
from crackfront.specimens.transients import EXPONENTS

_LONG_TEST, _SHORT_TEST = 1e5, 10.0  # hours
_RUNAWAY = 10.0  # mm/h
_FEW_DECADES = 0.5
_FIRST_MOMENTS, _WORTH_SAYING = 0.002, 0.05  # of the life
_BARS_BREAK = 0.25  # of the ductility over the minimum rate, which is 2 to 10 times a bar's life
_YIELDED = 1.01  # J over the elastic J
_NEAR_PLATEAU = 0.9  # of the proof stress: under it, the plastic parts are as close as on a smooth curve
_NEAR = 2.0  # a factor in time or C*, over which a toughness or a law strays less than its scatter


def forecast_doubts(predicted: Forecast) -> Iterator[Finding]:
    plan, rows, life = predicted.plan, predicted.history, predicted.course.life
    specimen, material = plan.setup.specimen, plan.material
    yield from plane_doubts(specimen, material, plan.state, plan.setup.load, held=True)
    yield from (*specimen.handbook_doubts(), *specimen.loading_doubts(plan.state))
    if not _SHORT_TEST < life < _LONG_TEST:
        yield warning(
            "implausible-size",
            f"The life is {life:.3g} h. Check that the load is in N, and that the creep constants are for MPa, "
            "hours and strain as a fraction.",
        )
    if material.plastic is None:
        yield warning(
            "collapse-not-foreseen",
            "The material has no plastic law, so there is no plastic displacement, and collapse is not foreseen. "
            "Add curve to [material].",
        )
    if material.primary and not plan.transient:
        yield note(
            "steady-creep-only",
            "With transient = false, the primary term is left out of the history and the life.",
        )
    if plan.transient:
        yield from _transient_doubts(predicted)
    if predicted.course.end.cause == TABLE_END:
        yield warning(
            "life-cut-short",
            f"The prediction stops at a crack of {predicted.course.end.crack_length:.4g} mm, where "
            f"{plan.table.source} ends. The specimen lasts longer. Take the life as a lower bound, "
            "or set a shorter final_crack_length in [predict].",
        )
    if not rows["valid"].any():
        commonest = rows["reason"].str.split("; ").explode().mode()[0]
        yield note(
            "no-valid-stretch",
            f"No stretch of this test will be valid for C*. The commonest reason is: {commonest}.",
        )
    elif (decades := float(predicted.summary()["valid_decades"])) < _FEW_DECADES:
        yield note(
            "short-valid-stretch",
            f"The valid stretch spans only {decades:.2f} decades of C*, which will fix phi poorly.",
        )
    if (fastest := rows["da_dt_mm_per_h"][rows["valid"]].max()) > _RUNAWAY:
        yield warning(
            "crack-runs-away",
            f"The crack runs away, at up to {fastest:.2g} mm/h, while its rows still count as valid. No creep law "
            "reaches that far, so the valid span is overstated. Check the primary term, or end the test sooner "
            "with final_crack_length in [predict].",
        )
    travel = plan.limits.max_displacement_ratio
    if (far := rows["time_h"][rows["displacement_mm"] > travel * specimen.span].min()) < (
        1 - _WORTH_SAYING
    ) * life:
        yield warning(
            "large-displacement",
            f"From {far:.4g} h the displacement is above {travel:g} W, where small-strain solutions are rough. "
            "Do not rely on the history from there on.",
        )
    yield from _extrapolation(predicted)
    yield from _plateau_doubts(predicted)
    if not plan.rupture and predicted.course.damage[-1] > _BARS_BREAK * plan.endurance:
        yield warning(
            "rupture-rough",
            f"The ligament uses up {predicted.course.damage[-1]:.0%} of its ductility, so tertiary creep may break it "
            "much sooner. Add rupture, which `crackfront norton` prints, or creep_curves to [material].",
        )
    yield from pin_doubts(specimen)
    deepest = specimen.handbook_range[1]
    if predicted.course.end.crack_length > deepest * specimen.span:
        doubt = warning(
            "crack-beyond-handbook",
            f"K and the compliance hold to a crack ratio of {deepest:g}, and the crack grows past it. "
            "Set a shorter final_crack_length in [predict].",
        )
        reached = predicted.course.time_at(max(deepest * specimen.span - specimen.crack_length, 0.0))
        yield doubt.as_note() if reached > (1 - _WORTH_SAYING) * life else doubt


def _transient_doubts(predicted: Forecast) -> Iterator[Finding]:
    plan, yielding = predicted.plan, predicted.course.curves.transient.loaded.yielding
    if plan.hold:
        # Before that, C(t) is mostly above what the growth law takes of it.
        if plan.hold.gaps.query("theta > 0.5")["c_t_gap_pct"].isna().any():
            yield warning(
                "transient-rough",
                "At some times the hold has no sound C(t), as its tip still yields or its creep zone is too small "
                "for the mesh. There C(t) takes the correction of the other times, if any. Use C(t) only at "
                "the times that have a gap for it under transient_gaps in summary.json.",
            )
        return
    remedy = 'Set transient_by = "fe" in [predict] to correct it by a hold of this specimen.'
    if (exponent := max(term.n for term in plan.creep_terms)) > EXPONENTS[-1]:
        yield warning(
            "transient-rough",
            f"A creep exponent is {exponent:.3g}, and the table of transients ends at {EXPONENTS[-1]}. {remedy}",
        )
    lasts = yielding * predicted.transition_time  # yielding draws the transient out
    if yielding > _YIELDED and lasts > _WORTH_SAYING * predicted.course.life:
        yield warning(
            "transient-rough",
            f"The transient takes about {lasts:.3g} h, and so counts. Loading makes J {yielding:.3g} times the "
            f"elastic one. After yielding, the tabulated C(t) is mostly within 15 % of a hold's, but may be 60 % off. "
            f"{remedy}",
        )


def _plateau_doubts(predicted: Forecast) -> Iterator[Finding]:
    course, curve = predicted.course, predicted.plan.material.plastic
    if not has_plateau(curve):
        return
    times = course.time[course.curves.stress > _NEAR_PLATEAU * curve.proof_stress]
    if len(times):
        doubt = warning(
            "ligament-on-plateau",
            f"From {times.min():.4g} h the ligament is near or past the yield plateau of the tensile curve. There the "
            "plastic displacement may be over 50 % off, and with it the creep share and the valid stretch. "
            "Check the displacement with `solve` at that crack length, or choose a lower load.",
        )
        yield doubt.as_note() if times.min() > (1 - _WORTH_SAYING) * predicted.course.life else doubt


def _extrapolation(predicted: Forecast) -> Iterator[Finding]:
    """Primary creep starts above any range, so its first moments alone are not worth a word."""
    rows, known = predicted.history, predicted.plan.law.c_star_range
    if known is None:
        return
    outside, later = ~rows["in_law_range"], rows["time_h"] > _FIRST_MOMENTS * predicted.course.life
    if (outside & later).any():
        share = rows["time_h"].diff()[outside].sum() / predicted.course.life
        doubt = warning(
            "law-extrapolated",
            f"The law is extrapolated for {100 * share:.1f} % of the life: it holds for C* from {known[0]:.3g} to "
            f"{known[1]:.3g} N/(mm h), and the test runs from {rows[C_STAR].min():.3g} to "
            f"{rows[C_STAR][later].max():.3g}. See in_law_range in history.csv, and choose a load "
            "that keeps the test within that range.",
        )
        far = rows["time_h"].diff()[~rows[C_STAR].between(known[0] / _NEAR, known[1] * _NEAR)].sum()
        yield doubt if far > _WORTH_SAYING * predicted.course.life else doubt.as_note()


def diagram_doubts(diagram: Diagram) -> Iterator[Finding]:
    if diagram.initiation_time == 0:
        yield warning(
            "initiates-on-loading",
            "The specimen is outside the failure assessment diagram as soon as it is loaded. "
            "Lower the load, or check the toughness in [growth].",
        )
    elif (known := diagram.toughness.hours) and not known[0] / _NEAR <= diagram.hours <= known[1] * _NEAR:
        yield warning(
            "toughness-extrapolated",
            f"The toughness is extrapolated to {diagram.hours:.4g} h from tests that initiated at "
            f"{' to '.join(f'{time:.4g}' for time in sorted(set(known)))} h. "
            "Take the diagram's time as rough, or add a test that initiates near that time.",
        )
