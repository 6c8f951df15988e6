"""The raw files of `crackfront example campaign`: three C(T) tests, a tensile test and four creep curves.

    python -m crackfront.validation.synthetic.campaign FOLDER    # a few minutes of finite elements

All are synthetic. The steel is the stand-in for 316 at 700 C, and each crack grows at da/dt = 0.1 C*^0.85. C* and
each part of the opening come from plane strain finite elements, so the records share no formula with the reduction.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from crackfront.analyses.response import solve_response
from crackfront.common.arrays import Floats
from crackfront.common.writing import write_text
from crackfront.creep.setup import Setup
from crackfront.specimens.ct import CompactTension
from crackfront.validation.checks.models import data_table
from crackfront.validation.synthetic import ccg as truth

TESTS = {
    "CT-A": (25.2, 6200.0, "2025-01-13"),
    "CT-B": (25.0, 7000.0, "2025-04-14"),
    "CT-C": (24.6, 8000.0, "2025-06-16"),
}
"""The initial crack length in mm, the load in N, and the first day."""
_CREEP_STRESSES = (55.0, 65.0, 78.0, 92.0)
_MATERIAL, _TEMPERATURE, _PROBES = "316 steel (synthetic)", 700.0, 10.0
_SOAK, _RAMP, _PRELOAD = 12.0, 0.05, 0.05  # hours, hours, and a share of the load
_ROWS, _RAMP_ROWS = 500, 12
_DIAMETER, _GAUGE = 6.0, 25.0  # mm, of the tensile bar


def crack_test(name: str, random: np.random.Generator) -> str:
    """With two gauges that see some bending, and potentials that drift with the furnace and with ageing."""
    initial, load, day = TESTS[name]
    specimen = CompactTension(50.0, initial, 25.0, side_groove=0.2)
    time, crack, opening, share = _history(Setup(name=name, specimen=specimen, load=load))
    furnace = 0.8 * np.sin(2 * np.pi * time / 24) + 0.4 * np.sin(time / 90)
    drift = 1 + 8e-4 * furnace + 0.006 * time / time[-1]
    potential = np.arccosh(np.cosh(np.pi * _PROBES / 200) / np.cos(np.pi * crack / 100))
    stamps = pd.Timestamp(f"{day} 18:00") + pd.to_timedelta(np.round(3600 * time), unit="s")

    def noisy(values: Floats, scatter: float, digits: int) -> list[str]:
        return [f"{value:.{digits}f}" for value in values + random.normal(0, scatter, time.size)]

    columns = {
        "Date": stamps.strftime("%d/%m/%Y"),
        "Time": stamps.strftime("%H:%M:%S"),
        "Load (kN)": noisy(share * load / 1000, 0.005, 3),
        "LLD left (mm)": noisy(0.812 + 1.03 * opening, 5e-4, 4),
        "LLD right (mm)": noisy(1.094 + 0.97 * opening, 5e-4, 4),
        "PD active (mV)": noisy(1.6 * potential * drift, 2e-4, 4),
        "PD reference (mV)": noisy(0.74 * drift, 5e-5, 5),
        "Specimen temperature (°C)": noisy(_TEMPERATURE + furnace, 0.1, 1),
    }
    header = {
        "Test": "creep crack growth (synthetic)",
        "Specimen ID": name,
        "Specimen type": "C(T)",
        "Material": _MATERIAL,
        "Orientation": "T-L",
        "Width W": "50 mm",
        "Thickness B": "25 mm",
        "Net thickness Bn": "20 mm",
        "Initial crack length a0": f"{initial:g} mm",
        "Final crack length af": f"{crack[-1]:.2f} mm",
        "Test load": f"{load / 1000:g} kN",
        "Test temperature": f"{_TEMPERATURE:g} °C",
        "PD probe spacing": f"{_PROBES:g} mm",
    }
    return _file(header, pd.DataFrame(columns))


def _history(setup: Setup) -> tuple[Floats, Floats, Floats, Floats]:
    """Hours, crack length, opening and share of the load, through the soak, the loading and the hold."""
    solved, initial = truth.solve_truth(setup), setup.specimen.crack_length
    crack = initial + np.linspace(0, truth.GROWTH, 20001)

    def along(column: str) -> Floats:
        return np.exp(CubicSpline(solved["crack_length_mm"], np.log(solved[column]))(crack))

    time = cumulative_trapezoid(1 / (truth.D * along("c_star_N_per_mm_h") ** truth.PHI), crack, initial=0)
    crept = cumulative_trapezoid(along("creep_rate_mm_per_h"), time, initial=0)
    opening = along("elastic_mm") + along("plastic_mm") + crept
    # The logger is woken by the clock and by movement, so it speeds up with the crack.
    held = np.interp(np.linspace(0, 2, _ROWS), time / time[-1] + np.linspace(0, 1, crack.size), time)
    ramp, soak = np.linspace(_PRELOAD, 1, _RAMP_ROWS + 1)[:-1], np.arange(0, _SOAK, 1.0)
    loaded = solve_response(setup.specimen, truth.material(), truth.STATE, (ramp * setup.load).tolist()).table
    return (
        np.r_[soak, _SOAK + _RAMP * np.arange(_RAMP_ROWS) / _RAMP_ROWS, _SOAK + _RAMP + held],
        np.r_[np.full(soak.size + ramp.size, initial), np.interp(held, time, crack)],
        np.r_[
            np.full(soak.size, loaded["opening_mm"][0]), loaded["opening_mm"], np.interp(held, time, opening)
        ],
        np.r_[np.full(soak.size, _PRELOAD), ramp, np.ones(held.size)],
    )


def tensile_test(random: np.random.Generator) -> str:
    strain, stress = data_table("ss316_700C_reconstructed.csv").to_numpy(float).T
    strains = np.union1d(np.linspace(0, 8e-4, 41), strain[strain > 8e-4])
    force = np.interp(strains, strain, stress) * np.pi * _DIAMETER**2 / 4 / 1000
    columns = {
        "Force (kN)": (force + random.normal(0, 1e-3, force.size)).round(4),
        "Extensometer (mm)": (_GAUGE * strains + random.normal(0, 2e-5, force.size)).round(5),
    }
    header = {"Test": "hot tensile (synthetic)", "Material": _MATERIAL, "Diameter (mm)": f"{_DIAMETER:g}"}
    header |= {"Gauge length (mm)": f"{_GAUGE:g}", "Temperature (°C)": f"{_TEMPERATURE:g}"}
    return _file(header, pd.DataFrame(columns))


def creep_test(stress: float, random: np.random.Generator) -> str:
    """Steady creep to 5 % of strain, and then a rate that climbs to rupture."""
    rate = truth.NORTON.rate(stress)
    lived = np.linspace(0, 1, 150) ** 1.3
    strain = stress / truth.material().modulus + 0.08 * lived + 0.1 * lived**14
    columns = {
        "Time (h)": (0.08 / rate * lived).round(2),
        "Strain (%)": (100 * strain + random.normal(0, 2e-3, 150)).round(4),
    }
    header = {"Test": "uniaxial creep (synthetic)", "Material": _MATERIAL, "Stress (MPa)": f"{stress:g}"}
    return _file(
        header | {"Temperature (°C)": f"{_TEMPERATURE:g}", "Status": "Ruptured"}, pd.DataFrame(columns)
    )


def _file(header: dict[str, str], table: pd.DataFrame) -> str:
    lines = "".join(f"{key},{value}\n" for key, value in header.items())
    return f"{lines}\n{table.to_csv(index=False, lineterminator='\n')}"


def main(folder: Path) -> None:
    random = np.random.default_rng(0)
    write_text(folder / "tensile.csv", tensile_test(random))
    for stress in _CREEP_STRESSES:
        write_text(folder / f"creep_{stress:g}MPa.csv", creep_test(stress, random))
    for name in TESTS:
        write_text(folder / f"{name}.csv", crack_test(name, random))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
