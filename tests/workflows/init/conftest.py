"""A small synthetic campaign: crack growth records, a tensile test and creep curves of one steel."""

import numpy as np
import pytest

HEADER = {
    "Specimen ID": "CT-1",
    "Specimen type": "C(T)",
    "Material": "9Cr steel",
    "Width W": "50 mm",
    "Thickness B": "25 mm",
    "Net thickness Bn": "20 mm",
    "Initial crack length a0": "25 mm",
    "Test load": "12 kN",
    "Test temperature": "600 °C",
}


class Campaign:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()

    def write(self, name, header, columns):
        lines = [f"{key};{value}" for key, value in header.items() if value is not None] + [
            "",
            ";".join(columns),
        ]
        lines += [";".join(f"{value:.7g}" for value in row) for row in zip(*columns.values(), strict=True)]
        (file := self.folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return file

    def record(self, name="a.csv", header=None, gauge="LLD (mm)", crack="Crack length (mm)", more=None):
        time = np.linspace(0, 1000, 81)
        growth = 2e-3 * time + 2e-6 * time**2
        columns = {"Time (h)": time, gauge: 0.1 + 0.3 * growth, crack: 25 + growth}
        columns |= {heading: np.full(81, level) for heading, level in (more or {}).items()}
        return self.write(name, HEADER | (header or {}), columns)

    def tensile(self, name="t.csv", proof=300, temperature="600 °C", sizes=True):
        stress = np.concatenate([np.linspace(0, 0.9, 40), np.linspace(0.91, 1.35, 120)]) * proof
        strain = stress / 150e3 + 0.002 * (stress / proof) ** 12
        header = {"Temperature": temperature} | ({"Area": "50 mm2", "Gauge length": "25 mm"} if sizes else {})
        return self.write(name, header, {"Force (N)": 50 * stress, "Extensometer (mm)": 25 * strain})

    def creep(self, stress, temperature="600 °C", states_stress=True):
        time = np.linspace(0, 0.02 / (4e-22 * stress**8), 60)
        header = {"Temperature": temperature, "Stress": f"{stress} MPa" if states_stress else None}
        columns = {"Time (h)": time, "Strain (%)": 0.1 + 100 * 4e-22 * stress**8 * time}
        return self.write(f"c{stress}.csv", header, columns)

    def material(self):
        return [self.tensile(), self.creep(110), self.creep(140)]


@pytest.fixture
def campaign(tmp_path):
    return Campaign(tmp_path / "rig files")
