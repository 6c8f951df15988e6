"""Low-cycle fatigue against closed forms and the 316L constants of Oh, Myung and Choi 2016."""

from collections.abc import Iterator

from crackfront.fatigue import StrainLife, masing_energy, non_masing_energy
from crackfront.fatigue.cyclic.criterion import Criterion
from crackfront.fatigue.cyclic.life import find_life
from crackfront.fatigue.cyclic.masing import fit_master_curve
from crackfront.fatigue.cyclic.record.loops import Loop
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.synthetic import fatigue as known


def _strain_life() -> Iterator[Comparison]:
    law = StrainLife(175_280, 547.67, -0.046, 0.066, -0.368)
    for amplitude, life in ((0.003, 32_147), (0.005, 2_467), (0.008, 389)):
        case, source = (
            f"316L life at {100 * amplitude:g} %",
            "Oh et al., eq. 2 with Table 3, solved separately",
        )
        yield Comparison(case, source, life, law.cycles(amplitude), 0.5, absolute=True)


def _loop_energy() -> Iterator[Comparison]:
    masing, shifted = (Loop(*known.ideal_loop(0.01, shift, 20_000)) for shift in (0, 120))
    formula = masing_energy(2 * masing.stress.max(), 0.01, known.MASTER_EXPONENT)
    yield Comparison("Masing loop", "area of the ideal loop", masing.energy, formula, 1e-7)
    formula = non_masing_energy(2 * shifted.stress.max(), 0.01, known.MASTER_EXPONENT, 120)
    yield Comparison("non-Masing loop", "area of the ideal loop", shifted.energy, formula, 1e-7)


def _master_curve() -> Iterator[Comparison]:
    loops = [Loop(*known.ideal_loop(*size)) for size in ((0.012, 90), (0.003, 0), (0.006, 30))]
    master, source = fit_master_curve(loops, known.MODULUS), "the loops' own constant"
    yield Comparison("H", source, known.MASTER_COEFFICIENT, master.coefficient, 1e-4)
    yield Comparison("n", source, known.MASTER_EXPONENT, master.n, 1e-4)
    yield Comparison("largest shift", source, 90, master.shifts[0], 1e-4)


def _knee() -> Iterator[Comparison]:
    for shape in ("hardens", "softens", "both"):
        for ending, knee, power in (("sharp", 900, 1), ("rounded", 800, 2), ("gradual", 600, 2)):
            found = find_life(known.peak_stresses(shape, knee, 1000, power, noise=0.005), Criterion()).knee
            case, source = f"{shape}, {ending} end", "synthetic record with 0.5 % scatter"
            yield Comparison(case, source, knee, found.cycle if found else 0, 0.05)


CHECKS: tuple[Check, ...] = (
    Check("strain-life", _strain_life, Kind.CONSISTENCY),
    Check("loop energy", _loop_energy, Kind.CONSISTENCY),
    Check("master curve", _master_curve, Kind.CONSISTENCY),
    Check("critical cycle", _knee, Kind.CONSISTENCY),
)
