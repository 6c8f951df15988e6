"""The `crackfront` command: its subcommands and exit statuses."""

import atexit
import gc
import importlib
import os
import sys
import traceback
from typing import Annotated

import typer

from crackfront import __version__
from crackfront.cli.console import spell_out_what_cannot_be_shown
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.machine.cache import cache_folder
from crackfront.common.machine.processes import FailureWatch
from crackfront.common.names import readable
from crackfront.flags.shared import do_without

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 110, "help_option_names": ["-h", "--help"]},
)

_COMMANDS = (
    "init serve example fit mesh solve estimate study ccg predict norton "
    "fcg lcf lcf_series creep_fatigue h_table verify"
)
# `crackfront` loads each function on first use, which keeps `--help` quick.
for name in _COMMANDS.split():
    command = importlib.import_module(f"crackfront.workflows.{name}.command").command
    # Given as such, the first sentence is wrapped in the list of commands, and not cut short.
    app.command(name.replace("_", "-"), short_help=command.__doc__.partition("\n\n")[0])(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"crackfront {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Reduce, plan and model fracture tests at high temperature.

    To go from your lab's files to a creep crack growth report, run `init` and then `ccg`. To try a command first,
    `example` writes files for it. `crackfront COMMAND --help` explains each command.

    Units are N, mm, MPa, hours and degrees Celsius. The exit status is 0 when done, 2 for bad input, and 1 when the
    analysis failed.
    """


def main() -> None:
    # Imports make a million objects that all live on; looking for cycles among them takes a tenth of a short run.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    do_without("numba")  # dolfinx imports it if it is there, for functions that no command calls
    spell_out_what_cannot_be_shown()
    watch = None
    try:
        if "MPLCONFIGDIR" not in os.environ and not os.access(os.path.expanduser("~"), os.W_OK):  # noqa: PTH111
            # Or matplotlib warns, and lists the fonts again, at every start.
            os.environ["MPLCONFIGDIR"] = str(cache_folder("matplotlib"))
        watch = FailureWatch()
        app(prog_name="crackfront")
    except Exception as error:
        message, status = _explain(error)
        if watch is None or watch.is_mine_to_report():
            typer.echo(f"error: {readable(message)}", err=True)
        if watch is not None:
            watch.stop_the_others(status)
        sys.exit(status)


def _explain(error: Exception) -> tuple[str, int]:
    if isinstance(error, InputError | AnalysisError):
        return str(error), 2 if isinstance(error, InputError) else 1
    if isinstance(error, MemoryError):
        return "the machine ran out of memory. Use a coarser mesh or a shorter record.", 1
    if os.environ.get("CRACKFRONT_TRACEBACK"):
        return "".join(traceback.format_exception(error)), 1
    return (
        f"crackfront failed unexpectedly ({type(error).__name__}: {error}). "
        "Set CRACKFRONT_TRACEBACK=1 for the details to put in a bug report."
    ), 1
