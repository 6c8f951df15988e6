"""`crackfront creep-fatigue`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import crackfront
from crackfront.flags.life import PREDICTION_FLAGS, Flags, flag, life_command

_FLAGS: Flags = {
    "activation_energy": flag(
        float, "KJ_PER_MOL", "Q of grain boundary diffusion. Default: the column Q_kJ_per_mol."
    ),
    "model": flag(
        str,
        "NAME",
        "The model that gives predicted_cycles. Default: hong_nam_modified, if the table has its columns.",
    ),
    "m_prime": flag(float, "M", "Fix m' instead of fitting it."),
    "reference_test": flag(int, "ROW", "Put Hong-Nam through this test, counted from 1."),
    "initial_crack": flag(float, "MM", "The first crack length, for Oh-Nam and Tomkins.", 0.005),
    "final_crack": flag(float, "MM", "The last crack length, for Oh-Nam and Tomkins.", 2.0),
}


def _creep_fatigue(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table with one row for each test.")],
    **options: Any,
) -> object:
    """Calibrate and rank creep-fatigue life models, and predict."""
    return crackfront.creep_fatigue(file, **options)


command = life_command(_creep_fatigue, _FLAGS | PREDICTION_FLAGS)
