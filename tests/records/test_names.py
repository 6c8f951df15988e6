"""Which column is which quantity, in which unit; and values from the header block."""

import openpyxl
import pytest

from crackfront.common.errors import InputError
from crackfront.records import quantities as q
from crackfront.records.options import FlagOptions, ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.values import units

AREA = Quantity("area", units.AREA, "area, Querschnitt, 단면적, S0")
TABLE = "time [s];force [N]\n0;0,5\n1;2,5\n2;3,5\n"


def one_column(saved, heading, wanted=q.COMMON, options=None):
    return read_record(saved(f"other\t{heading}\n5\t2\n6\t4\n"), wanted, options)


@pytest.mark.parametrize(
    ("heading", "quantity", "value"),
    [
        ("time_h", q.TIME, 2),
        ("Hours", q.TIME, 2),
        ("Time (min)", q.TIME, 2 / 60),
        ("Prüfzeit/s", q.TIME, 2 / 3600),
        ("PRUEFZEIT in s", q.TIME, 2 / 3600),
        ("Temps [jours]", q.TIME, 48),
        ("경과 시간(분)", q.TIME, 2 / 60),
        ("Load(lbf)", q.FORCE, 8.896443),
        ("Axial Force, kip", q.FORCE, 8896.443),
        ("하중 (kgf)", q.FORCE, 19.6133),
        ("Ch 2 Load cell [kN]", q.FORCE, 2000),
        ("stress_MPa", q.STRESS, 2),
        ("Stress (ksi)", q.STRESS, 13.789515),
        ("Spannung/N/mm²", q.STRESS, 2),
        ("Standardkraft [MPa]", q.STRESS, 2),
        ("Contrainte (N/mm^2)", q.STRESS, 2),
        ("응력(㎫)", q.STRESS, 2),
        ("EngStress_psi", q.STRESS, 0.013789515),
        ("strain_pct", q.STRAIN, 0.02),
        ("Strain%", q.STRAIN, 0.02),
        ("% strain", q.STRAIN, 0.02),
        ("Percent strain", q.STRAIN, 0.02),
        ("Strain 1 (in/in)", q.STRAIN, 2),
        ("Tensile strain (Strain 1) (%)", q.STRAIN, 0.02),
        ("Déformation [µm/m]", q.STRAIN, 2e-6),
        ("Strain (με)", q.STRAIN, 2e-6),
        ("microstrain", q.STRAIN, 2e-6),
        ("strain_mm_per_mm", q.STRAIN, 2),
        ("Allongement (%)", q.STRAIN, 0.02),
        ("Allongement (mm)", q.EXTENSION, 2),
        ("Dehnung [mm]", q.EXTENSION, 2),
        ("Crosshead extension (mm)", q.CROSSHEAD, 2),
        ("load_line_displacement_mm", q.DISPLACEMENT, 2),
        ("crack_length_in", q.CRACK_LENGTH, 50.8),
        ("Risslänge a [mm]", q.CRACK_LENGTH, 2),
        ("a (m)", q.CRACK_LENGTH, 2000),
        ("N", q.CYCLES, 2),
        ("N (kcycles)", q.CYCLES, 2000),
        ("DCPD [µV]", q.POTENTIAL, 2e-6),
        ("Spannung [mV]", q.POTENTIAL, 2e-3),
        ("Temp (°C)", q.TEMPERATURE, 275.15),
        ("temperature_F", q.TEMPERATURE, 256.483333),
    ],
)
def test_heading(heading, quantity, value, saved):
    record = one_column(saved, heading)
    assert [other.key for other in q.COMMON if record.has(other)] == [quantity.key]
    assert record.numbers(quantity)[0] == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "strain rate",
            "Strain (1/s)",
            "plastic strain",
            "Transverse strain (%)",
            "Querdehnung [%]",
            "소성변형률",
        ),
        *("plastische Dehnung", "stress_min", "Max load (N)", "force command", "stress ratio", "a/W"),
    ],
)
def test_a_related_name_is_not_the_quantity(heading, saved):
    record = one_column(saved, heading)
    assert not [quantity.key for quantity in q.COMMON if record.has(quantity)]


@pytest.mark.parametrize(
    "heading", ["N (x1000)", "cycles [10^3]", "Cycles x 1000", "cycles (thousands)", "cycles/1000"]
)
def test_a_scale_in_the_heading_is_never_passed_over(heading, saved):
    with pytest.raises(InputError, match=r"no known unit|no cycles column"):
        one_column(saved, heading).numbers(q.CYCLES)


def test_a_command_declares_its_own_quantities(saved):
    dimension = units.product("stress times time", "MPa h", units.STRESS, units.TIME)
    integral = Quantity("integral", dimension, "stress time integral")
    record = one_column(saved, "stress_time_integral_MPa_s", [integral, q.STRESS, q.TIME])
    assert record.numbers(integral)[0] == pytest.approx(2 / 3600)
    assert not record.has(q.STRESS) and not record.has(q.TIME)


def test_an_assumed_unit_warns_and_a_given_one_does_not(saved):
    crack = q.CRACK_LENGTH.but(assumed_unit="mm")
    record = one_column(saved, "CrackLength", [crack], FlagOptions())
    assert record.numbers(crack)[0] == 2
    assert "mm was assumed" in record.findings[0] and "--unit crack_length=mm" in record.findings[0]
    record = one_column(saved, "CrackLength", [crack], ReadOptions(units={"crack_length": "in"}))
    assert record.numbers(crack)[0] == 50.8 and not record.findings
    assert record.notes[-1] == "Crack length: column 2 'CrackLength', in in."


def test_wide_layouts(saved):
    record = read_record(
        saved("a_mm,N1,N2,N3\n9,0,0,0\n10,50,60,\n11,80,95,\n"), [q.CRACK_LENGTH, q.CYCLES], FlagOptions()
    )
    assert [column.name for column in record.columns(q.CYCLES)] == ["N1", "N2", "N3"]
    with pytest.raises(InputError, match=r"3 columns could be the cycles.*--column cycles=2"):
        record.numbers(q.CYCLES)
    numbered = read_record(saved("crack length,1,2\n9,0,0\n10,50,60\n11,80,95\n"), [q.CRACK_LENGTH])
    assert numbered.names == ["crack length", "1", "2"] and len(numbered) == 3


def test_one_signal_in_two_units_is_not_ambiguous(saved):
    record = read_record(saved("Load (kN),Load (lbf)\n1,224.8\n2,449.6\n"), [q.FORCE])
    assert list(record.numbers(q.FORCE)) == [1000, 2000]


def test_a_group_name_above_belongs_to_the_heading(saved):
    record = read_record(
        saved("True,,Engineering,\nstress,strain,stress,strain\n1,2,3,4\n5,6,7,8\n"), [q.STRAIN]
    )
    assert record.names == ["True stress", "True strain", "Engineering stress", "Engineering strain"]


@pytest.mark.parametrize(
    "block",
    [
        "Area;12,5;mm²",
        "Area;mm2;12,5",
        "Area [mm^2];12,5",
        "Area:;12,5 mm2",
        "# area = 0.125 cm2",
        "Width: 5 mm, Area: 12.5mm2, Steel: 316L",
        "Specimen 3 : Area;12,5;mm2\nSpecimen 3 : Final area;7;mm2\nReduction of area;44;%",
        "Anfangsquerschnitt S0;12,5;mm²",
        "단면적(㎟);12,5",
        "Name;L0;S0\n;mm;mm²\nA7;50;12,5",
        "Area;12,500;mm2",
        "Name;Width;Area\nUnit:;mm;mm2\nA7;5;12,5",
    ],
)
def test_header_value(block, saved):
    for text in (f"{block}\n\n{TABLE}", f"{TABLE}\n{block}\n"):
        record = read_record(saved(text), [q.FORCE])
        assert record.header_value(AREA) == pytest.approx(12.5)
        assert len(record) == 3


def test_header_value_from_a_column_or_beside_the_table(saved):
    for text in (
        "t_s,F_N,area_mm2\n0,1,12.5\n1,2,\n2,3,\n",
        "t_s,F_N,,,\n0,1,,Area (mm2),12.5\n1,2,,,\n2,3,,,\n",
    ):
        assert read_record(saved(text), [q.FORCE]).header_value(AREA) == 12.5


@pytest.mark.parametrize("line", ["Area [mm2]: 12,5", "Area [mm2]: 10 x 2", "Area [in2]: 1/4"])
def test_part_of_a_header_value_is_never_taken_for_all(line, saved):
    assert read_record(saved(f"{line}\nt_s,F_N\n0,1.5\n1,2\n2,3\n"), [q.FORCE]).header_value(AREA) is None


def test_header_values_that_disagree_stop(saved):
    record = read_record(saved(f"Area;12,5;mm2\nArea;14;mm2\n{TABLE}"), [q.FORCE])
    with pytest.raises(InputError, match="more than once: 12,5 in line 1; 14 in line 2"):
        record.header_value(AREA)


def test_header_value_from_the_specimens_row_of_a_results_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in [(None, "b0", "S0"), (None, "mm", "mm²"), ("Specimen 1", 5, 10.0), ("Specimen 2", 5, 12.5)]:
        book.active.append(row)
    sheet = book.create_sheet("Specimen 2")
    for row in [("time_s", "force_N"), (0, 1), (1, 2), (2, 3)]:
        sheet.append(row)
    book.save(tmp_path / "test.xlsx")
    assert read_record(tmp_path / "test.xlsx", [q.TIME, q.FORCE]).header_value(AREA) == 12.5


@pytest.mark.parametrize(
    "head", ["Time,PD,Ref,LVDT\nh,V,V,V", "Time,PD,cell,aux\nh,V,N,V", "Rig 4,March\nTime,PD,b,c\nh,V,V,V"]
)
def test_units_that_are_names_too_stay_units(head, saved):
    record = read_record(saved(f"{head}\n0,1.5,7,8\n2,2.5,7,9\n4,3.5,7,9\n"), [q.TIME, q.POTENTIAL])
    assert (list(record.numbers(q.TIME)), list(record.numbers(q.POTENTIAL))) == ([0, 2, 4], [1.5, 2.5, 3.5])


def test_names_that_are_units_too_stay_names_under_a_title(saved):
    record = read_record(saved("Rig 4,March\nN,V\n10,1.5\n20,2.5\n30,3.5\n"), [q.CYCLES])
    assert list(record.numbers(q.CYCLES)) == [10, 20, 30]


@pytest.mark.parametrize("gap", ["", "\n"])
def test_the_last_line_of_a_header_is_no_group_of_columns(tmp_path, gap):
    (tmp_path / "a.csv").write_text(f"Versuchsende,Bruch\n{gap}Zeit [h],Dehnung [%]\n0,0\n1,2\n2,3\n")
    assert read_record(tmp_path / "a.csv", [q.STRAIN]).numbers(q.STRAIN)[-1] == 0.03
