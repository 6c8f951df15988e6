"""The server, and who may use it: a browser on this computer that was given the address printed at the start."""

import logging
import mimetypes
import secrets
import socket
import sys
import threading
import webbrowser
from pathlib import Path

import waitress
from flask import Flask, Response, render_template, request
from werkzeug.exceptions import HTTPException

from crackfront.cli.app import _explain
from crackfront.common.errors import InputError
from crackfront.common.names import readable
from crackfront.web.folder import MOST_BYTES, ExistsError, Folder
from crackfront.web.routes import answer, routes

_LOOPBACK = "127.0.0.1"
_HEADERS = {
    # The browser itself then fetches nothing from elsewhere, and runs no script but ours. Plotly sets styles inline.
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'self'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
_REFUSAL = "Open the whole address that `crackfront serve` printed. It changes at every start."


def make_app(folder: Folder, port: int, token: str) -> Flask:
    """The page is at /?token=TOKEN, and all else under /TOKEN/. A cookie would go to every port of this computer."""
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may call it plain text
    app = Flask(__name__, static_folder=None, template_folder="static")
    app.register_blueprint(routes(folder), url_prefix=f"/{token}")
    hosts = {name + f":{port}" * (port != 80) for name in (_LOOPBACK, "localhost")}

    @app.before_request
    def admit() -> Response | None:
        host = request.headers.get("Host")
        given = request.path.split("/")[1] or request.args.get("token", "")
        is_own = host in hosts and request.headers.get("Origin") in (None, f"http://{host}")
        if is_own and secrets.compare_digest(given.encode(), token.encode()):
            return None
        return Response(_REFUSAL, 403, mimetype="text/plain")

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def index() -> str:
        return render_template("index.html", token=token)

    @app.errorhandler(Exception)
    def explain(error: Exception) -> Response | HTTPException:
        if isinstance(error, HTTPException):
            return error
        if isinstance(error, OSError):
            error = InputError(
                error.strerror or str(error), remedy="Check the folder, and close its files elsewhere"
            )
        if isinstance(error, InputError):
            return answer(folder.told(error), 409 if isinstance(error, ExistsError) else 422)
        return answer(folder.told(InputError(_explain(error)[0])), 500)

    return app


def serve(root: Path, port: int, *, open_browser: bool) -> None:
    try:
        root.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be a folder ({error.strerror})", file=root, remedy="Give another") from None
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError:
        raise InputError(
            f"port {port} is in use, or not allowed", remedy="Leave out --port, or give another"
        ) from None
    folder, port, token = Folder(root.resolve()), listener.getsockname()[1], secrets.token_hex(16)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(
        make_app(folder, port, token), sockets=[listener], threads=8, max_request_body_size=MOST_BYTES + 1
    )
    address = f"http://{_LOOPBACK}:{port}/?token={token}"
    print(address, flush=True)
    print(
        f"Open that address. Your work is kept in {readable(folder.root)}. Press Ctrl+C to stop.",
        file=sys.stderr,
    )
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.run()
