"""`crackfront serve`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from crackfront.common.errors import AnalysisError

_EXTRA = ("flask", "plotly", "tomlkit", "waitress")


def command(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="[FOLDER]",
            help="The folder for your files, the case and the results. It is made if need be.",
        ),
    ] = Path(),
    port: Annotated[
        int,
        typer.Option(
            min=0, max=65535, metavar="N", show_default=False, help="The port. Default: a free one."
        ),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address, and open no browser.")
    ] = False,
) -> None:
    """Open a page in your browser that takes creep crack growth tests from their files to the report.

    Drop your files on the page, check how they were read, and download the report. The page works offline, and only
    this computer can reach it. It keeps every change in the folder's case.toml. Press Ctrl+C to stop it.

    It needs the extra crackfront[web].
    """
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise AnalysisError(
            f"the page needs the extra crackfront[web], and these parts of it are missing: {', '.join(missing)}. "
            'In crackfront\'s clone, run `make install`. Or, if you installed with pip: python -m pip install ".[web]"'
        )
    from crackfront.web.server import serve

    serve(folder, port, open_browser=not no_browser)
