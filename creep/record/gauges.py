"""The displacement of a crack growth record: which columns hold it, and where their headings put the gauge."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.creep.setup import Setup
from crackfront.records import quantities
from crackfront.records.channels import PAIR_GAP, are_a_pair
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.record import Column, Record
from crackfront.records.values import units

_LINE_NAMES = "load line, loadline, force line, load point, LLD, FLD, LPD, Lastlinienverschiebung, 하중선"
_LINE_NAMES += ", Lastlinie, Kraftwirkungslinie, ligne de charge, ligne de chargement, ligne de force"
_MOUTH_NAMES = (
    "CMOD, crack mouth opening displacement, crack mouth opening, mouth opening, mouth, front face, frontface, "
    "notch opening, Kerbaufweitung, Stirnfläche, Stirnseite, face avant, 균열입구, 개구부"
)
_OPENING_NAMES = (
    "crack opening displacement, crack opening, opening, COD, clip gauge, clip gage, Rissöffnung, ouverture, "
    "개구변위"
)
_PLAIN_NAMES = (
    f"{quantities.DISPLACEMENT.names}, force line displacement, load line deflection, deflection, "
    f"{_LINE_NAMES}, {_OPENING_NAMES}, {_MOUTH_NAMES}"
)
_SYMBOLS = "V, delta, Δ"
# These may also be a machine's travel or a crack's growth, so they serve only where no plain name does.
_VAGUE_NAMES = (
    "extensometer, LVDT, transducer, capacitance gauge, dial gauge, Wegaufnehmer, extensomètre, capteur, 신율계, "
    "extension, elongation, Verlängerung, allongement"
)
_MEAN = "mean, average, avg, mittlere, mittlerer, Mittelwert, Mittel, moyen, moyenne, 평균"

DISPLACEMENT = Quantity(
    "displacement",
    units.LENGTH,
    ", ".join(
        f"{mean} {name}"
        for mean in ("", *_MEAN.split(","))
        for name in f"{_PLAIN_NAMES}, {_VAGUE_NAMES}".split(",")
        if name.strip()
    ),
    names_with_unit=_SYMBOLS,
    never="creep, tip, length, Riss, fissure",
    required=True,
    assumed_unit="mm",
)


def displacement_columns(record: Record, setup: Setup, options: ReadOptions) -> list[Column]:
    """Those to average: the user's, or a pair of gauges on the two sides of the specimen, or else one.

    Of several, one whose heading names the stated gauge comes first, and the crosshead last.
    """
    columns = record.columns(DISPLACEMENT)
    if DISPLACEMENT.key in options.columns:
        return columns
    wanted = _LINE_NAMES if setup.recorded.on_load_line else f"{_MOUTH_NAMES}, {_OPENING_NAMES}"
    on_specimen = [column for column in columns if not _is_crosshead(column)]
    pool = (
        [column for column in columns if column.mentions(wanted)]
        or [column for column in on_specimen if column.mentions(f"{_PLAIN_NAMES}, {_SYMBOLS}")]
        or on_specimen
    )
    best = record.best_named(DISPLACEMENT, pool) if pool else []
    if len(best) == 2 and are_a_pair(*best):
        return best
    return [record.column(DISPLACEMENT, pool)]


def displacement_in(record: Record, columns: list[Column]) -> Floats:
    """Their mean, in mm. Two gauges cancel the bending of the specimen, so they may differ somewhat."""
    signals = []
    for column in columns:
        is_half = column.mentions("half, halbe, demi")
        signals.append(record.numbers(column) * (1 + is_half))
        if is_half:
            record.findings.append(
                warning(
                    "gauge-unconfirmed",
                    f"By its heading, {column} is the movement of one crack face. It was doubled. "
                    "If it is the whole opening, rename it.",
                )
            )
    if len(columns) > 1:
        names = " and ".join(map(str, columns))
        record.notes.append(f"The displacement is the mean of {names}.")
        travels = [np.median(signal[signal.size // 2 :]) - np.median(signal[:3]) for signal in signals]
        if np.ptp(travels) > PAIR_GAP * abs(np.mean(travels)):
            record.findings.append(
                warning(
                    "gauges-disagree",
                    f"The gauges in {names} were averaged, but move by "
                    f"{' and '.join(f'{travel:.3g}' for travel in travels)} mm. If one is faulty, name the other in "
                    f'[test]: read = {{ columns = {{ displacement = "{columns[0].name}" }} }}.',
                )
            )
    return np.mean(signals, axis=0)


def gauge_of(record: Record, column: Column, setup: Setup) -> str | None:
    """The case's `displacement`, or the mouth where the heading names it and the case leaves that open."""
    gauges, stated = setup.specimen.gauges, setup.recorded
    if _is_crosshead(column):
        record.findings.append(
            warning(
                "machine-displacement",
                f"The displacement in {column} is the machine's, so it holds the creep of the pins and the load "
                "train too. C* may be too high. Name a gauge on the specimen in read, if the file has one.",
            )
        )
    if column.mentions(_LINE_NAMES):
        if not stated.on_load_line:
            record.findings.append(_overruled(column, "load line", stated.label))
        return setup.gauge
    at_mouth = column.mentions(_MOUTH_NAMES)
    if not stated.on_load_line or not (at_mouth or column.mentions(_OPENING_NAMES)):
        return setup.gauge
    mouth = gauges["mouth"]
    if setup.gauge is None and not mouth.arm:
        raise record.error(
            f"{column} may be the {mouth.label} of the {setup.specimen.label}, which has its own formulas",
            remedy=f'Add displacement = "{"mouth" if mouth.on_edge else "opening"}" or "load_line" to [test]',
        )
    if at_mouth and setup.gauge == "load_line":
        record.findings.append(_overruled(column, mouth.label, stated.label))
    elif at_mouth:
        record.findings.append(
            warning(
                "gauge-unconfirmed",
                f"By its heading, {column} was taken at the {mouth.label} and converted to the load line. In [test], "
                'confirm with displacement = "mouth", and gauge_offset for knife edges, or give "load_line".',
            )
        )
        return "mouth"
    elif setup.gauge is None:
        record.findings.append(
            warning(
                "gauge-unconfirmed",
                f"The opening in {column} was taken as measured on the load line; at the {mouth.label} it would "
                'put C* a third too high. Add displacement = "load_line" or "mouth" to [test].',
            )
        )
    return setup.gauge


def named_gauge(record: Record, column: Column, setup: Setup) -> str:
    """For a loading curve alone: the case's `displacement`, or the one that the heading names, or else the opening."""
    if _is_crosshead(column):
        text = (
            f"The displacement in {column} is the machine's, so it holds the give of the pins and the load train too. "
            "The compliance may be too high. Name a gauge on the specimen in read, if the file has one."
        )
        record.findings.append(warning("machine-displacement", text))
    if column.mentions(_LINE_NAMES) or _is_crosshead(column):
        return setup.gauge or "load_line"
    return setup.gauge or ("mouth" if column.mentions(_MOUTH_NAMES) else "opening")


def _is_crosshead(column: Column) -> bool:
    return column.mentions(f"{quantities.CROSSHEAD.names}, pull rod, machine")


def _overruled(column: Column, named: str, stated: str) -> Finding:
    return warning(
        "gauge-unconfirmed",
        f"The heading of {column} names the {named}; it was taken at the {stated}, as the case says. "
        "Check displacement in [test].",
    )
