"""From a folder of raw files to the report, which is read back by libraries that did not write it."""

import html
import json
import re
import shutil
from pathlib import Path

import openpyxl
import pypdfium2
import pytest

import crackfront

CAMPAIGN = Path(__file__).parent / "data" / "campaign"
NAMES = ["=1+1", "<b>#x", "시편 Ångström"]


def pages_of(path):
    document = pypdfium2.PdfDocument(path)
    assert {tuple(map(round, page.get_size())) for page in document} == {(595, 842)}
    return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


@pytest.fixture(scope="module")
def campaign(cli, tmp_path_factory):
    """Synthetic: da/dt = 0.03 C*^0.8. The finite elements move no reported number, and are left out."""
    folder = tmp_path_factory.mktemp("campaign")
    shutil.copytree(CAMPAIGN, folder / "raw")
    cli("init", "raw", "-o", "out", cwd=folder)
    case = folder / "out/case.toml"
    case.write_text(case.read_text("utf-8").replace('best_by = "replay"', "compare_fe = false"), "utf-8")
    cli("ccg", "out/case.toml", "-o", "out", cwd=folder)
    return folder / "out"


def test_the_campaign_gives_its_law_and_initiation_times(campaign):
    summary = json.loads((campaign / "summary.json").read_text())
    law = summary["law"]
    for c_star in law["c_star_range_N_per_mm_h"]:
        assert law["D_mm_per_h"] * c_star ** law["phi"] == pytest.approx(0.03 * c_star**0.8, rel=0.03)
    assert [test["initiation_time_h"] for test in summary["specimens"]] == pytest.approx(
        [459.4, 207.9, 846], rel=0.04
    )
    assert [test["duration_h"] for test in summary["specimens"]] == pytest.approx([2117, 926, 3988], rel=1e-3)
    assert summary["warnings"] == [] and all(test["valid"] for test in summary["specimens"])


def test_page_one_can_be_signed_and_each_test_has_its_pages(campaign):
    law, pages = json.loads((campaign / "summary.json").read_text())["law"], pages_of(campaign / "report.pdf")
    for words in (
        f"da/dt = {law['D_mm_per_h']:.4g} C*^{law['phi']:.3f}",
        "9Cr steel",
        "600 °C",
        "CT-3",
        "Approved by",
    ):
        assert words in pages[0]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    whole = " ".join(pages)
    assert whole.count("conformance") == 1 and "End of report" in pages[-1]
    for words in (
        "Specimen and conditions",
        "Validity: this test is valid",
        "within 2 °C of 600 °C",
        "Rates. The total",
    ):
        assert whole.count(words) == 3


def test_the_workbook_holds_the_numbers_of_the_summary(campaign):
    summary, book = (
        json.loads((campaign / "summary.json").read_text()),
        openpyxl.load_workbook(campaign / "results.xlsx"),
    )
    items = {name: value for name, value, _ in book["Summary"].values}
    assert items["phi"] == pytest.approx(summary["law"]["phi"], rel=1e-12)
    assert book["Rates"].max_row - 1 == sum(test["rows"] for test in summary["specimens"])


def test_names_stay_text_in_all_three_files(stored, tmp_path):
    case = stored("logger", report={"laboratory": "한국 Prüflabor", "customer": "#emph[$x$]", "notes": "=A1"})
    case["test"] = [case["test"] | {"name": name, "details": {"rig": name}} for name in NAMES]
    result = crackfront.ccg(case)
    folder = result.write(tmp_path)
    first, page = pages_of(folder / "report.pdf")[0], (folder / "report.html").read_text(encoding="utf-8")
    assert all(
        name in first and html.escape(name) in page for name in [*NAMES, "한국 Prüflabor", "#emph[$x$]"]
    )
    assert "<b>" not in page and "missing-letters" not in str(result.findings)
    cells = [row[0] for row in openpyxl.load_workbook(folder / "results.xlsx")["Tests"].iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    assert first.count("not valid (temperature)") == 3
    assert sum("temperature strays" in text for text in result.warnings) == 1


@pytest.mark.parametrize(("c_star_unit", "name"), [("MJ/(m2 h)", "MJ/(m² h)"), ("MPa·m/h", "MPa m/h")])
def test_a_labs_units_change_the_report_alone(stored, tmp_path, no_figures, c_star_unit, name):
    """0.02 mm/h at 1 N/(mm h) is 2e-5 m/h at 0.001 MJ/(m2 h), so D is 2e-5 times 1000^0.85."""
    result = crackfront.ccg(stored("runaway", report={"c_star_unit": c_star_unit, "rate_unit": "m/h"}))
    first = pages_of(result.write(tmp_path) / "report.pdf")[0]
    shown = re.search(rf"da/dt = (\S+) C\*\^0.850, with da/dt in m/h and C\* in {re.escape(name)}", first)
    assert float(shown[1]) == pytest.approx(2e-5 * 1000**0.85, rel=2e-3)
    assert pytest.approx(0.02, rel=1e-3) == result.law.D
    assert result.plot().axes[0].lines[1].get_xdata().max() == pytest.approx(
        result.law.c_star_range[1] / 1000
    )


def test_the_report_says_what_was_excluded_and_gives_a_law_in_k(stored, tmp_path, no_figures):
    pages = pages_of(
        crackfront.ccg(stored("brittle", test={"exclude": [[700, 790]]})).write(tmp_path) / "report.pdf"
    )
    assert "K^5.99" in pages[0] and "valid for K" in pages[0] and "excluded" in pages[0]
    assert "Excluded 700 to 790 h" in " ".join(pages)


@pytest.mark.parametrize("count", [8, 9])
def test_the_signatures_stay_on_page_one(stored, tmp_path, count):
    about = dict.fromkeys(
        ["laboratory", "customer", "material"], "A long name of many words, which takes three lines " * 2
    )
    case = stored("headline", report=about, material={"hardening": None})
    case["test"] = [case["test"] | {"name": f"specimen {n}", "exclude": [[10, 20]]} for n in range(count - 1)]
    case["test"].append(stored("brittle")["test"])
    with pytest.MonkeyPatch.context() as patch:
        for later_pages in ("document._add_series", "one_test.add", "annex.add"):
            patch.setattr(f"crackfront.workflows.ccg.report.{later_pages}", lambda *_: None)
        assert "Approved by" in pages_of(crackfront.ccg(case).write(tmp_path) / "report.pdf")[0]


def test_a_loading_that_shows_no_strength_takes_no_page_of_its_own(campaign):
    pages = pages_of(campaign / "report.pdf")
    assert (
        sum("Specimen and conditions" in page and "The compliance on loading" in page for page in pages) == 3
    )
