"""A record's header fills in what a test's table leaves out. The case's own values win, with a warning."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from crackfront.cases.specimen import (
    GROOVE_KEYS,
    NEEDED_SIZES,
    GivenSizes,
    SpecimenSection,
    foreign_keys,
)
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.creep.record.header import Header
from crackfront.creep.record.header_values import HeaderValues, Stated, header_values
from crackfront.meshing.front import mean_length
from crackfront.records.sources import Source
from crackfront.specimens.specimen import Specimen, specimen_types

SIZE_KEYS = (*NEEDED_SIZES, "net_thickness", "span", "ends")
TEST_KEYS = ("load", "temperature", "probe_spacing", "final_crack_length")
_LABELS = {"crack_length": "initial crack length", "type": "specimen type"}
# What rounding in a header explains: a share of the value, or at least so many mm or kelvin.
_SHARE, _MILLIMETRES, _KELVIN = 0.003, 0.051, 1.0


@dataclass
class Filling:
    """`sizes` are all of a test's [specimen] keys, and `keys` those of [test] that the header adds.

    `missing` has the keys that neither gives, each with what the header says that cannot be used.
    """

    sizes: dict[str, Any]
    keys: dict[str, Any] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def fill(test: Mapping[str, Any], given: GivenSizes, header: Header) -> Filling:
    """`test` holds the keys that the case gives. Nothing that the header says can spoil a complete case."""
    own = given.model_dump(exclude_unset=True, exclude_none=True)
    values = header_values(header, given.type, given.width, given.thickness)
    # A case that gives the thickness, or the type, has thereby chosen the default grooves, or ends.
    settled = {"net_thickness"} if own.keys() & {"thickness", *GROOVE_KEYS} else set()
    settled |= {"ends"} if given.type else set()
    settled |= set() if header.needs_probes else {"probe_spacing"}
    wanted = [key for key in (*SIZE_KEYS, *TEST_KEYS) if key not in {*own, *test, *settled}]
    taken = {key: values.stated[key] for key in wanted if key in values.stated}
    unclear = {key: values.unclear[key] for key in wanted if key in values.unclear}
    for key in impossible_keys(own | {key: stated.value for key, stated in taken.items()}):
        if stated := taken.pop(key, None):
            unclear[key] = (
                f"{stated.source} gives {shown(key, stated.value)}, which does not fit the specimen"
            )

    filling = Filling(own | {key: taken[key].in_full for key in SIZE_KEYS if key in taken})
    filling.keys = {key: taken[key].in_full for key in TEST_KEYS if key in taken}
    needed = [*NEEDED_SIZES, "load", *({"net_thickness"} & unclear.keys())]
    filling.missing = {key: unclear.pop(key, "") for key in needed if key in wanted and key not in taken}
    if (
        "probe_spacing" in wanted
        and "probe_spacing" not in taken
        and (filling.missing or "probe_spacing" in unclear)
    ):
        filling.missing["probe_spacing"] = unclear.pop("probe_spacing", "")
    if taken:
        filling.notes.append(f"Taken from the record's header: {listed(taken)}.")
    if "thickness" in taken and "net_thickness" in wanted and "net_thickness" not in taken:
        filling.notes.append(
            "The header gives no net thickness, so the specimen was taken to have no side grooves."
        )
    for key, reason in unclear.items():
        doubt = warning(
            "header-unclear", f"The header's {label(key)} was not used: {reason}. Give {key} in the case."
        )
        filling.findings.append(doubt.as_note() if key == "temperature" else doubt)  # no number rests on that
    filling.findings += [
        warning(
            "header-unclear",
            f"Check the {label(key)} of {shown(key, stated.value)} ({stated.source}): {stated.doubt}. "
            f"Confirm it with {key} in the case.",
        )
        for key, stated in taken.items()
        if stated.doubt
    ]
    if not filling.missing and (
        gaps := list(_disagreements(own | dict(test), filling.sizes, values, settled))
    ):
        filling.findings.append(
            warning(
                "header-disagrees",
                f"The case and the record's header disagree, and the case's values were used. {' '.join(gaps)} "
                "Correct whichever is wrong.",
            )
        )
    return filling


def laid_over(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a [specimen] table, of which `own` holds only what differs from `shared`."""
    replaced = foreign_keys(own.get("type")) | (GROOVE_KEYS if GROOVE_KEYS & own.keys() else set())
    return {key: shared[key] for key in shared if key not in replaced} | dict(own)


def beside_a_plan(
    sizes: GivenSizes, own: Collection[str], header: Header
) -> tuple[GivenSizes, list[Finding]]:
    """Where [specimen] is a test yet to run, an earlier test's header wins over it. Only the keys in `own` stand."""
    given = sizes.model_dump(exclude_unset=True, exclude_none=True)
    if sizes.thickness:
        given.setdefault("net_thickness", sizes.thickness * (1 - sizes.side_groove))
    kind = None if "type" in header.texts and "type" not in own else sizes.type
    values = header_values(header, kind, sizes.width, sizes.thickness).stated
    fixed = {*own, *(GROOVE_KEYS if GROOVE_KEYS & {*own} else ())}
    stated = {
        key: values[key] for key in SIZE_KEYS if key in values and key not in fixed and not values[key].doubt
    }
    if all(_agree(key, mean_length(given[key]), each.value) for key, each in stated.items() if key in given):
        return sizes, []
    if sizes.thickness and not GROOVE_KEYS & fixed:  # on another thickness, the grooves keep their share
        given["side_groove"] = 1 - given["net_thickness"] / sizes.thickness
    if "side_groove" in given or not sizes.net_thickness:
        given.pop("net_thickness", None)
    text = f"Its header's sizes were used, as [specimen] is the test to come: {listed(stated)}. "
    with suppress(ValueError):  # sizes that cannot be leave the case's standing, with a warning
        found = GivenSizes.model_validate(laid_over(given, {key: each.value for key, each in stated.items()}))
        return found, [note("sizes-from-header", f"{text}If they are wrong, give specimen in its [[test]].")]
    return sizes, []


def refuse_missing(records: Sequence[Source], headers: Sequence[Header], fillings: Sequence[Filling]) -> None:
    """Name all that is missing, of every test, at once."""
    lacking = [number for number, filling in enumerate(fillings) if filling.missing]
    if not lacking:
        return
    for number in lacking:
        if problem := headers[number].problem:
            raise problem
    keys = [key for number in lacking for key in fillings[number].missing]
    if len(keys) == 1:
        (number,), (key,) = lacking, keys
        table = "test" if len(records) == 1 else f"test[{number + 1}]"
        table = table if key in TEST_KEYS else "specimen" if len(records) == 1 else f"{table}.specimen"
        reason = fillings[number].missing[key] or "no line gives it"
        raise InputError(
            f"is missing. In the header of {records[number].name}, {reason}",
            place=f"{table}.{key}",
            remedy=f"Add {key} to the case file",
        )
    lines = [
        f"\n  {records[number].name}: "
        + ", ".join(f"{key} ({why})" if why else key for key, why in fillings[number].missing.items())
        for number in lacking
    ]
    homes = [
        f"{', '.join(own)} to {table}"
        for table, known in (("[specimen]", SIZE_KEYS), ("[test]", TEST_KEYS))
        if (own := [key for key in known if key in keys])
    ]
    raise InputError(
        f"these are missing from both the case and the record's header:{''.join(lines)}",
        remedy=f"Add {', and '.join(homes)}, in mm and N",
    )


def label(key: str) -> str:
    return _LABELS.get(key, key.replace("_", " "))


def shown(key: str, value: Any) -> str:
    if isinstance(value, str):
        return specimen_types()[value].label if key == "type" else value
    if key == "load":
        return f"{value / 1e3:.5g} kN"
    return f"{value:.4g} °C" if key == "temperature" else f"{value:.5g} mm"


def listed(values: Mapping[str, Stated]) -> str:
    return ", ".join(f"{label(key)} {shown(key, each.value)} ({each.brief})" for key, each in values.items())


def impossible_keys(values: Mapping[str, Any]) -> Iterator[str]:
    """Those whose values the specimen's type, width and thickness rule out."""
    if not values.keys() >= set(NEEDED_SIZES):
        return
    sizes = {key: values[key] for key in NEEDED_SIZES}
    if (specimen := _built(sizes)) is None:
        yield "crack_length"
        return
    yield from (
        key for key in ("net_thickness", "span") if key in values and not _built(sizes | {key: values[key]})
    )
    if (final := values.get("final_crack_length")) and not specimen.crack_length < final < specimen.span:
        yield "final_crack_length"
    if values.get("probe_spacing", 0) > 10 * specimen.width:
        yield "probe_spacing"


def _built(sizes: Mapping[str, Any]) -> Specimen | None:
    with suppress(ValueError):
        return SpecimenSection.model_validate(dict(sizes)).build()
    return None


def _disagreements(
    given: Mapping[str, Any], sizes: Mapping[str, Any], values: HeaderValues, settled: set[str]
) -> Iterator[str]:
    if "thickness" in given and not GROOVE_KEYS & given.keys() and "net_thickness" in values.unclear:
        yield f"The case has no side grooves, and {values.unclear['net_thickness']}."
    for key, stated in values.stated.items():
        own = mean_length(given[key]) if key in given else None
        text = "" if own is None else shown(key, own)
        if key == "net_thickness" and own is None and key in settled:
            groove = given.get("side_groove", 0.0)
            own = sizes["thickness"] * (1 - groove)
            text = shown(key, own) if groove else "no side grooves"
            if not groove and stated.value == values.number("thickness"):
                continue
        if own is not None and not stated.doubt and not _agree(key, own, stated.value):
            yield (
                f"The {label(key)} is {shown(key, stated.value)} in the header ({stated.source}), "
                f"and the case has {text}."
            )


def _agree(key: str, own: Any, stated: Any) -> bool:
    if isinstance(stated, str):
        return bool(own == stated)
    allowed = _KELVIN if key == "temperature" else max(_SHARE * stated, _MILLIMETRES)
    return bool(
        abs(own - stated) <= allowed * (2 if key == "net_thickness" else 1)
    )  # grooves go by whole percent
