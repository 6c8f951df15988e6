"""Spanish, Italian, Portuguese and Chinese headings mean to every command what the English ones do."""

import re
from pathlib import Path

import pytest

import crackfront
from crackfront.creep.record import columns as crack_growth
from crackfront.creep.record import gauges
from crackfront.fatigue import tables
from crackfront.fatigue.cyclic.record import columns as cyclic
from crackfront.materials.tensile import hardening
from crackfront.materials.tensile import sizes as tensile_sizes
from crackfront.records import quantities as q
from crackfront.records.headings import Heading, assign
from crackfront.records.reader import read_record
from crackfront.records.translations import TERMS
from crackfront.records.wording import words

DATA = Path(__file__).parent / "data"
MODULES = (q, crack_growth, gauges, hardening, tensile_sizes)
WANTED = [
    *([value for value in vars(module).values() if isinstance(value, q.Quantity)] for module in MODULES),
    cyclic.WANTED,
    [quantity for quantity, _ in tables._COLUMNS.values()],
]
# English, Spanish, Italian, Portuguese, simplified and traditional Chinese.
HEADINGS = """
Time (h)|Tiempo (horas)|Tempo [ore]|Tempo em horas|时间/小时|時間(小時)
Elapsed time (min)|Tiempo transcurrido (minutos)|Tempo trascorso (minuti)|Tempo decorrido (min)|经过时间(分钟)|經過時間(分鐘)
Force (kN)|Fuerza (kN)|Forza [kN]|Força (kN)|试验力kN|力【kN】
Load (N)|Carga (N)|Carico (N)|Carga (N)|负荷(牛)|載荷 (N)
Stress (MPa)|Tensión (MPa)|Sforzo (MPa)|Tensão (MPa)|应力(兆帕)|應力/MPa
True stress (MPa)|Esfuerzo verdadero (MPa)|Tensione vera (MPa)|Tensão verdadeira (MPa)|真应力(MPa)|真實應力(MPa)
Strain (%)|Deformación unitaria (%)|Deformazione %|Deformação (%)|应变%|應變(%)
Strain rate|Velocidad de deformación|Velocità di deformazione|Taxa de deformação|应变速率|應變率
Plastic strain|Deformación plástica|Deformazione plastica|Deformação plástica|塑性应变|塑性應變
Creep strain|Deformación de fluencia|Deformazione di scorrimento|Deformação de fluência|蠕变应变|潛變應變
Transverse strain|Deformación transversal|Deformazione trasversale|Deformação transversal|横向应变|橫向應變
Elongation (mm)|Alargamiento (mm)|Allungamento (mm)|Alongamento (mm)|伸长量(毫米)|伸長(mm)
Displacement (mm)|Desplazamiento (mm)|Spostamento (mm)|Deslocamento (mm)|位移(mm)|位移 mm
Crosshead displacement|Desplazamiento de la cruceta|Spostamento della traversa|Deslocamento da travessa|横梁位移|橫樑位移
Load line displacement|Desplazamiento en la línea de carga|Spostamento linea di carico|Deslocamento da linha de carga|加载线位移|加載線位移
Crack length (mm)|Longitud de grieta (mm)|Lunghezza della cricca (mm)|Comprimento da trinca (mm)|裂纹长度a/mm|裂縫長度(mm)
Crack growth (mm)|Crecimiento de grieta (mm)|Avanzamento cricca (mm)|Crescimento da trinca (mm)|裂纹扩展量(mm)|裂紋擴展(mm)
Cycles|Número de ciclos|Numero di cicli|Ciclos|循环次数|循環周次(次)
Cycles to failure|Ciclos a rotura|Cicli a rottura|Ciclos até a falha|失效循环次数|斷裂周次
Voltage (mV)|Tensión (mV)|Tensione (mV)|Tensão (mV)|电压(毫伏)|電壓(mV)
Potential drop (V)|Caída de potencial (V)|Caduta di potenziale (V)|Queda de potencial (V)|电位降(V)|電位差(V)
Temperature (°C)|Temperatura (ºC)|Temperatura [°C]|Temperatura °C|温度(℃)|溫度(攝氏度)
Ambient temperature|Temperatura ambiente|Temperatura ambiente|Temperatura ambiente|环境温度|室溫
Max stress (MPa)|Esfuerzo máximo (MPa)|Sforzo massimo (MPa)|Tensão máxima (MPa)|最大应力(MPa)|應力最大值(MPa)
Min force (kN)|Fuerza mínima (kN)|Forza minima (kN)|Força mínima (kN)|最小力(kN)|最小載荷(kN)
Mean stress (MPa)|Tensión media (MPa)|Tensione media (MPa)|Tensão média (MPa)|平均应力(MPa)|平均應力(MPa)
Plastic strain amplitude|Amplitud de deformación plástica|Ampiezza di deformazione plastica|Amplitude de deformação plástica|塑性应变幅|塑性應變振幅
Total strain range|Rango de deformación total|Intervallo di deformazione totale|Faixa de deformação total|总应变范围|總應變範圍
Hold time (min)|Tiempo de mantenimiento (min)|Tempo di permanenza (min)|Tempo de permanência (min)|保载时间(min)|保持時間(分)
Rupture time (h)|Tiempo de rotura (h)|Tempo a rottura (h)|Tempo de ruptura (h)|断裂时间(h)|破斷時間(h)
Area (mm2)|Sección transversal (mm2)|Sezione (mmq)|Área da seção transversal (mm²)|原始横截面积(mm²)|截面積(平方毫米)
Final diameter (mm)|Diámetro final (mm)|Diametro finale (mm)|Diâmetro após ruptura (mm)|断后直径(mm)|最終直徑(mm)
Gauge length (mm)|Longitud calibrada (mm)|Tratto utile (mm)|Comprimento útil (mm)|原始标距(mm)|標距(mm)
Thickness (mm)|Espesor (mm)|Spessore (mm)|Espessura (mm)|试样厚度(mm)|厚度(mm)
Specimen|Probeta|Provino|Corpo de prova|试样编号|試片
"""  # noqa: E501


def meaning(name):
    """What each command takes the heading for, and the size of its unit."""
    heading = Heading(name)

    def sizes(dimension):
        return {
            dimension.convert(1.0, unit) for unit in heading.read_as(dimension)[1] if dimension.knows(unit)
        } or {1.0}

    return {
        (at, quantity.key, *sizes(quantity.dimension))
        for at, wanted in enumerate(WANTED)
        for quantity in wanted
        if assign([heading], wanted)[quantity.key]
    }


@pytest.mark.parametrize("row", HEADINGS.strip().splitlines(), ids=lambda row: row.partition("|")[0])
def test_a_heading_means_what_the_english_one_does(row):
    english, *others = row.split("|")
    assert {name: meaning(name) for name in others} == dict.fromkeys(others, meaning(english))


def test_no_term_has_two_meanings():
    terms = [term.strip() for listing in TERMS.values() for term in listing.split(",")]
    assert len(terms) == len(set(terms))


@pytest.mark.parametrize(
    "name", ["da/dN", "Tension (V)", "Crack length a in mm", "Specimen no 3", "力矩", "压力"]
)
def test_other_words_are_left_as_they_are(name):
    assert words(name) == tuple(re.findall(r"\w+", name.lower()))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("时间(小时),载荷(kN)", "gbk"),
        ("時間(小時),載荷(kN)", "cp950"),
        ("時間(h),試験力(kN)", "cp932"),
        ("시간(h),하중(kN)", "cp949"),
        ("Duración (horas),Força (kN)", "cp1252"),
    ],
)
def test_the_encoding_is_told_by_the_words(text, encoding, saved):
    record = read_record(saved(f"{text}\n0,1\n2,3\n".encode(encoding)), [q.TIME, q.FORCE])
    assert encoding in record.notes[0]
    assert (record.numbers(q.TIME).tolist(), record.numbers(q.FORCE).tolist()) == ([0, 2], [1000, 3000])


@pytest.mark.parametrize(
    "stamps",
    [
        ("31-dic-2025 11:00 p. m.", "01-ene-2026 01:00 a. m."),
        ("31 maggio 2025 23:00", "1 giugno 2025 01:00"),
        ("2025/4/13 上午 11:00:00", "2025/4/13 下午 01:00:00"),
    ],
)
def test_their_months_and_halves_of_the_day(stamps, saved):
    assert (
        read_record(saved("Fecha;Carga (N)\n{};1\n{};2\n".format(*stamps)), [q.TIME]).numbers(q.TIME)[1] == 2
    )


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("spanish_esfuerzo.csv", None),
        ("spanish_carga.csv", 20),
        ("spanish_fuerza.csv", 20),
        ("legacy_workbook.xls", None),
    ],
)
def test_a_tensile_test_is_read_to_its_properties(name, area):
    found = crackfront.fit(DATA / name, area=area).to_dict()
    values = [found[key] for key in ("modulus_MPa", "proof_stress_MPa", "tensile_strength_MPa")]
    assert values == pytest.approx([200_000, 300, 600], rel=0.005)
