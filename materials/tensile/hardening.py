"""Hardening tables: from a measured curve, or from a file of true stress and plastic strain."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.materials.constitutive.laws import PROOF_STRAIN, Hardening
from crackfront.materials.tensile.plateau import Plateau
from crackfront.records import quantities
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.sources import Data
from crackfront.records.values import units

_ROUND_OFF = 1e-12  # of a spreadsheet's arithmetic: in strain, and as a share of the stress
_NO_STRAIN = 1e-6  # a thousandth of a yield strain, as rounded digits leave of total strain less stress/E
_EARLIEST_TAIL = 0.05  # plastic strain; a fall before it is a yield drop or softening, which would change J

_STRESS = quantities.STRESS.but(
    names="true stress, flow stress, yield stress, Fließspannung, wahre Spannung, contrainte vraie, 진응력, 유동응력",
    required=True,
    assumed_unit="MPa",
)
PLASTIC_STRAIN = Quantity(
    "plastic_strain",
    units.STRAIN,
    "true plastic strain, plastic strain, PEEQ, eps p, eps pl, ep, plastische Dehnung, Umformgrad, "
    "déformation plastique, 소성변형률, 진소성변형률",
)


def hardening_table(
    strain: Floats, stress: Floats, modulus: float, scatter: float, plateau: Plateau | None
) -> Hardening:
    """From an averaged engineering curve that ends at necking; `scatter` is its noise in strain.

    sigma = s (1 + e), eps_p = ln(1 + e) - sigma/E. Points that fall back are pooled with their neighbours,
    weighted by the strain they span. A plateau is flat and has no upper yield point.
    """
    offset = strain - stress / modulus
    true_stress: Floats = stress * (1 + strain)
    plastic: Floats = np.log1p(strain) - true_stress / modulus
    yielded = int(np.argmax(np.append(offset[:-1], np.inf) > PROOF_STRAIN / 2))
    elastic = np.flatnonzero(plastic[:yielded] <= max(2 * scatter, 2e-6))
    first = elastic[-1] + 1 if len(elastic) else 0
    floor = true_stress[first - 1] if first else 0.0
    weights = np.maximum(np.gradient(strain), 1e-9)
    if plateau is None:
        plastic, true_stress = _pooled(plastic[first:], true_stress[first:], weights[first:])
    else:
        level = plateau.stress * (1 + plateau.stress / modulus + PROOF_STRAIN)
        on = first + int(np.argmax(np.append(true_stress[first:-1], np.inf) >= 0.998 * level))
        on = min(on, int(np.argmax(offset >= PROOF_STRAIN)))
        off = max(on + 1, int(np.argmax(np.append(offset[:-1], np.inf) > plateau.end)))
        before = _pooled(plastic[first:on], true_stress[first:on], weights[first:on])
        after = _pooled(plastic[off:], true_stress[off:], weights[off:])
        ends = np.array([min(plastic[on], PROOF_STRAIN), plastic[off - 1]])
        plastic = np.concatenate([before[0], ends, after[0]])
        true_stress = np.concatenate(
            [np.minimum(before[1], level), [level, level], np.maximum(after[1], level)]
        )
    keep = plastic > np.maximum.accumulate(np.append(0.0, plastic))[:-1]
    plastic, true_stress = plastic[keep], true_stress[keep]
    if not len(plastic):
        raise InputError("the curve gives no plastic strain once it is made true", remedy="Check the units")
    return Hardening(
        np.append(_first_yield(plastic, true_stress, floor), true_stress), np.append(0.0, plastic)
    )


def _pooled(strain: Floats, stress: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Pool adjacent violators until both coordinates rise. A pool's centroid stands for it."""
    pools: list[Floats] = []
    for pool in np.column_stack([strain, stress, weights]):
        while pools and (pool[0] <= pools[-1][0] or pool[1] < pools[-1][1]):
            other = pools.pop()
            total = pool[2] + other[2]
            pool = np.append((pool[:2] * pool[2] + other[:2] * other[2]) / total, total)
        pools.append(pool)
    table = np.reshape(pools, (-1, 3))
    return table[:, 0], table[:, 1]


def _first_yield(plastic: Floats, stress: Floats, floor: float) -> float:
    """The first plastic segment carried back to zero, but not below the last elastic reading."""
    if floor and plastic[0] > PROOF_STRAIN / 2:  # readings this sparse are joined as they stand
        return float(min(floor, stress[0]))
    slopes = np.diff(stress[:2]) / np.diff(plastic[:2])
    slope = slopes[0] if len(slopes) else 0.0
    return float(min(max(stress[0] - slope * plastic[0], floor, 0.5 * stress[0]), stress[0]))


def read_hardening(
    data: Data,
    options: ReadOptions | None = None,
    *,
    notes: list[str] | None = None,
    findings: list[Finding] | None = None,
) -> Hardening:
    """A table of true stress and plastic strain.

    What was read as what is added to `notes`; what was assumed, to `findings`.
    """
    strain_column = PLASTIC_STRAIN.but(required=True, assumed_unit="mm/mm")
    record = read_record(data, [_STRESS, strain_column], options).complete(_STRESS, strain_column)
    if record.column(_STRESS).mentions("engineering, eng, nominal, 공칭"):
        raise record.error(
            "holds engineering stress", remedy="Give true stress, or give a tensile test as `curve`"
        )
    stress, strain = record.numbers(_STRESS), record.numbers(strain_column)
    for quantity, odd in ((_STRESS, not 5 < stress.max() < 1e4), (strain_column, strain.max() > 3)):
        if odd and record.column(quantity).unit is None:
            raise record.error(
                f"the {quantity.label} has no unit, and is not plausible in {quantity.assumed_unit}",
                remedy=f"Give its unit with {record.how_to_set('unit', 'UNIT', quantity.key)}",
            )
    notes = [] if notes is None else notes
    notes += record.notes
    stress, strain = _without_round_off(stress, strain)
    top = int(np.flatnonzero(stress == stress.max())[-1])
    if top < len(stress) - 1 and strain[top] >= _EARLIEST_TAIL:
        notes.append(
            f"The hardening table falls after {stress[top]:.4g} MPa, at a plastic strain of {strain[top]:.3g}. "
            "The later rows were left out, and the stress is constant from there on. Check that the table holds "
            "true stress: engineering stress falls in this way."
        )
        stress, strain = stress[: top + 1], strain[: top + 1]
    # Repeated rows, and elastic rows before the last at zero plastic strain, say nothing.
    keep = np.append((np.diff(strain) != 0) | ((np.diff(stress) != 0) & (strain[:-1] != 0)), True)
    rows, stress, strain = np.flatnonzero(keep), stress[keep], strain[keep]
    for faulty, problem in (
        (np.diff(strain) <= 0, "the plastic strain does not rise"),
        (np.diff(stress) < 0, "the stress falls"),
    ):
        if faulty.any():
            raise record.error(
                problem,
                row=rows[faulty.argmax() + 1],
                remedy="Give true stress against rising plastic strain, up to necking; a raw test goes in `curve`",
            )
    if findings is not None:
        findings += record.findings
    try:
        return Hardening(stress, strain)
    except InputError as error:
        raise record.error(error.problem, row=rows[0], remedy=error.remedy) from None


def _without_round_off(stress: Floats, strain: Floats) -> tuple[Floats, Floats]:
    """The first plastic strains made zero, and a plateau made level, where they miss by next to nothing."""
    elastic = np.arange(len(strain)) <= np.flatnonzero(strain <= _ROUND_OFF).max(initial=0)
    highest = np.maximum.accumulate(stress)
    return (
        np.where(highest - stress <= _ROUND_OFF * highest, highest, stress),
        np.where(elastic & (abs(strain) <= _NO_STRAIN), 0.0, strain),
    )
