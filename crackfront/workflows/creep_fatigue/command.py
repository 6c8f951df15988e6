"""`crackfront creep-fatigue`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import crackfront
from crackfront.flags.life import PREDICTION_FLAGS, Flags, flag, life_command

_FLAGS: Flags = {
    "activation_energy": flag(
        float,
        "KJ_PER_MOL",
        "The activation energy of grain boundary diffusion. Default: the column Q_kJ_per_mol.",
    ),
    "model": flag(
        str,
        "NAME",
        "The leading model, which is reported first and gives predicted_cycles. "
        "Default: hong_nam_modified, if the table has its columns.",
    ),
    "m_prime": flag(
        float, "M", "Use this strain exponent m' in the modified Hong-Nam model. Default: fitted."
    ),
    "reference_test": flag(
        int,
        "ROW",
        "Make the Hong-Nam models pass through this test, counted from 1. Default: through the mean.",
    ),
    "initial_crack": flag(
        float, "MM", "The crack length at the start of life, in the Oh-Nam and Tomkins models.", 0.005
    ),
    "final_crack": flag(float, "MM", "The crack length at the end of life, in those two models.", 2.0),
}


def _creep_fatigue(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A table with one row for each test: its life and half-life values."
        ),
    ],
    **options: Any,
) -> object:
    """Fit life models to fatigue tests with hold times, and predict new conditions.

    Every model that the table has columns for is fitted. The models are ranked by how well each predicts a test
    that was left out of its fit.

    For a table to start from, run `crackfront example creep-fatigue`.
    """
    return crackfront.creep_fatigue(file, **options)


command = life_command(_creep_fatigue, _FLAGS | PREDICTION_FLAGS)
