"""The manual as a site: `make docs`.

The source folder is the repository, so that a page's relative link to a notebook works here as it does on a forge.
"""

import posixpath
import re
from pathlib import Path
from typing import Any

from crackfront import __version__

project, release = "crackfront", __version__
root_doc = "docs/index"
include_patterns = ["docs/**.md", "notebooks/*.ipynb", "CONTRIBUTING.md"]
exclude_patterns = [".*", "build", "out"]

extensions = ["myst_nb"]
nb_execution_mode = "off"  # show the stored outputs
myst_heading_anchors = 4
smartquotes = False  # it would turn the two hyphens of a flag into a dash

html_theme = "furo"
html_title = f"{project} {release}"
html_copy_source = html_show_copyright = html_use_index = False
html_static_path, html_css_files = ["site.css"], ["site.css"]


def _add_contents(app: Any, name: str, source: list[str]) -> None:
    """The side bar is the index's own lists of links, so that no page needs a directive."""
    if name != root_doc:
        return
    for section in source[0].split("\n## ")[1:]:
        links = re.findall(r"^- \[(.+?)\]\((.+?)\.(?:md|ipynb)\)", section.replace("\\*", "*"), re.MULTILINE)
        entries = "".join(f"{title} </{posixpath.normpath(f'docs/{page}')}>\n" for title, page in links)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n\n{entries}```\n"


def _add_front_door(app: Any, error: Exception | None) -> None:
    redirect = f'<!doctype html><meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
    Path(app.outdir, "index.html").write_text(redirect, encoding="utf-8")


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
    app.connect("build-finished", _add_front_door)
