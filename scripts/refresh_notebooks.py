"""Run the notebooks, or those named, and store them with small outputs that tell nothing of the machine."""

import base64
import io
import os
import sys
import tempfile
from pathlib import Path

import nbclient
import nbformat
import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def smaller(png: str) -> str:
    """The picture with a palette, which takes a fraction of the bytes."""
    image, saved = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    # A plot's thin lines need their rare colours; a picture of a model needs the shades of its large faces.
    shaded = (np.asarray(image) < 255).any(axis=2).mean() > 0.4
    colours, method = (256, Image.Quantize.MEDIANCUT) if shaded else (128, Image.Quantize.MAXCOVERAGE)
    image.quantize(colours, method, dither=Image.Dither.NONE).save(saved, "PNG", optimize=True)
    return base64.b64encode(saved.getvalue()).decode()


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"TMPDIR": scratch}
        client = nbclient.NotebookClient(
            notebook, record_timing=False, coalesce_streams=True, resources={"metadata": {"path": scratch}}
        )
        client.execute(env=environment)
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        cell.metadata = {}
        if cell.cell_type == "code":
            # The libraries' own warnings name the files that they come from.
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for part in (cell, *cell.outputs):
                if "execution_count" in part:
                    part.execution_count = None
            for output in cell.outputs:
                if "image/png" in output.get("data", {}):
                    output.data["image/png"] = smaller(output.data["image/png"])
    text = nbformat.writes(notebook)
    for local in (scratch, str(ROOT), sys.prefix):
        if local in text:
            sys.exit(f"{path.name} was not stored: a cell prints the path {local}.")
    path.write_text(f"{text}\n", encoding="utf-8")
    print(f"{path.name}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    for file in map(Path, sys.argv[1:]) if sys.argv[1:] else sorted(ROOT.glob("notebooks/*.ipynb")):
        refresh(file)
