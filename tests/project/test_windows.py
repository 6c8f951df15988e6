"""The commands that need no finite elements, as on Windows as far as Linux can be; see as_on_windows.py."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import matplotlib
import openpyxl
import pypdfium2
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes names that are not UTF-8")

# Spaces, Hangul, and "ü" as a zip from Windows leaves it; and how that must read.
ODD, READ = "시험 Pr\udcfcf ", "시험 Prüf "


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("windows") / f"{ODD}home").mkdir()
    return folder


@pytest.fixture(scope="module")
def run(home, tmp_path_factory):
    """One process serves all the commands, since its start takes longer than most of them."""
    (scratch := tmp_path_factory.mktemp("user") / "홍 길동").mkdir()
    environment = os.environ | {"LC_ALL": "C.UTF-8", "PYTHONUTF8": "0", "CRACKFRONT_TRACEBACK": "1"}
    environment |= dict.fromkeys(("TMPDIR", "XDG_CACHE_HOME", "CRACKFRONT_STORE"), str(scratch))
    environment["MPLCONFIGDIR"] = matplotlib.get_cachedir()  # spares listing the fonts again
    command = [sys.executable, "-X", "warn_default_encoding", Path(__file__).with_name("as_on_windows.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=home, env=environment, text=True, **pipes) as process:

        def run(*arguments, status=0):
            print(json.dumps(list(map(str, arguments))), file=process.stdin, flush=True)
            ended, out, err = json.loads(process.stdout.readline())
            assert ended == status and "Traceback" not in err and "Warning" not in err, out + err
            # Only Hangul may come as an escape: no stray byte, and no symbol of ours.
            assert set(re.findall(r"\\u\w{4}", out + err)) <= {r"\uc2dc", r"\ud5d8"}
            return out + err

        yield run


@pytest.fixture
def example(run, home, tmp_path):
    """Write an example, and give its data odd names. Its case names them as they read."""

    def write(name):
        folder = home / f"{ODD}{tmp_path.name}"
        assert "Prüf" in run("example", name, "-o", folder)
        for file in list(folder.iterdir()):
            if file.suffix == ".toml":
                text = re.sub(r'"(\w+\.csv)"', rf'"{READ}\1"', file.read_text(encoding="utf-8"))
                file.write_text(text, encoding="utf-8")
            file.rename(folder / f"{ODD}{file.name}")
        return folder

    return write


def results(folder):
    """The text of each result, none of which may show a stray byte. run.json alone keeps the exact names."""
    texts = {}
    for file in folder.iterdir():
        if file.suffix == ".pdf":
            pages = pypdfium2.PdfDocument(file.read_bytes())
            texts[file.name] = "".join(page.get_textpage().get_text_bounded() for page in pages)
        elif file.suffix == ".xlsx":
            texts[file.name] = str([list(sheet.values) for sheet in openpyxl.load_workbook(file)])
        elif file.suffix == ".json":
            texts[file.name] = str(json.loads(file.read_bytes()))
        else:
            texts[file.name] = file.read_text(encoding="utf-8")
    for name in texts.keys() - {"run.json"}:
        assert not re.search(r"\\udc|\ufffd", texts[name]), name
    assert not any(name.endswith((".lock", ".tmp")) for name in texts)
    return texts


def test_init_writes_a_case_that_ccg_turns_into_a_pdf_and_a_workbook(run, example, home):
    folder, out = example("campaign"), home / f"{ODD}report"
    for name in ("CT-B.csv", "CT-C.csv"):
        (folder / f"{ODD}{name}").unlink()
    record = folder / f"{ODD}CT-A.csv"  # with no name in its header, the test is called after its file
    record.write_bytes(re.sub(rb".*CT-A.*\n", b"", record.read_bytes()))
    assert "Passed over" not in run("init", folder, "-o", out)
    run("init", folder, "-o", out)
    run("ccg", out / "case.toml", "-o", out)
    texts = results(out)
    for name in ("report.pdf", "report.html", "results.xlsx", "rates.csv", "summary.json"):
        assert f"{READ}CT-A" in texts[name], name


@pytest.mark.parametrize(
    ("command", "name", "files"),
    [
        ("predict", "predict", "*.toml"),
        ("fit", "study", "*.csv"),
        ("norton", "norton", "*.csv"),
        ("fcg", "fcg", "*.toml"),
        ("lcf", "lcf", "*peaks.csv"),
        ("lcf-series", "lcf", "*_[lm]*.csv"),
        ("creep-fatigue", "creep-fatigue", "*.csv"),
    ],
)
def test_a_command_reports_odd_names_as_they_read(run, example, command, name, files):
    folder = example(name)
    given, out = sorted(folder.glob(files)), folder / f"{ODD}out"
    run(command, *given, "-o", out)
    texts = results(out)
    assert all(file.name.replace(ODD, READ) in texts["report.html"] for file in given)


def test_a_rerun_knows_its_folder_and_a_case_that_only_reads_alike_does_not(run, example):
    folder = example("solve")
    case, out = folder / f"{ODD}case.toml", folder / f"{ODD}out"
    for _ in range(2):
        run("estimate", case, "-o", out)
    assert len(results(out)) > 1
    twin = case.rename(folder / f"{READ}case.toml")
    assert "Prüf case.toml. Choose another place" in run("estimate", twin, "-o", out, status=2)


def test_what_needs_finite_elements_says_so(run, example):
    folder = example("solve")
    for command in ("solve", "mesh"):
        out = folder / ("out" if command == "solve" else "mesh.vtu")
        assert "docs/start/installing.md" in run(command, folder / f"{ODD}case.toml", "-o", out, status=1)


def test_verify_runs_what_it_can_and_skips_the_rest(run):
    rows = json.JSONDecoder().raw_decode(run("verify", "--json", "--workers", 1))[0]
    assert {row["result"] for row in rows} == {"pass", "known", "skip"}
