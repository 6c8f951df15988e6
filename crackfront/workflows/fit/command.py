"""`crackfront fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from crackfront.cli.reading import with_read_flags
from crackfront.cli.shared import AsJson, OptionalFolder, Overwrite, warn
from crackfront.records.options import ReadOptions


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def register(app: typer.Typer) -> None:
    @app.command()
    @with_read_flags
    def fit(
        file: Annotated[
            Path, typer.Argument(metavar="FILE", help="A tensile test: delimited text or .xlsx.")
        ],
        modulus: Annotated[
            float | None, _option("MPA", "Young's modulus, instead of the measured one.")
        ] = None,
        area: Annotated[float | None, _option("MM2", "The cross-section, to turn force into stress.")] = None,
        gauge_length: Annotated[float | None, _option("MM", "To turn extension into strain.")] = None,
        stress_unit: Annotated[str | None, _option("U", "The unit of the stress column, e.g. ksi.")] = None,
        values: Annotated[str | None, _option("KIND", "engineering or true, whatever the names say.")] = None,
        objective: Annotated[str, _option("NAME", "What fits A-C minimise: log, stress or strain.")] = "log",
        as_json: AsJson = False,
        output: OptionalFolder = None,
        overwrite: Overwrite = False,
        *,
        read: ReadOptions,
    ) -> None:
        """Tensile properties and Ramberg-Osgood fits A-E."""
        from crackfront.common.writing import to_json
        from crackfront.workflows.fit.run import fit

        result = fit(
            file,
            modulus=modulus,
            area=area,
            gauge_length=gauge_length,
            stress_unit=stress_unit,
            values=values,
            objective=objective,  # type: ignore[arg-type]  # the job checks it, and suggests a spelling
            read=read,
        )
        if output is not None:
            result.write(output, overwrite)
        typer.echo(to_json(result.to_dict()) if as_json else repr(result))
        warn(result.warnings)
