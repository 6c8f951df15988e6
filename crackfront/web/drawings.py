"""What stands beside the form: the specimen to scale, and the tensile curve with its fits."""

import base64
from typing import Any

from crackfront.cases.specimen import SpecimenSection
from crackfront.common.errors import InputError
from crackfront.web import case_file, case_tests
from crackfront.web.folder import Folder


def specimen_outline(folder: Folder, index: int) -> dict[str, Any]:
    """In mm, with x along the crack from where the width is measured, and y from the crack plane."""
    tables = case_file.confined(folder)
    if tests := case_file.tests_of(tables):
        specimen = case_tests.case_of(folder, tables, tests[index][1]).test[0].specimen.build()
    else:
        specimen = case_tests.checked(SpecimenSection, tables.get("specimen", {}), folder).build()
    width, crack = specimen.width, specimen.crack_length
    front, half_height, radius, offset = (
        width * getattr(specimen, share, 0.0)
        for share in ("FRONT_FACE", "HALF_HEIGHT", "HOLE_RADIUS", "HOLE_OFFSET")
    )
    if specimen.has_centre_crack:
        cracks, measured = [[width / 2 - crack, width / 2 + crack]], [width / 2, width / 2 + crack]
    else:
        cracks, measured = [[-front, crack], [width - crack, width]][: specimen.tips], [0, crack]
    return {
        "label": specimen.label,
        "width": width,
        "front": front,
        "half_height": half_height
        or getattr(specimen, "half_height", width * (specimen.proportion or 1) / 2),
        "holes": [[offset, radius], [-offset, radius]] if radius else [],
        "cracks": cracks,
        "measured": measured,
        "thickness": specimen.thickness,
        "net_thickness": specimen.net_thickness,
        "groove_angle": specimen.groove_angle,
    }


def tensile_fits(folder: Folder) -> dict[str, Any]:
    from crackfront.common.drawing.figure import png_bytes  # with matplotlib
    from crackfront.materials.tensile.fit_plot import plot_fits

    material = case_tests.tensile_material(folder, case_file.confined(folder))
    if material.test is None or material.fits is None:
        raise InputError(
            "The case has no tensile curve", remedy="Drop a tensile test under Files to see fits A to E"
        )
    test, laws = material.test, {name: fit.law for name, fit in material.fits.fits.items()}
    return {
        "picture": as_address(png_bytes(plot_fits(test, laws))),
        "properties": [
            {
                "Modulus (MPa)": test.modulus,
                "Proof stress (MPa)": test.proof_stress,
                "Tensile strength (MPa)": test.tensile_strength,
            }
        ],
        "fits": [{"Fit": name, "alpha": law.alpha, "n": law.n} for name, law in laws.items()],
        "missing": [f"Fit {name} cannot be made: {why}." for name, why in material.fits.missing.items()],
    }


def as_address(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"
