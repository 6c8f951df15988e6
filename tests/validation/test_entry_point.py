"""`python -m crackfront.validation`."""

import subprocess
import sys

from crackfront.validation.__main__ import main, programs


def run(*arguments, cwd):
    command = [sys.executable, "-X", "importtime", "-m", "crackfront.validation", *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=True)


def test_it_lists_each_program_with_its_summary_and_imports_none(tmp_path):
    done = run(cwd=tmp_path)
    rows = dict(line.split(maxsplit=1) for line in done.stdout.splitlines() if line[:3].count(" ") == 2)
    assert rows.keys() == programs().keys() >= {"accuracy.eta", "benchmarks.reader", "tables.transient_table"}
    assert "benchmarks.harness" not in rows
    assert rows["synthetic.creep_curves"] == "The synthetic creep curves of the `norton` example."
    assert "numpy" not in done.stderr


def test_it_runs_a_program_with_its_arguments(tmp_path):
    run("creep_curves", str(tmp_path), cwd=tmp_path)
    assert (tmp_path / "creep_140MPa.csv").is_file()


def test_help_describes_a_program_and_does_not_run_it(capsys):
    assert main(["tables.transient_table", "--help"]) == 0
    assert capsys.readouterr().out.startswith("The shipped table of transients")


def test_a_shared_or_misspelt_name_is_refused_with_the_right_ones(capsys):
    assert main(["campaign"]) == main(["accuracy.eat"]) == 2
    said = capsys.readouterr().err
    assert "benchmarks.campaign or synthetic.campaign" in said and "accuracy.eta" in said
