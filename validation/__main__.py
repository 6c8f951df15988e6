"""The programs that check and measure crackfront, and that make its tables.

    python -m crackfront.validation                    lists them
    python -m crackfront.validation NAME --help        describes one
    python -m crackfront.validation NAME [ARGUMENTS]   runs it

A NAME needs its room only where two rooms share it. `crackfront verify` runs the checks of checks/.
"""

import ast
import re
import runpy
import sys
from itertools import groupby
from pathlib import Path

from crackfront.common.errors import suggest

_HERE = Path(__file__).parent


def _docstring(path: Path) -> str:
    return ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) or ""


def programs() -> dict[str, Path]:
    """Each module that can be run, as "room.name". They are read and not imported, since many need dolfinx."""
    return {
        f"{path.parent.name}.{path.stem}": path
        for path in sorted(_HERE.glob("*/*.py"))
        if '\nif __name__ == "__main__":' in path.read_text(encoding="utf-8")
    }


def listing() -> str:
    lines, found = [__doc__.rstrip()], programs()
    width = max(map(len, found))
    for room, names in groupby(found, lambda name: found[name].parent):
        lines += ["", _docstring(room / "__init__.py").partition("\n")[0]]
        lines += [f"  {name:{width}}  {_docstring(found[name]).partition('\n')[0]}" for name in names]
    return re.sub(r": `?python -m .*", ".", "\n".join(lines))


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(listing())
        return 0
    (wanted, *rest), found = arguments, programs()
    names = [name for name, path in found.items() if wanted in (name, path.stem)]
    if len(names) != 1:
        problem = (
            f"is in several rooms. Give {' or '.join(names)}"
            if names
            else f"is not known. {suggest(wanted, found)}"
        )
        print(f"error: {wanted!r} {problem}", file=sys.stderr)
        return 2
    if rest in (["-h"], ["--help"]):
        print(_docstring(found[names[0]]))
    else:
        sys.argv[1:] = rest
        runpy.run_module(f"crackfront.validation.{names[0]}", run_name="__main__", alter_sys=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
