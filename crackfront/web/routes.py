"""What the page can ask for. A request that changes anything takes its turn."""

import json
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort, request, send_file

from crackfront.common.errors import InputError
from crackfront.common.machine.processes import has_fe_stack
from crackfront.common.names import readable
from crackfront.common.writing import to_json
from crackfront.specimens.specimen import specimen_types
from crackfront.web import case_file, case_tests, drawings, lab_files
from crackfront.web.folder import CASE, MOST_BYTES, RESULTS, Folder
from crackfront.web.forms import forms
from crackfront.web.insides import Kind
from crackfront.web.jobs import VIEW, Job

_COMMAND = "<any(ccg, study, predict):command>"
_DOWNLOAD = "<any('report.pdf', 'report.html', 'results.xlsx'):name>"


def answer(content: Any, status: int = 200) -> Response:
    return Response(to_json(content), status, mimetype="application/json")


def routes(folder: Folder) -> Blueprint:
    page, turn = Blueprint("page", __name__, static_folder="static"), threading.Lock()
    jobs: list[Job] = []

    @page.get("/plotly.js")
    def plotly() -> Response:
        package: Any = find_spec("plotly")
        return send_file(Path(package.origin).parent / "package_data/plotly.min.js", "text/javascript")

    @page.get("/setup")
    def setup() -> Response:
        facts = {"folder": readable(folder.root), "most_bytes": MOST_BYTES, "has_fe": has_fe_stack()}
        facts["labels"] = {name: kind.label for name, kind in specimen_types().items()}
        return answer(facts | {"forms": forms(), "kinds": [kind.value for kind in Kind]})

    @page.get("/case")
    def case() -> Response:
        tables = json.loads(json.dumps(case_file.as_written(folder), default=str))  # TOML has dates
        return answer({"exists": folder.case.exists(), "tables": tables})

    @page.get(f"/faults/{_COMMAND}")
    def faults(command: str) -> Response:
        return answer([folder.told(error) for error in case_file.faults(folder, command)])

    @page.post("/case")
    def change() -> Response:
        changes = [
            (
                each["address"],
                case_file.parsed(each["text"], each["address"]) if "text" in each else each["value"],
            )
            for each in request.get_json()
        ]
        with turn:
            case_file.change(folder, changes)
        return case()

    @page.get("/files")
    def files() -> Response:
        return answer(lab_files.cards(folder))

    @page.put("/files")
    def upload() -> Response:
        with turn:
            folder.receive(request.args["name"], request.stream, replace="replace" in request.args)
        return answer({})

    @page.post("/init")
    def init() -> Response:
        with turn:
            return answer(lab_files.start_case(folder, again="again" in request.args))

    @page.post("/use")
    def use() -> Response:
        asked = request.get_json()
        with turn:
            lab_files.use_as(folder, asked["name"], Kind(asked["kind"]))
        return case()

    @page.get("/record/<int:index>")
    def record(index: int) -> Response:
        start, end = request.args.get("from", -1e300, float), request.args.get("to", 1e300, float)
        return answer(lab_files.record_view(folder, index, start, end))

    @page.get("/specimen/<int:index>")
    def specimen(index: int) -> Response:
        return answer(drawings.specimen_outline(folder, index))

    @page.get("/fits")
    def fits() -> Response:
        return answer(drawings.tensile_fits(folder))

    @page.get("/job")
    def job() -> Response:
        return answer(jobs[0].status if jobs else {})

    @page.post(f"/job/{_COMMAND}")
    def run(command: str) -> Response:
        with turn:
            if jobs and jobs[0].is_running:
                raise InputError("Another calculation is running", remedy="Wait for it, or cancel it")
            if command == "study" and (changes := case_tests.for_a_study(folder)):
                case_file.change(folder, changes)
            case_file.confined(folder)
            jobs[:] = [Job(folder, command, overwrite="overwrite" in request.args)]
        return job()

    @page.delete("/job")
    def cancel() -> Response:
        for each in jobs:
            each.cancel()
        return job()

    @page.get(f"/result/{_COMMAND}")
    def result(command: str) -> Response:
        try:
            view = json.loads(folder.inside(f"{RESULTS}/{command}/{VIEW}").read_bytes())
        except (OSError, ValueError):
            return answer(None)
        view["is_current"] = False
        with suppress(InputError):
            view["is_current"] = view["digest"] == case_file.digest(folder, command)
        return answer(view)

    @page.get(f"/download/{_COMMAND}/{_DOWNLOAD}")
    @page.get(f"/download/{CASE}")
    def download(command: str = "", name: str = "") -> Response:
        path = folder.inside(f"{RESULTS}/{command}/{name}") if command else folder.case
        return send_file(path, as_attachment=True) if path.is_file() else abort(404)

    return page
