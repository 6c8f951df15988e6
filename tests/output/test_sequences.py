"""Random histories of a folder: runs of several jobs, users' edits, failed writes and kills."""

import itertools
import os
import random
import shutil
from pathlib import Path

import pytest

import crackfront
from crackfront import InputError
from crackfront.output import write_files
from crackfront.provenance import Provenance

OPTIONAL = ["replay.csv", "wake_1.vtu", "wake_2.vtu", "report.html"]
JOBS = [("ccg", "a.toml"), ("ccg", "b.toml"), ("predict", "a.toml")]


def visible(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if not file.name.startswith(".")}


def hold(patch, held):
    """As Windows treats a file that Excel has open: it can be read, and neither replaced, moved nor removed."""

    def guarded(action):
        def act(*paths, **keywords):
            if any(Path(path) == held for path in paths):
                raise PermissionError(13, "The process cannot access the file")
            return action(*paths, **keywords)

        return act

    for name in ("replace", "rename", "unlink"):
        patch.setattr(os, name, guarded(getattr(os, name)))


def copies_at_each_change(patch, folder, place):
    """The folder as a kill would leave it, before each rename and removal."""
    copies = []

    def after_a_copy(action):
        def act(*arguments, **keywords):
            copies.append(shutil.copytree(folder, place / str(len(copies))))
            return action(*arguments, **keywords)

        return act

    for name in ("replace", "unlink"):
        patch.setattr(os, name, after_a_copy(getattr(os, name)))
    return copies


def full_disk(path):
    path.write_bytes(b"half")
    raise OSError(28, "No space left on device")


@pytest.mark.parametrize("seed", range(25))
def test_no_file_of_the_users_is_lost_and_no_stale_one_of_ours_stays(tmp_path, seed):
    draw, out, stamps = random.Random(seed), tmp_path / "out", itertools.count()
    out.mkdir()
    mine, writer, runs = {}, {}, 0
    for _ in range(40):
        before, name = visible(out), draw.choice([*OPTIONAL, "summary.json", "notes.txt"])
        if draw.random() < 0.15:
            (out / name).write_bytes(mine.setdefault(name, b"mine %d" % next(stamps)))
            writer.pop(name, None)
            continue
        if draw.random() < 0.15:
            (out / name).unlink(missing_ok=True)
            mine.pop(name, None), writer.pop(name, None)
            continue
        (command, case), stamp = draw.choices(JOBS, [6, 1, 1])[0], b"run %d" % next(stamps)
        wanted = dict.fromkeys(
            [f"{command}.csv", "summary.json", *draw.sample(OPTIONAL, draw.randrange(4))], stamp
        )
        files, overwrite, mishap = dict(wanted), draw.random() < 0.3, draw.random()
        with pytest.MonkeyPatch.context() as patch:
            if mishap < 0.2 and before:
                hold(patch, out / draw.choice(sorted(before)))
            elif mishap < 0.3:
                files[draw.choice(sorted(files))] = full_disk
            try:
                job, report = (
                    Provenance(command, tmp_path / case, from_case=True),
                    files.pop("report.html", None),
                )
                write_files(out, job, files, overwrite, report)
            except InputError as error:
                assert visible(out) == before and error.file.parent == out
                continue
        assert overwrite or not wanted.keys() & mine.keys()
        mine = {name: text for name, text in mine.items() if name not in wanted}
        writer = {name: run for name, run in writer.items() if run[0] != command}
        writer |= dict.fromkeys(wanted, (command, stamp))
        found = visible(out)
        assert found.pop("run.json") and found == mine | {name: run[1] for name, run in writer.items()}
        assert [file.name for file in out.glob(".*")] == []
        runs += 1
    assert runs > 2


def test_the_next_run_undoes_what_a_kill_left_half_done(tmp_path, monkeypatch):
    job, out = Provenance("job", None), tmp_path / "out"
    earlier = visible(write_files(out, job, dict.fromkeys("abc", b"1")))
    with monkeypatch.context() as patch:
        copies = copies_at_each_change(patch, out, tmp_path)
        later = visible(write_files(out, job, dict.fromkeys("abd", b"2")))
    assert any(visible(copy) not in (earlier, later) for copy in copies)
    for copy in copies:
        with pytest.raises(InputError, match="No space"):
            write_files(copy, job, {"a": full_disk})
        assert visible(copy) in (earlier, later)
        assert set(visible(write_files(copy, job, {"a": b"3"}))) == {"a", "run.json"}


def test_a_table_that_excel_holds_is_named_and_the_earlier_results_stay(tmp_path, monkeypatch):
    case = crackfront.example("predict", tmp_path) / "case.toml"
    earlier = visible(out := crackfront.predict(case).write(tmp_path / "out", record=True, report=False))
    case.write_text(case.read_text().replace("life = 2000", "life = 1000"))
    result = crackfront.predict(case)
    with (
        monkeypatch.context() as patch,
        pytest.raises(InputError, match=r"summary\.json: cannot be written.*Close it"),
    ):
        hold(patch, out / "summary.json")
        result.write(out, report=False)
    assert visible(out) == earlier
    later = visible(result.write(out, report=False))
    assert "predicted_record.csv" not in later and later["history.csv"] != earlier["history.csv"]


def test_a_file_system_without_links_is_as_safe(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(1, "Operation not permitted")

    job = Provenance("job", None)
    monkeypatch.setattr(os, "link", refuse)
    earlier = visible(write_files(tmp_path, job, dict.fromkeys("abc", b"1")))
    hold(monkeypatch, tmp_path / "c")
    with pytest.raises(InputError, match="c: cannot be written"):
        write_files(tmp_path, job, dict.fromkeys("abc", b"2"))
    assert visible(tmp_path) == earlier
