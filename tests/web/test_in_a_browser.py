"""The page as a user works it. One test for each visit, so that parallel runs start few browsers."""

import base64
import json
import os
import shutil
import time
import tomllib
from importlib import resources
from pathlib import Path

import psutil
import pytest

import crackfront

CAMPAIGN = resources.files("crackfront.examples") / "campaign"
HOSTILE = '<img src=x onerror="window.ran=1"><b>%{x}'
DROP = """
const transfer = new DataTransfer();
for (const [name, text] of arguments[0])
    transfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
document.body.dispatchEvent(new DragEvent("drop", {dataTransfer: transfer, bubbles: true, cancelable: true}));
"""
PLACE = """
const [plot, x, y] = [document.querySelector(arguments[0]), arguments[1], arguments[2]];
const [box, {xaxis, yaxis}] = [plot.getBoundingClientRect(), plot._fullLayout];
return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + (y === null ? 30 : yaxis.d2p(y))];
"""


class User:
    def __init__(self, browser, server):
        self.browser, self.server, self.script = browser, server, browser.execute_script

    def until(self, condition):
        end = time.monotonic() + 240
        while not (found := condition()):
            assert time.monotonic() < end, self.text("#faults") + self.text("main")[:300]
            time.sleep(0.25)
        return found

    def find(self, selector):
        """Once the page has finished what it was doing."""
        script = "return !document.body.matches('.busy') && document.querySelector(arguments[0])"
        return self.until(lambda: self.script(script, selector))

    def text(self, selector):
        return self.script("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def click(self, selector):
        self.find(selector).click()

    def enter(self, place, text):
        field = self.find(f'[data-place="{place}"] input')
        self.script(
            "for (let e = arguments[0]; e = e.parentElement;) if (e.matches('details')) e.open = true", field
        )
        field.send_keys("\ue009a\ue000", text, "\t")  # Ctrl+A first
        self.find("main")

    def choose(self, selector, value):
        self.click(f'{selector} option[value="{value}"]')
        self.find("main")

    def drop(self, files):
        self.find(".drop")
        self.script(DROP, [[name, base64.b64encode(content).decode()] for name, content in files.items()])

    def point(self, plot, x, y=None):
        from selenium.webdriver.common.actions.action_builder import ActionBuilder

        actions = ActionBuilder(self.browser, duration=0)
        actions.pointer_action.move_to_location(*map(round, self.script(PLACE, plot, x, y)))
        return actions

    def drag(self, start, end):
        self.find("#signals .main-svg")
        actions = self.point("#signals", start)
        actions.pointer_action.pointer_down()
        for hours in ((start + end) / 2, end):
            actions.pointer_action.move_to_location(*map(round, self.script(PLACE, "#signals", hours, None)))
        actions.pointer_action.pause(0.1).pointer_up()
        actions.perform()

    def data(self, plot):
        self.find(f"{plot} .main-svg")
        return self.script(
            "return document.querySelector(arguments[0]).data.map(({x, y, text}) => ({x, y, text}))", plot
        )

    def run(self):
        self.click("#run")
        self.until(lambda: self.find("main") and not self.text("#job"))
        self.find("#run:enabled")
        assert self.text(".fault") == ""

    def case(self):
        return tomllib.loads((self.server.folder / "case.toml").read_text(encoding="utf-8"))

    def look(self, name):
        """CRACKFRONT_SCREENSHOTS names a folder for a picture of each screen, at two sizes."""
        if folder := os.environ.get("CRACKFRONT_SCREENSHOTS"):
            self.find("main")
            for width, height in ((1920, 1080), (1366, 768)):
                sizes = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
                self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", sizes)
                self.script("scrollTo(0, 0)")
                time.sleep(1)
                self.browser.save_screenshot(str(Path(folder, f"{name}-{width}.png")))


@pytest.fixture
def user(browser, server):
    browser.get("about:blank")
    browser.get_log("performance"), browser.get_log("browser")
    yield User(browser, server)
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [
        each["params"]["request"]["url"] for each in events if each["method"] == "Network.requestWillBeSent"
    ]
    own = (f"http://127.0.0.1:{server.port}/", "data:")
    assert asked and [address for address in asked if not address.startswith(own)] == []
    # A script's error, or anything that the content policy had to block. A refusal is a "network" entry.
    assert [each for each in browser.get_log("browser") if each["source"] in ("javascript", "security")] == []
    assert browser.execute_script("return window.ran") is None


def test_from_dropped_files_to_the_report_and_a_plan(user, server, cli, tmp_path):
    case = server.folder / "case.toml"
    user.browser.get(server.address)
    user.look("empty")
    names = ("CT-A.csv", "CT-B.csv", "tensile.csv", "creep_55MPa.csv", "creep_92MPa.csv")
    bad = "<img src=x onerror=ran=1>.csv"
    user.drop(
        {name: (CAMPAIGN / name).read_bytes() for name in names} | {bad: b"colour,count\nred,1\nblue,2\n"}
    )
    user.find('[data-file="CT-A.csv"] polyline')
    user.look("files")
    assert user.text('[data-file="tensile.csv"] .kind') == "tensile test"
    refusal = user.text(f'[data-file="{bad}"] .fault')
    assert refusal.startswith(bad) and "has no crack signal" in refusal and "say below what it is" in refusal
    case.write_text(f"# my own remark\n{case.read_text(encoding='utf-8')}", encoding="utf-8")

    # A file of the same name stays, unless the user agrees.
    user.drop({"tensile.csv": b"other"})
    user.until(lambda: _alert(user.browser)).dismiss()
    user.find(".files")
    assert (server.folder / "tensile.csv").read_bytes() == (CAMPAIGN / "tensile.csv").read_bytes()

    # A column is corrected: one gauge in place of the mean of two.
    menu = '[data-file="CT-A.csv"] [data-quantity="displacement"]'
    assert user.find(menu).get_attribute("title") == "LLD left (mm) and LLD right (mm)"
    user.choose(menu, 5)
    assert user.find(menu).get_attribute("title") == "LLD right (mm)"
    assert user.case()["test"][0]["read"] == {"columns": {"displacement": 5}}

    user.click("#to-specimen")
    user.find("svg.specimen"), user.find("main img")
    user.look("specimen")
    user.enter("specimen.width", "-50")
    assert "greater than 0" in user.text('[data-place="specimen.width"] .fault')
    user.look("error")
    user.enter("specimen.width", "50,0")
    assert "point as the decimal mark" in user.text('[data-place="specimen.width"] .fault')
    user.enter("specimen.width", "50")
    user.enter("test[1].name", HOSTILE)
    user.enter("report.notes", HOSTILE)
    assert user.text(".fault") == "" and "W = 50" in user.find("svg.specimen").text

    user.click("#to-record")
    before = user.data("#rates")
    assert before[1]["x"] == []
    user.click("#exclude")
    user.drag(400, 500)
    user.find("button.span")
    assert user.case()["test"][0]["exclude"] == [pytest.approx([400, 500], abs=3)]
    assert "across an excluded span" in user.data("#rates")[1]["text"][0]
    user.look("record")
    user.click("#zoom")
    user.drag(2, 60)
    user.until(lambda: max(user.data("#signals")[0]["x"]) < 70)
    user.click("#hold")
    user.drag(8, 20)
    user.until(lambda: "hold_start" in user.case()["test"][0])
    assert user.case()["test"][0]["hold_start"] == pytest.approx(20, abs=0.3)
    assert user.data("#rates")[0]["y"][0] != before[0]["y"][0]

    # A run is cancelled, while the page goes on answering.
    user.click("#to-result")
    user.look("settings")
    user.click("#run")
    user.find("#cancel")
    (child,) = psutil.Process(server.process.pid).children()
    user.look("running")
    user.click("#cancel")
    user.until(lambda: "cancelled" in user.text("main"))
    assert not child.is_running() and not (server.folder / "results/ccg/report.pdf").exists()

    user.choose('[data-place="ccg.best_by"]', "table")
    user.click('[data-place="ccg"] summary')
    user.choose('[data-place="ccg.compare_fe"]', "false")
    user.run()
    law = user.text(".law")

    # A reload loses nothing.
    user.browser.refresh()
    invalid = user.data("#growth")[1]
    assert user.text(".law") == law and HOSTILE in user.text("#result table")
    assert f"{HOSTILE}, not valid" in user.find("#growth .legend").get_attribute("textContent")
    user.point("#growth", invalid["x"][-1], invalid["y"][-1]).perform()
    hover = user.find("#growth .hovertext").get_attribute("textContent")
    assert "Not valid" in hover and "across an excluded span" in hover
    user.look("result")

    downloads = tmp_path / "downloads"
    user.browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)}
    )
    for name, start in (("report.pdf", b"%PDF"), ("results.xlsx", b"PK"), ("case.toml", b"# my own remark")):
        user.click(f'a[href$="{name}"]')
        user.until((downloads / name).exists)
        assert (downloads / name).read_bytes().startswith(start)
    assert "'Width W' in line 6" in case.read_text(encoding="utf-8")
    by_command = json.loads(cli("ccg", case, "-o", tmp_path / "out", "--json").stdout)["law"]
    assert server.request("result/ccg")[1]["law"] == by_command
    assert f"{by_command['D_mm_per_h']:.4g} C*^{by_command['phi']:.3g}" in law

    user.click("#to-predict")
    user.enter("predict.life", "700")
    user.run()
    user.look("predict")
    # The tests took 992 h at 6.2 kN, and 586 h at 7 kN.
    assert 6200 < float(user.text("#load").split()[1]) < 7400 and "life of 700 h" in user.text("#load")
    assert server.request("result/ccg")[1]["is_current"]
    server.request("case", "POST", [{"address": ["test", 0, "load"], "value": 6210}])
    user.click("#to-result")
    assert "have changed" in user.find("#stale").text


@pytest.mark.fe
def test_a_folder_is_opened_and_its_fits_are_ranked(user, server):
    for name in ("CT-A.csv", "CT-B.csv", "tensile.csv"):
        shutil.copy(CAMPAIGN / name, server.folder)
    user.browser.get(server.address)
    user.find('[data-file="CT-B.csv"] polyline')
    user.click("#to-specimen")
    user.until(lambda: "ccg.creep_exponent: No file gives" in user.text("#faults"))
    mesh = {"density": "coarse", "wedges": 8, "rings": 6, "outer_rings": 2}
    server.request("case", "POST", [{"address": ["mesh"], "value": mesh}])
    user.click("#to-study")
    user.enter("analysis.load_ratios", "0.6, 1")
    user.enter("study.fits", "A, D")
    user.run()
    user.look("study")
    assert user.find("#result img").get_property("naturalWidth") > 500
    ranking = crackfront.study(server.folder / "case.toml", server.folder / "results/study").ranking
    shown = [line.split("\t")[1:3] for line in user.text("#result table").splitlines()[1:]]
    assert [(fit, float(error)) for fit, error in shown] == [
        (row.fit, pytest.approx(row.fe_J_error_pct, abs=0.1)) for row in ranking.itertuples()
    ]
    assert [test["specimen"]["crack_length"] for test in user.case()["test"]] == [25.2, 25]


def _alert(browser):
    from selenium.webdriver.support.expected_conditions import alert_is_present

    return alert_is_present()(browser)
