"""Wide families of synthetic fatigue tests with known answers, and how each analysis fares on them.

`python tests/fatigue/test_families.py COUNT` prints the share of each outcome. The curves share no code with the
package. Every third seed is clean; the others have noise and a lab's mishaps.
"""

import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import cumulative_trapezoid

import crackfront

# This says how a file was read, and excuses no wrong number.
REMARKS = ("taken as unlogged",)


@dataclass
class Trial:
    """`errors` are in units of each quantity's tolerance."""

    clean: bool
    errors: dict
    warnings: list

    @property
    def doubts(self):
        return [text for text in self.warnings if not any(remark in text for remark in REMARKS)]

    @property
    def outcome(self):
        right = all(abs(error) <= 1 for error in self.errors.values())
        return f"{'right' if right else 'wrong'} and {'warned' if self.doubts else 'silent'}"


def off(found, true, share):
    return np.inf if found is None or np.isnan(found) else (found / true - 1) / share


class Cycling:
    """Loops with tanh branches, logarithmic relaxation in a hold, and a crack that lowers the tensile peak."""

    def __init__(self, random):
        self.life = int(np.exp(random.uniform(np.log(60), np.log(20_000))))
        self.knee, self.power = random.uniform(0.7, 0.9) * self.life, random.uniform(1, 2)
        self.change, self.settling = random.uniform(-0.35, 0.5), random.uniform(0.01, 0.06) * self.life
        self.slope = random.uniform(-0.08, 0.03)
        self.modulus, self.stress = random.uniform(1e5, 2.1e5), random.uniform(150, 500)
        self.amplitude = random.uniform(2, 6) * self.stress / self.modulus
        self.mean_strain = random.choice([0, 0, self.amplitude])
        self.sine = random.random() < 0.3
        holds = [(0, 0), (0, 0), (1, 0), (1, 0), (0, 1), (1, 1)][random.integers(6)]
        self.holds = np.array(holds) * np.exp(random.uniform(np.log(20), np.log(3600))) * (not self.sine)
        self.relaxation = random.uniform(0.1, 0.45) * (self.holds > 0)
        self.durations = np.array([10, self.holds[0], 10, self.holds[1]])

    def level(self, cycle):
        settling = 1 + self.change * np.exp(-cycle / self.settling)
        return self.stress * settling * (1 + self.slope * cycle / self.life)

    def intact(self, cycle):
        return 1 - 0.2 * (np.maximum(cycle - self.knee, 0) / (self.life - self.knee)) ** self.power

    def at(self, cycle, segment, along):
        """Time, strain and stress. The segments are the rise, a hold, the fall and a hold."""
        level, sign = self.level(cycle), np.where(segment < 2, 1, -1)
        gone = (1 - np.cos(np.pi * along)) / 2 if self.sine else along
        start = 1 - self.relaxation[1 - segment // 2]
        bend = 2 * self.amplitude * self.modulus / (level * (1 + start))
        ramp = -start + (1 + start) * np.tanh(bend * gone) / np.tanh(bend)
        hold = 1 - self.relaxation[segment // 2] * np.log1p(20 * along) / np.log(21)
        stress = sign * level * np.where(segment % 2, hold, ramp)
        strain = sign * self.amplitude * np.where(segment % 2, 1, 2 * gone - 1) + self.mean_strain
        starts = np.cumsum(self.durations) - self.durations
        time = (cycle - 1) * self.durations.sum() + starts[segment] + along * self.durations[segment]
        return time, strain, stress * np.where(stress > 0, self.intact(cycle), 1)

    def record(self, random, clean):
        """The counter turns at any sample of the cycle, a tip or a hold's end as often as elsewhere."""
        segments, samples = np.flatnonzero(self.durations), int(random.integers(24, 90))
        each = len(segments) * samples
        turn = random.integers(each)
        if random.random() < 0.5:
            turn = (turn // samples * samples + random.integers(-2, 3)) % each
        last, burst = int(1.07 * self.life) + 1, random.choice([1, 1, 2, 3])
        logged = np.arange(1, last)
        if self.life > 120:
            shares = np.concatenate([np.arange(0.05, 0.66, 0.05), np.arange(0.68, 1.06, 0.02)])
            logged = np.unique(
                np.add.outer([1, 2, 5, *np.rint(shares * self.life)], np.arange(burst))
            ).astype(int)
        count = ((logged[:, None] - 1) * each + np.arange(each)).ravel()
        place = count + turn - each * (turn > each // 2) + random.choice([0, 0, 0.5])
        cycle, segment = place // each + 1, segments[(place % each // samples).astype(int)]
        time, strain, stress = self.at(np.maximum(cycle, 1), segment, place % samples / samples)
        time -= (cycle < 1) * self.durations.sum()
        counter = count // each + 1
        if not clean:
            serrated = (
                (segment % 2 == 0) & (place % samples > samples / 2) & (random.random(len(place)) < 0.2)
            )
            stress *= 1 - random.choice([0, 0.06]) * serrated * random.random(len(place))
            stress += random.normal(0, random.uniform(0, 0.005) * self.stress, len(place))
            strain += random.normal(0, random.uniform(0, 0.002) * self.amplitude, len(place))
            strain += random.uniform(-0.1, 0.1) * self.amplitude * cycle / self.life
            counter = count * random.choice([1, 1, 2, len(segments)]) // each + random.choice([0, 1])
        table = pd.DataFrame({"cycle": counter, "time_s": time, "strain": strain, "stress_MPa": stress})
        return table if clean or random.random() < 0.85 else table.drop(columns="cycle")


def lcf_trial(seed, folder):
    """Life by the ratio within 4 %; at half-life the peaks within 3 %, the hold 8 % and the loop energy 6 %."""
    random, clean = np.random.default_rng([1, seed]), seed % 3 == 0
    test = Cycling(random)
    test.record(random, clean).to_csv(folder / "lcf.csv", index=False, float_format="%.11g")
    result = crackfront.lcf(folder / "lcf.csv", signal="ratio", drop_to=80, reference="half-life")
    row, half = result.half_life, test.life / 2
    _, strain, stress = test.at(half, np.repeat(np.arange(4), 500), np.tile(np.linspace(0, 1, 500), 4))
    errors = {
        "life": off(result.failure_cycle, test.life, 0.04),
        "knee": off(result.to_dict()["critical_cycle_by"]["peak_ratio"], test.knee, 0.1),
        "peak": off(row["max_stress_MPa"], test.level(half), 0.03),
        "valley": off(row["min_stress_MPa"], -test.level(half), 0.03),
        "energy": off(row["loop_energy_MJ_per_m3"], np.trapezoid(stress, strain), 0.06),
    }
    for column, hold in zip(("hold_min", "compression_hold_min"), test.holds, strict=True):
        errors[column] = off(row.get(column), hold / 60, 0.08) if hold else 2 * (row.get(column, 0) > 0)
    return Trial(clean, errors, result.warnings)


def headed(random, values, *forms):
    name, factor = forms[random.integers(len(forms))]
    return {name: factor * values}


def life_column(random, cycles):
    forms = [("Nf", 1), ("2Nf", 2), ("Reversals to failure", 2), ("life (kilocycles)", 1e-3), ("cycles", 1)]
    return headed(random, cycles, *forms, ("half cycles to failure", 2))


def scattered(random, cycles, clean):
    """Lives that scatter by up to a factor 1.3 (one standard deviation); now and then one is a slip."""
    if clean:
        return cycles
    cycles = cycles * np.exp(random.normal(0, random.uniform(0, np.log(1.3)), len(cycles)))
    cycles[random.integers(len(cycles))] *= random.choice([1, 1, 1, 1, 10, 0.1])
    return cycles


def series_trial(seed, folder):
    """The life at a strain amid the tests, within a factor 1.4."""
    random, clean = np.random.default_rng([2, seed]), seed % 3 == 0
    modulus = random.uniform(7e4, 2.1e5)
    strength, b = random.uniform(0.004, 0.009) * modulus, random.uniform(-0.13, -0.06)
    ductility, c = random.uniform(0.1, 0.7), random.uniform(-0.75, -0.5)

    def strain_at(cycles):
        return strength / modulus * (2 * cycles) ** b + ductility * (2 * cycles) ** c

    cycles = np.geomspace(random.uniform(150, 500), random.uniform(1e4, 1e5), random.integers(5, 11))
    strains = [("strain_amplitude", 1), ("Strain range (%)", 200), ("Δε/2", 1), ("half strain range, %", 100)]
    stresses = [("stress amplitude (MPa)", 1), ("Stress range (ksi)", 2 / 6.894757), ("Δ\u03c3/2 [MPa]", 1)]
    table = (
        life_column(random, scattered(random, cycles, clean))
        | headed(random, strain_at(cycles), *strains)
        | headed(random, strength * (2 * cycles) ** b, *stresses)
    )
    pd.DataFrame(table).to_csv(folder / "series.csv", index=False)
    life = np.exp(random.uniform(np.log(cycles[1]), np.log(cycles[-2])))
    result = crackfront.lcf_series(
        folder / "series.csv", modulus=modulus, predict={"strain_amplitude": strain_at(life)}
    )
    found = result.prediction.table["predicted_cycles"][0]
    return Trial(clean, {"life": np.log(found / life) / np.log(1.4)}, result.warnings)


def creep_fatigue_trial(seed, folder):
    """The life amid the tests within a factor 1.4, and m' within 0.5."""
    random, clean = np.random.default_rng([3, seed]), seed % 3 == 0
    m_prime, energy, count = random.uniform(0.6, 1.8), random.uniform(150, 250), random.integers(6, 11)

    def life(plastic, integral, kelvin):
        cavities = np.exp(-energy / 8.314462618e-3 * (1 / kelvin - 1 / 850)) * integral / 3e5 * 850 / kelvin
        return 800 * (plastic / 0.01) ** (-0.6 * (1 + m_prime)) * cavities**-0.4

    plastic = np.geomspace(0.003, 0.02, count)
    hold, kelvin = (random.permutation(np.geomspace(*ends, count)) for ends in ((2, 200), (820, 900)))
    integral = 60 * hold * random.uniform(150, 250, count)
    strains = [("plastic_strain_range", 1), ("Plastic strain amplitude (%)", 50), ("Δεp/2 (%)", 50)]
    table = (
        life_column(random, scattered(random, life(plastic, integral, kelvin), clean))
        | headed(random, plastic, *strains)
        | headed(random, integral, ("stress_time_integral_MPa_s", 1), ("Stress integral (MPa h)", 1 / 3600))
        | {"Temperature (°C)": kelvin - 273.15}
    )
    pd.DataFrame(table).to_csv(folder / "holds.csv", index=False)
    asked = {"plastic_strain_range": 0.008, "stress_time_integral_MPa_s": 3e5, "temperature_K": 860}
    result = crackfront.creep_fatigue(folder / "holds.csv", activation_energy=energy, predict=asked)
    found = result.prediction.table["predicted_cycles"][0]
    errors = {
        "life": np.log(found / life(*asked.values())) / np.log(1.4),
        "m'": (result.m_prime - m_prime) / 0.5,
    }
    return Trial(clean, errors, result.warnings)


def fcg_trial(seed, folder):
    """The median rate within 10 %, Paris' exponent within 10 %, and the law's rate at mid-range within 15 %."""
    random, clean = np.random.default_rng([4, seed]), seed % 3 == 0
    centred, width = random.random() < 0.5, random.uniform(50, 150)
    m, ratio = random.uniform(2.2, 4.5), random.uniform(0, 0.6)
    length = width * np.linspace(*((0.06, 0.32) if centred else (0.25, 0.65)), 4000)
    x = length / width
    if centred:
        shape = np.sqrt(np.pi * x / np.cos(np.pi * x))
    else:
        shape = (2 + x) / (1 - x) ** 1.5 * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], x)
    delta_k = random.uniform(8, 15) * shape / shape[0]
    load = delta_k[0] / shape[0] * 10 * np.sqrt(1000 * width) / (1 - ratio)
    paris = np.exp(random.uniform(np.log(5e-6), np.log(5e-5))) * (delta_k / delta_k[0]) ** m
    # A mishap that bends the line: a threshold just below the first dK.
    rate = paris * (
        1 if clean or random.random() < 0.8 else 1 - (random.uniform(0.7, 0.97) * delta_k[0] / delta_k) ** 6
    )
    cycles = cumulative_trapezoid(1 / rate, length, initial=0)
    count = int(np.exp(random.uniform(np.log(25), np.log(60 if clean else 2000))))
    logged = np.interp(np.linspace(length[0], length[-1], count), length, cycles)
    if not clean and random.random() < 0.5:
        logged = np.linspace(0, cycles[-1], count)
    read = np.interp(logged, cycles, length)
    if not clean:
        step = random.choice([0.001, 0.01, 0.05])
        drift = random.uniform(-0.002, 0.002) * width * logged / logged[-1]
        read = (
            np.round((read + drift + random.normal(0, random.uniform(0, 0.001) * width, count)) / step) * step
        )
    cracks = [
        ("a (mm)", 1),
        ("crack length (in)", 1 / 25.4),
        *[("2a (mm)", 2), ("Total crack length, mm", 2)] * centred,
    ]
    table = headed(random, logged, ("N", 1), ("kilocycles", 1e-3), ("Reversals", 2)) | headed(
        random, read, *cracks
    )
    pd.DataFrame(table).to_csv(folder / "growth.csv", index=False)
    specimen = {
        "type": "cct" if centred else "ct",
        "width": width,
        "crack_length": length[0],
        "thickness": 10,
    }
    test = {"record": folder / "growth.csv", "load": load, "stress_ratio": ratio}
    result = crackfront.fcg({"specimen": specimen, "test": test, "fcg": {"yield_strength": 2000}})
    rates, law = result.rates[result.rates["valid"]], result.fits["paris"].law
    misses = rates["da_dn_mm_per_cycle"] / np.interp(rates["delta_k_MPa_sqrt_m"], delta_k, rate) - 1
    errors = {
        "rates": misses.abs().median() / 0.1,
        "m": off(law.m, m, 0.1),
        "law": off(1000 * law.C * delta_k[2000] ** law.m, rate[2000], 0.15),
    }
    return Trial(clean, errors, result.warnings)


TRIALS = {
    "lcf": lcf_trial,
    "lcf-series": series_trial,
    "creep-fatigue": creep_fatigue_trial,
    "fcg": fcg_trial,
}


@pytest.mark.parametrize("name", TRIALS)
def test_right_or_warned_of(name, tmp_path):
    trials = {seed: TRIALS[name](seed, tmp_path) for seed in range(18)}
    assert {seed: trial.errors for seed, trial in trials.items() if trial.outcome == "wrong and silent"} == {}
    assert {trial.outcome for trial in trials.values() if trial.clean} == {"right and silent"}
    assert sum(trial.outcome == "right and silent" for trial in trials.values()) >= 10


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name, trial in TRIALS.items():
            trials = [trial(seed, Path(scratch)) for seed in range(1000, 1000 + int(sys.argv[1]))]
            shares = Counter(trial.outcome for trial in trials)
            print(name, {outcome: f"{count / len(trials):.1%}" for outcome, count in sorted(shares.items())})
            print("  clean and warned of:", sum(bool(trial.clean and trial.doubts) for trial in trials))
