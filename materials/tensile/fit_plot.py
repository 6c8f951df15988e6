"""A tensile curve with its Ramberg-Osgood fits."""

from collections.abc import Mapping

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import Figure
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.materials.tensile.curve import TensileTest
from crackfront.materials.tensile.fits import DESCRIPTIONS

_NEAR_YIELD = 0.02


def plot_fits(test: TensileTest, laws: Mapping[str, RambergOsgood]) -> Figure:
    """The whole true curve and its first 2 % of strain, with the readings and each named law."""
    figure, axes = plotstyle.new_figure(1, 2)
    step = max(1, len(test.strain) // 20000)
    readings = np.log1p(np.maximum(test.strain[::step], -0.5)), (test.stress * (1 + test.strain))[::step]
    strain, stress = readings if test.proof_stress is None else (test.true_strain, test.true_stress)
    whole = float(strain.max())
    near = min(whole / 2, max(_NEAR_YIELD, 3 * (test.proof_stress or 0) / test.modulus))
    shown = readings[0] <= whole  # past necking the readings give no true stress
    for axis, end, title in zip(axes, (whole, near), ("Whole curve", "Near yield"), strict=True):
        dots = {"linestyle": "none", "marker": ".", "markersize": 5, "color": "#c4c4c4", "rasterized": True}
        axis.plot(100 * readings[0][shown], readings[1][shown], label="Readings", **dots)
        if test.proof_stress is not None:
            axis.plot(100 * strain, stress, color="black", linewidth=2.2, label="True curve")
        top = 1.25 * float(stress[strain <= end].max(initial=stress[min(1, len(stress) - 1)]))
        for index, (name, law) in enumerate(laws.items()):
            plastic = np.append(0.0, np.geomspace(1e-7, end, 200))
            fitted = law.sigma_0 * (plastic * test.modulus / (law.alpha * law.sigma_0)) ** (1 / law.n)
            label = f"{plotstyle.literal(name)}: \u03b1 = {law.alpha:.3g}, n = {law.n:.3g}"
            # A fit keeps its style when others are missing.
            style = list(DESCRIPTIONS).index(name) if set(laws) <= set(DESCRIPTIONS) else index
            axis.plot(
                100 * (plastic + fitted / test.modulus), fitted, label=label, lw=1.4, **plotstyle.line(style)
            )
        axis.set(xlim=(0, 100 * end), ylim=(0, top), title=title)
        axis.set(xlabel="True strain (%)", ylabel="True stress (MPa)")
    figure.legend(
        *axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=4,
        fontsize="small",
        frameon=False,
    )
    return figure
