"""The PDF is read back by PDFium, which shares no code with Typst."""

import io
import unicodedata
import warnings

import numpy as np
import pandas as pd
import pypdfium2 as pdfium
import pytest
from matplotlib.figure import Figure

from crackfront.cases.loading import Case, InputFile, Section
from crackfront.common.drawing import fonts
from crackfront.common.drawing.figure import png_bytes
from crackfront.common.drawing.plotstyle import finish, literal, new_figure
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report

MM = 72 / 25.4
NAMES = ["=1+1", "<b>#x", '#panic("x") $a$ *b* _c_ @d \\ // e', "시편-가", "Müller é", "試験片", "√φη²°±≥≤·Δ"]
NO_FONT_HAS = "\U0010fff0"


@pytest.fixture(autouse=True)
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_system_fonts", list)
    fonts._font_of.cache_clear()


@pytest.fixture
def report():
    return Report("Title", Provenance("ccg", None), running_head="한국 Lab, report 14")


def printed(report, folder):
    assert report.write_pdf(folder / ".1.scratch") == []
    return pdfium.PdfDocument((folder / ".1.scratch").read_bytes())


def texts(pdf):
    return [page.get_textpage().get_text_range() for page in pdf]


def squeezed(text):
    return "".join(text.split())


def assert_within_margins(pdf):
    for page in pdf:
        text = page.get_textpage()
        boxes = np.array([text.get_rect(index) for index in range(text.count_rects())]) / MM
        assert (boxes[:, :2].min(axis=0) > (17.5, 15)).all()
        assert (boxes[:, 2:].max(axis=0) < (192.5, 288)).all()


def plot(*names, columns=1):
    figure, axes = new_figure(1, columns)
    for name in names:
        axes[0].plot([1, 2], label=literal(name))
    finish(figure, axes[0], 3)
    return figure


def test_long_wide_table_keeps_every_number_whole_on_numbered_a4_pages(report, tmp_path):
    numbers = -np.random.default_rng(1).lognormal(size=(150, 12)) * 1e-6
    table = pd.DataFrame(numbers, columns=[f"Rate {n}\n(mm/h)" for n in range(12)])
    report.table(table.assign(Why="transient"), "Rates of A", muted=np.arange(150) < 5)
    pdf = printed(report, tmp_path)
    pages = texts(pdf)
    assert len(pages) > 1
    for number, (page, text) in enumerate(zip(pdf, pages, strict=True), 1):
        assert np.array(page.get_size()) / MM == pytest.approx((210, 297), abs=0.01)
        assert f"한국 Lab, report 14 Page {number} of {len(pages)}" in text
        assert ("Rates of A" in text and "Rate 11" in text) == ("transient" in text)
    found = [word for word in " ".join(pages).split() if word.startswith("-")]
    assert found == [f"{number:.4g}" for number in numbers.ravel()]
    assert pages[-1].endswith("End of report")
    assert_within_margins(pdf)


@pytest.mark.parametrize("name", [*NAMES, "W" * 200])
def test_a_name_stays_text_and_on_the_page_wherever_it_stands(name, tmp_path):
    report = Report(name, Provenance("ccg", None), running_head=name)
    for add in (report.heading, report.subheading, report.paragraph, report.note, report.verdict):
        add(name)
    report.warnings([name], name)
    report.bullets([name])
    report.facts({name: name, "b": 1}, name, columns=2)
    report.table(pd.DataFrame({name: [name], "n": [1.5]}), name)
    report.figure(b"", name)
    report.signatures({name: name})
    pdf = printed(report, tmp_path)
    text = squeezed("".join(texts(pdf)))
    assert text.count(squeezed(name)) == 18 + len(pdf)
    assert_within_margins(pdf)
    report.write(tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<b>" not in html and "End of report" in html


def test_a_cell_taller_than_a_page_loses_nothing(report, tmp_path):
    report.facts({"Notes": " ".join(f"w{n}" for n in range(3000))})
    pdf = printed(report, tmp_path)
    assert {f"w{n}" for n in range(3000)} <= set(" ".join(texts(pdf)).split())
    assert_within_margins(pdf)


def test_what_belongs_together_shares_a_page(report, tmp_path):
    """Each group starts a line lower on its page than the last, so that some meet the foot."""
    png = png_bytes(plot("a"))
    for lines in range(50, 62):
        for kind in "TSF":
            report.page_break()
            report.paragraph("\n".join("x" * lines))
            report.heading(f"<{kind}{lines}")
            if kind == "T":
                report.table(pd.DataFrame({"a": [f"T{lines}>"] + ["b"] * 20}), "Caption")
            elif kind == "S":
                report.signatures({"Tested by": "", "b": "", "c": "", f"S{lines}>": "Kim"})
            else:
                report.figure(png, f"F{lines}>", height=20)
    pages = texts(printed(report, tmp_path))
    starts = [[word[1:] for word in page.split() if word[0] == "<"] for page in pages]
    assert starts == [[word[:-1] for word in page.split() if word[-1] == ">"] for page in pages]
    assert {
        name[0] for page, found in zip(pages, starts, strict=True) for name in found if "x" not in page
    } == set("TSF")
    assert all(page.count("Signature") in (0, 4) for page in pages)


def test_breaks_leave_no_empty_page(report, tmp_path):
    report.page_break()
    report.heading("Next", new_page=True)
    assert len(printed(report, tmp_path)) == 2


@pytest.mark.parametrize(("columns", "height"), [(1, 75), (3, None)])
def test_figure_fits_its_place_at_150_dpi(report, tmp_path, columns, height):
    figure = plot("$W" * 100, "b", "c", columns=columns)
    report.figure(figure, "Caption", height=height)
    pdf = printed(report, tmp_path)
    (picture,) = pdf[0].get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])
    left, bottom, right, top = np.array(picture.get_bounds()) / MM
    assert (top - bottom if height else right - left) == pytest.approx(height or 174, abs=0.3)
    assert picture.get_px_size()[0] / (right - left) * 25.4 == pytest.approx(150, rel=0.01)
    assert figure.legends[0].get_window_extent().width < figure.bbox.width


def test_pictures_may_be_switched_off(report, tmp_path, monkeypatch):
    monkeypatch.setattr("crackfront.reports.builder.png_bytes", lambda figure: b"")
    report.figure(plot("a"), "Caption")
    assert "Caption" in texts(printed(report, tmp_path))[0]


def test_korean_is_drawn_by_its_own_glyphs(tmp_path):
    """Boxes for missing glyphs would make the two pages alike."""

    def picture(name):
        report = Report(name, Provenance("ccg", None))
        return printed(report, tmp_path)[0].render().to_numpy().copy()

    assert not np.array_equal(picture("가나"), picture("다라"))
    assert np.array_equal(picture("가나"), picture(unicodedata.normalize("NFD", "가나")))


def test_plots_find_glyphs_for_legends_and_categories_and_leave_other_figures_alone():
    figure = plot(*NAMES)
    figure.axes[0].barh(["시편", "試験"], [1, 2])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure.savefig(io.BytesIO())
    users = Figure()
    users.suptitle("시편")
    with pytest.warns(UserWarning, match="Glyph"):
        users.savefig(io.BytesIO())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("in_plot", [False, True])
def test_a_character_of_no_font_is_told(report, tmp_path, in_plot):
    if in_plot:
        report.figure(plot(NO_FONT_HAS), "Caption")
    else:
        report.paragraph(NO_FONT_HAS)
    (warning,) = report.write_pdf(tmp_path / "report.pdf")
    assert "U+10FFF0" in warning


def test_a_system_font_serves_for_what_ours_lack(report, tmp_path, monkeypatch):
    (tmp_path / "broken.ttf").write_text("no font")
    system = [tmp_path / "broken.ttf", fonts.REGULAR.with_name("STIXGeneral.ttf")]
    monkeypatch.setattr(fonts, "_system_fonts", lambda: system)
    report.paragraph("\u2a0b\u2a3c")
    assert fonts.further_fonts("\u2a3c") == system[1:]
    printed(report, tmp_path)
    assert b"STIXGeneral" in (tmp_path / ".1.scratch").read_bytes()


def test_control_characters_do_no_harm(report, tmp_path):
    report.paragraph("a\x00b\tc\udcffd")
    assert "a b c\xffd" in texts(printed(report, tmp_path))[0]


class Record(Section):
    file: InputFile
    load: float = 1.0


class Campaign(Case):
    test: list[Record]


def test_signed_report_lists_chosen_settings_and_no_folder_of_this_computer(tmp_path):
    for name in ("job/raw/a.csv", "b.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    case = tmp_path / "job/case.toml"
    case.write_text(
        f"[[test]]\nfile = 'raw/a.csv'\nload = 12345.678\n[[test]]\nfile = '{tmp_path / 'b.csv'}'\n"
    )
    provenance = Campaign.load(case).provenance("ccg")
    (text,) = texts(printed(Report("Title", provenance, running_head=""), tmp_path))
    assert {"test 1 file = raw/a.csv; load = 12345.678", "test 2 file = b.csv"} <= set(text.splitlines())
    assert all(digest in text for digest in provenance.digests.values())
    assert tmp_path.name not in squeezed(text) and "format_version" not in text

    Report("Title", provenance).write(tmp_path / "plain.html")
    plain = (tmp_path / "plain.html").read_text(encoding="utf-8")
    assert "format_version" in plain and "End of report" not in plain
