"""How far a plane model lies from the real specimen, with its thickness and grooves."""

from dataclasses import replace

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.materials.constitutive.laws import Material, Norton, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.h_solid import tabulated_functions
from crackfront.specimens.reference_stress import local_power_law
from crackfront.specimens.specimen import Specimen, State, state_in_words

_FAR = 0.15  # beyond what the estimates behind the comparison can err by
# With no table: the B/b beyond which a plain C(T) of n = 5 is about that near to each plane state.
_THIN_BELOW, _THICK_ABOVE = 0.25, 6.0
_YIELDING_FROM = 0.5  # P/P0


def plane_doubts(
    specimen: Specimen, material: Material, state: State, load: float, held: bool = False
) -> list[Finding]:
    """A warning, if one is due, for a plane analysis up to `load` and, if `held`, for the creep after it."""
    if state == "3d":
        return []
    table, name = tabulated_functions(specimen), state_in_words(state)
    # Once it has spread, primary creep has the field of a Norton solid with its n.
    primary = Norton(material.primary.A, material.primary.n) if material.primary else None
    creep = (material.creep or primary) if held else None
    ratios = _ratios(specimen, material, state, load, creep, table) if table else None
    if ratios is None:
        return _by_proportions(specimen, material, state, load, creep is not None)
    if all(abs(ratio - 1) <= _FAR for ratio in ratios.values()):
        return []
    sizes = ", ".join(f"{quantity} about {ratio:.2g} times" for quantity, ratio in ratios.items())
    return [
        warning(
            "far-from-plane",
            f"The real specimen is far from {name}: by the 3D table, at {load:.5g} N it has {sizes} this model's. "
            'Set state = "3d" in [analysis].',
        )
    ]


def _ratios(
    specimen: Specimen, material: Material, state: State, load: float, creep: Norton | None, solid: HFunctions
) -> dict[str, float] | None:
    """3D over plane; None where the tables do not reach."""
    found = []
    models: list[tuple[State, HFunctions]] = [("3d", solid), (state, epri.shipped_table(specimen, state))]
    for model, table in models:
        law = local_power_law(specimen, material, model, load, table)
        if not table.covers(specimen.crack_ratio, creep.n if creep else 1) or (material.plastic and not law):
            return None
        try:
            parts = epri.elastic_parts(specimen, material, model, load, table=table)
            if law:
                parts = epri.estimate(specimen, replace(material, plastic=law), model, load, table)
        except InputError:
            return None
        found.append({"J": parts.j, "an opening": parts.opening})
        if creep:
            steady = RambergOsgood(load / specimen.reference_load(1.0, "3d"), 1.0, creep.n)
            name = "a steady C*" if material.creep else "a late C(t)"
            found[-1][name] = epri.plastic_parts(specimen, steady, 1.0, model, load, table=table).j
    return {quantity: float(found[0][quantity] / found[1][quantity]) for quantity in found[0]}


def _by_proportions(
    specimen: Specimen, material: Material, state: State, load: float, creeps: bool
) -> list[Finding]:
    stress, slenderness = material.reference_stress, specimen.net_thickness / specimen.ligament
    yields = material.plastic and stress and load > _YIELDING_FROM * specimen.reference_load(stress, state)
    near = slenderness < _THIN_BELOW if state == "plane_stress" else slenderness > _THICK_ABOVE
    if not (yields or creeps) or (near and not specimen.side_groove):
        return []
    grooves = f" and {specimen.side_groove:.0%} side grooves" if specimen.side_groove else ""
    return [
        warning(
            "far-from-plane",
            f"With a net thickness of {slenderness:.2g} ligaments{grooves}, the real specimen may be far from "
            f"{state_in_words(state)}: once the ligament flows, J and the opening can differ severalfold, and no "
            'table covers this case. Solve it with state = "3d" in [analysis].',
        )
    ]
