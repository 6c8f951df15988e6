"""A script or notebook finds its process as it left it."""

import os
import subprocess
import sys

import pytest

from crackfront.common.machine.child import ChildError, call_in_child

SCRIPT = """
import locale, os, resource, signal, subprocess, sys
import crackfront

def state():
    status = [line for line in open("/proc/self/status") if line.startswith(("SigIgn", "SigCgt"))]
    # Signals above 31 are the C library's own, for threads.
    signals = [int(line.split()[1], 16) & (2**31 - 1) for line in status]
    inherited = sorted(subprocess.check_output(["env", "-0"]).split(b"\\0"))
    stack = resource.getrlimit(resource.RLIMIT_STACK)
    return signals, locale.setlocale(locale.LC_ALL), dict(os.environ), inherited, stack

heard = []
signal.signal(signal.SIGTERM, lambda *_: heard.append(1))
before = state()
for call in (crackfront.mesh, crackfront.solve):
    call(sys.argv[1])
    assert [index for index, part in enumerate(state()) if part != before[index]] == [], call
    signal.raise_signal(signal.SIGTERM)
    subprocess.run(["true"], input=bytes(10**6))  # a broken pipe
print(len(heard))
"""

NO_GUARD = """
from functools import partial
from crackfront.common.machine.parallel import run_all

print(run_all([partial(abs, -1), partial(abs, -2)], workers=2))
"""


@pytest.mark.fe
def test_signals_locale_and_environment_are_kept(case):
    environment = os.environ | {"LANG": "C.UTF-8"}
    environment.pop("LC_ALL", None)
    command = [sys.executable, "-c", SCRIPT, case()]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "2\n"), done.stderr


def test_workers_need_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(NO_GUARD)
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True) == "[1, 2]\n"


def test_a_child_tells_an_exception_from_a_crash():
    with pytest.raises(ChildError, match="ValueError: invalid literal") as raised:
        call_in_child(int, "x")
    assert not raised.value.crashed
    with pytest.raises(ChildError, match="exit status 3") as raised:
        call_in_child(os._exit, 3)
    assert raised.value.crashed
