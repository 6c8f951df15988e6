import errno
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import crackfront
from crackfront import InputError
from crackfront.common.machine.locking import locked
from crackfront.output import export, write_files
from crackfront.provenance import Provenance

HOLD = """
import sys
from crackfront.output import Output
from crackfront.provenance import Provenance

with Output(sys.argv[1], Provenance("job", None)).claimed(["a.csv"]) as output:
    output.write("a.csv", b"1")
    output.publish()
    print(flush=True)
    input()
"""


def test_a_folder_is_locked_until_its_run_is_killed(tmp_path):
    def write():
        write_files(tmp_path, Provenance("job", None), {"a.csv": b"2"}, overwrite=True)

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, tmp_path], **pipes) as holder:
        holder.stdout.readline()
        with pytest.raises(InputError, match="another run is writing"):
            write()
        assert (tmp_path / "a.csv").read_bytes() == b"1"
        holder.kill()
    write()
    assert (tmp_path / "a.csv").read_bytes() == b"2"


def test_exports_to_one_folder_take_turns_and_lose_no_record(tmp_path):
    def write(name):
        for text in (b"1", b"2", b"3"):
            export({tmp_path / name: text}, Provenance("job", None), False)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, "abcd"))
    assert [(tmp_path / name).read_bytes() for name in "abcd"] == [b"3"] * 4


def test_a_file_system_without_locks_is_still_written_to(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with locked(tmp_path / "lock"):
        (tmp_path / "a").touch()
    assert [file.name for file in tmp_path.iterdir()] == ["a"]


@pytest.mark.fe
@pytest.mark.parametrize("command", ["solve", "study"])
def test_a_long_run_holds_the_lock_throughout(case, tmp_path, command):
    path, tries = case(material={"ramberg_osgood": None, "hardening": "table.csv"}), []

    def progress(*_):
        with pytest.raises(InputError, match="another run is writing"):
            write_files(tmp_path / "out", Provenance("job", None), {}, overwrite=True)
        tries.append(1)
        if len(tries) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        getattr(crackfront, command)(path, tmp_path / "out", progress=progress)
    assert write_files(tmp_path / "out", Provenance("job", None), {}, overwrite=True).is_dir()
