import os
import tempfile

import pytest

from crackfront.common.machine.cache import cache_folder


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs POSIX's home and permissions")
def test_the_cache_is_the_first_place_that_can_be_written_to(tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # under which not even root can write
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for xdg, home, expected in (
        ("xdg", "home", "xdg/crackfront/a"),
        ("file", "home", "home/.cache/crackfront/a"),
        ("file", "file", f"crackfront-{os.getuid()}/a"),
    ):
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / xdg))
        monkeypatch.setenv("HOME", str(tmp_path / home))
        assert cache_folder("a") == tmp_path / expected and (tmp_path / expected).is_dir()
    assert (tmp_path / expected).parent.stat().st_mode & 0o777 == 0o700
