"""One server and one browser for all tests of the page, since each takes seconds to start."""

import http.client
import json
import os
import shutil
import subprocess
import sys
from contextlib import closing
from importlib.util import find_spec
from urllib.parse import urlsplit

import pytest

if not all(map(find_spec, ("flask", "plotly", "tomlkit", "waitress"))):
    collect_ignore_glob = ["test_*.py"]


class Server:
    def __init__(self, folder, process):
        self.folder, self.process, self.address = folder, process, process.stdout.readline().strip()
        self.port, self.token = urlsplit(self.address).port, self.address.partition("token=")[2]

    def request(self, path, method="GET", body=None, headers=None):
        """The status and the content. A path without a leading slash gets the token."""
        if isinstance(body, list | dict):
            body, headers = json.dumps(body), {"Content-Type": "application/json"} | (headers or {})
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(
                method, path if path[0] == "/" else f"/{self.token}/{path}", body, headers or {}
            )
            response = connection.getresponse()
            content = response.read()
        is_json = response.getheader("Content-Type") == "application/json"
        return response.status, json.loads(content) if is_json else content


@pytest.fixture(scope="session")
def running_server(tmp_path_factory, private_store):
    folder = tmp_path_factory.mktemp("page").resolve() / "my tests"
    command = [sys.executable, "-m", "crackfront", "serve", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(folder, process)
        finally:
            process.terminate()


@pytest.fixture
def server(running_server):
    """With an empty folder."""
    running_server.request("job", "DELETE")
    for path in running_server.folder.iterdir():
        shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
    return running_server


@pytest.fixture(scope="session")
def browser():
    programs = [shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")]
    if not (all(programs) and find_spec("selenium")):
        stop = pytest.fail if os.environ.get("CRACKFRONT_NEEDS_BROWSER") else pytest.skip
        stop("needs selenium, Chromium and chromedriver. On Debian: apt-get install chromium chromium-driver")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += (
        " disable-sync disable-dev-shm-usage disable-smooth-scrolling no-proxy-server window-size=1366,900"
    )
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    for flag in (*flags.split(), "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    options.add_experimental_option("perfLoggingPrefs", {"enablePage": False})
    # With the driver named, Selenium looks for none elsewhere.
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        yield driver
