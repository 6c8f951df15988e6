"""The header of a crack growth record, in other labs' words, units and layouts."""

import io

import openpyxl
import pandas as pd
import pytest

from crackfront.creep.record.header import read_header
from crackfront.creep.record.header_values import header_values
from crackfront.records import reader
from crackfront.records.options import ReadOptions
from crackfront.records.sources import as_source

SIZES = {
    "width": 50,
    "thickness": 25,
    "net_thickness": 20,
    "crack_length": 25.3,
    "final_crack_length": 30.3,
    "load": 12000,
    "temperature": 600,
    "probe_spacing": 8,
}
CT = {"type": "ct"} | {key: pytest.approx(value, rel=2e-4) for key, value in SIZES.items()}


def table(mark=",", rows=30):
    lines = [["Time [h]", "LLD [mm]", "PD [mV]"]]
    lines += [[str(10 * row), f"{0.1 + row / 100:.4f}", f"{1 + row / 1000:.4f}"] for row in range(rows)]
    text = "".join(f"{mark.join(line)}\n" for line in lines)
    return text.replace(".", ",") if mark == ";" else text


def header_of(text, mark=",", encoding="utf-8"):
    return read_header(as_source(io.BytesIO(f"{text}\n\n{table(mark)}".encode(encoding))), ReadOptions())


def values_of(header, kind=None):
    return {key: stated.value for key, stated in header_values(header, kind).stated.items()}


LABS = {
    "symbols": (
        "Type,CT\nW (mm),50\nB (mm),25\nB_N (mm),20\na0 (mm),25.3\naf (mm),30.3\nP (kN),12\nT (K),873.15\n2y (mm),8",
        ",",
    ),
    "units in the key": (
        "geometry,compact tension\nw_mm,50\nb_mm,25\nbn_mm,20\na0_mm,25.3\naf_mm,30.3\nload_N,12000\ntemp_C,600\n"
        "probe_spacing_mm,8",
        ",",
    ),
    "German": (
        "Probenform;Kompaktzugprobe CT25\nProbenbreite W;50,0;mm\nProbendicke B;25,0;mm\nNettodicke BN;20,0;mm\n"
        "Kerblänge;22,5;mm\nAnfangsrisslänge a0;25,3;mm\nEndrisslänge;30,3;mm\nAnschwingkraft;9;kN\n"
        "max. Prüfkraft;50;kN\nPrüfkraft;12;kN\nPrüftemperatur;600;°C\nRaumtemperatur;21;°C\nSondenabstand;8;mm",
        ";",
    ),
    "name, symbol, unit, value": (
        "ENTRY\tSYMBOL\tUNIT\nTest piece type\t\t\tC(T)\nWidth\tW\tmm\t50\nTotal width\t\tmm\t62.5\n"
        "Thickness\tB\tmm\t25\nNet thickness\tBN\tmm\t20\nCrack length, initial\ta0\tmm\t25.3\n"
        "Crack length (final)\taf\tmm\t30.3\nForce\tF\tkN\t12\nSpecified temperature\tT\t°C\t600\n"
        "Half probe spacing\tY0\tmm\t4",
        "\t",
    ),
    "French": (
        "Type d'éprouvette : CT\nLargeur W : 50 mm\nÉpaisseur B : 25 mm\nÉpaisseur nette : 20 mm\n"
        "Longueur initiale de fissure : 25,3 mm\nLongueur de fissure finale : 30,3 mm\nCharge appliquée : 1200 daN\n"
        "Température d'essai : 600 °C\nÉcartement des sondes : 8 mm",
        ";",
    ),
    "Korean": (
        "시편 형상,C(T)\n시편 폭 (mm),50\n두께 (mm),25\n순두께 (mm),20\n초기 균열길이 (mm),25.3\n"
        "최종균열길이 (mm),30.3\n예비균열 하중 (kN),9\n시험하중 (kgf),1223.66\n시험온도 (℃),600\n프로브 간격 (mm),8",
        ",",
    ),
    "American": (
        "# specimen type = 1T C(T)\n# W = 1.9685 in\n# B = 0.98425 in\n# side groove depth = 0.098425 in\n"
        "# a/W = 0.5\n# notch length = 0.9 in\n# a0 = 0.99606 in\n# af = 1.19291 in\n# precrack load = 2 kip\n"
        "# load = 2,698 lbf\n# temperature = 1112 °F\n# Y0 = 0.15748 in\n# current lead spacing = 1.5 in",
        ",",
    ),
    "several to a line": (
        "Creep crack growth of a C(T) specimen\nW = 50 mm, B = 25 mm, Bn = 20 mm\na0=25.3mm af=30.3mm\n"
        "Load: P = 12 kN; Temperature: 600 ± 2 °C\nProbe spacing 2y: 8 mm (nominal)",
        ",",
    ),
    "pairs side by side": (
        "Specimen,A7,Type,C(T)\nW,50,mm,B,25,mm\nSide grooves,20 %,a0,25.3 mm\nOperator,Kim,af (mm),30.3\n"
        "Load,F,12,kN\nTemperature,600 C,PD lead spacing,8 mm",
        ",",
    ),
    "a row of keys": (
        "Specimen,Type,W,B,Bn,a0,af,Load,Temperature,2y\n,,mm,mm,mm,mm,mm,kN,°C,mm\nA7,CT,50,25,20,25.3,30.3,12,600,8",
        ",",
    ),
    "spaces": (
        "Specimen type: C(T)\nWidth W 50 mm\nThickness B [mm] 25\nBn = 20 mm\nInitial crack length a0 25.3 mm\n"
        "Final crack length 30.3 mm\nTest load 12 kN\nTemperature 600 °C\nProbe spacing 8 mm",
        " ",
    ),
    "another mark than the table's": (
        "Type;CT\nW (mm);50\nB (mm);25\nBn (mm);20\na0 (mm);25.3\naf (mm);30.3\nP (kN);12\nT (°C);600\n2y (mm);8",
        "\t",
    ),
    "sections, and one line of units": (
        "Units: mm, kN, °C\nSpecimen,C(T)\nNominal width,51\nWidth,50\nB,25\nBn,20\n[Precracking]\nLoad,9\n"
        "Temperature,20\n[Test]\nLoad,12\nTemperature,600\na0,25.3\naf,30.3\nProbe spacing,8",
        ",",
    ),
}


@pytest.mark.parametrize("lab", LABS)
def test_each_lab_states_the_same_test(lab):
    header = header_of(*LABS[lab])
    assert values_of(header) == CT
    assert header_values(header).unclear == {} and header.needs_probes


@pytest.mark.parametrize(
    ("lab", "encoding"), [("Korean", "cp949"), ("German", "cp1252"), ("French", "utf-16")]
)
def test_in_old_encodings(lab, encoding):
    assert values_of(header_of(*LABS[lab], encoding)) == CT


@pytest.mark.parametrize(
    "line",
    [
        "Notch length a0,22 mm",
        "Machined notch depth,22 mm",
        "Precrack load,8 kN",
        "Preload,0.5 kN",
        "Load,8 kN (precracking)",
        "Load cell range,50 kN",
        "Ambient temperature,21 °C",
        "Precrack temperature,21 °C",
        "Total width,62.5 mm",
        "Ligament b0,24.7 mm",
        "Final crack extension,5 mm",
        "Predicted final crack length,30 mm",
        "Reference probe spacing,20 mm",
        "Power,50 W",
        "Current,20 A",
    ],
)
def test_a_likeness_is_not_taken(line):
    assert values_of(header_of(line), "ct") == {}


@pytest.mark.parametrize(
    ("text", "kind", "key", "why"),
    [
        ("W,50", "ct", "width", "has no unit"),
        ("Load,12", "ct", "load", "has no unit"),
        ("Load (t),1.2", "ct", "load", None),
        ("Load (kN),12 N", "ct", "load", "unit that is not clear"),
        ("Load,12 kN\nLoad,9 kN", "ct", "load", "differs from 'Load' in line 1"),
        ("Load,120 kg\nLever ratio,10", "ct", "load", "lever"),
        ("a0 (mm),25,3", "ct", "crack_length", "not one number"),
        ("W,50 mm\nPrecrack length,2.5 mm", "ct", "crack_length", "growth from the notch"),
        ("W,50 mm", "cct", "width", "full width or half"),
        ("Initial crack length,20 mm", "cct", "crack_length", "a or 2a"),
        ("2W,50 mm", None, "width", "needs the type"),
        ("B,25 mm\nSide grooves,10 %", "ct", "net_thickness", "one groove or for both"),
        ("B,25 mm\nSide groove depth,5 mm", "ct", "net_thickness", "one groove or for both"),
        ("B,25 mm\nSide grooved,yes", "ct", "net_thickness", "not one number"),
        ("B,25 mm\nSide groove angle,90", "ct", "net_thickness", "may mean side grooves"),
        ("B (mm),25\nReduced thickness (mm),20", "ct", "net_thickness", "may mean side grooves"),
        ("Specimen type,DC(T)", None, "type", "no type that crackfront has"),
        ("Specimen type,round compact tension", None, "type", "no type that crackfront has"),
    ],
)
def test_what_can_be_read_two_ways_is_not_guessed(text, kind, key, why):
    values = header_values(header_of(text), kind)
    assert key not in values.stated
    assert why is None or why in values.unclear[key]


def test_a_point_may_group_thousands_beside_decimal_commas():
    assert "thousands" in header_values(header_of("Prüfkraft;12.000 N", ";")).unclear["load"]
    assert values_of(header_of("# a0 = 25,3 mm"), "ct") == {"crack_length": 25.3}


@pytest.mark.parametrize(
    "text",
    [
        "Width 2W,100 mm\nCrack length 2a0,30 mm\n2af,40 mm",
        "Half width;W;mm;50\nHalf crack length;a0;mm;15\nFinal crack length;af;mm;20",
        "Width W = 100 mm\nInitial total crack length = 30 mm\nFinal half crack length = 20 mm",
        "2W = 100 mm, W = 50 mm, 2a0 = 30 mm, a0 = 15 mm, af = 20 mm",
    ],
)
def test_a_centre_crack_has_the_full_width_and_the_half_length(text):
    values = values_of(header_of(f"Specimen type: M(T)\n{text}"))
    assert values == {"type": "cct", "width": 100, "crack_length": 15, "final_crack_length": 20}


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [("W,50 mm\na0/W,0.506", "crack_length", 25.3), ("Probe spacing y,4 mm", "probe_spacing", 8)],
)
def test_a_likely_reading_carries_its_doubt(text, key, value):
    stated = header_values(header_of(text), "ct").stated[key]
    assert stated.value == pytest.approx(value) and stated.doubt


@pytest.mark.parametrize(
    ("text", "net"),
    [
        ("Side grooves,10% each side", 20),
        ("Side groove (total %),20", 20),
        ("Knife edge thickness,2 mm", None),
        ("Total side groove depth,5 mm", 20),
        ("Side grooves,none", None),
    ],
)
def test_grooves(text, net):
    values = header_values(header_of(f"B,25 mm\n{text}"), "ct")
    assert (values.number("net_thickness"), values.unclear) == (net, {})


def test_a_bend_bar_has_its_span_and_a_plate_its_clamps():
    assert values_of(header_of("Type,SEN(B)\nSpan S,180 mm")) == {"type": "senb", "span": 180}
    assert values_of(header_of("Type,clamped SE(T)\nSpan S,180 mm")) == {"type": "sent", "ends": "clamped"}


@pytest.mark.parametrize("name", ["=1+1", "<b>#x", "12", "CT 1", "시편-가", "a\\b: c", "CT-1"])
@pytest.mark.parametrize("form", ["Specimen ID,{}", "Specimen: {}", "# specimen = {}"])
def test_texts_stay_as_they_are(name, form):
    header = header_of(
        f"{form.format(name)}\nMaterial: P91, normalised\nDate: 13/04/2025 17:00\nPrüfer,Müller"
    )
    assert header.texts["name"].text == name and "type" not in header.texts
    assert header.details == {"Material": "P91, normalised", "Date": "13/04/2025 17:00", "Operator": "Müller"}


def test_a_workbook_with_a_sheet_of_sizes_and_another_test():
    book = openpyxl.Workbook()
    for row in (["Type", "C(T)"], ["W", 50, "mm"], ["a0 (mm)", 25.312], ["Side grooves", "none"]):
        book.active.append(row)
    data, tensile = book.create_sheet("data"), book.create_sheet("tensile")
    for line in table().splitlines():
        data.append([cell if "[" in cell else float(cell) for cell in line.split(",")])
    data["E2"], data["F2"] = "Load (kN)", 12
    for row in (["Temperature (C)", 20], ["Strain (%)", "Stress (MPa)"], *([n, 10 * n] for n in range(30))):
        tensile.append(row)
    book.save(content := io.BytesIO())
    values = values_of(read_header(as_source(content), ReadOptions(sheet="data")))
    assert values == {"type": "ct", "width": 50, "crack_length": 25.312, "load": 12000}


def test_a_table_in_memory_has_sizes_but_no_load_in_its_columns():
    frame = pd.read_csv(io.StringIO(table())).assign(**{"W (mm)": 50, "Load (kN)": 12, "a (mm)": 25})
    header = read_header(as_source(frame), ReadOptions())
    assert values_of(header) == {"width": 50} and not header.needs_probes


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")]
)
def test_a_long_file_is_read_at_its_ends_only(tmp_path, monkeypatch, encoding, end):
    file, sizes, parse = tmp_path / "long.csv", [], reader.text_grid
    text = f"W,50 mm\nT,600 °C\n{table(rows=60_000)}Final crack length,30.3 mm\n"
    file.write_bytes(text.replace("\n", end).encode(encoding))
    monkeypatch.setattr(
        reader, "text_grid", lambda content, read: sizes.append(len(content)) or parse(content, read)
    )
    header = read_header(file, ReadOptions())
    assert values_of(header) == {"width": 50, "temperature": 600, "final_crack_length": 30.3}
    assert sum(sizes) < file.stat().st_size / 5
