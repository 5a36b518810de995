"""Prints the package as one module, for those who copy a file in place of installing.

    python3 python/single_file.py > examples/python/regge.py
"""
from __future__ import annotations

import ast
import sys
from collections import defaultdict
from pathlib import Path

PACKAGE = Path(__file__).with_name("regge")
HEADING = "# Generated from python/regge by python/single_file.py. Do not edit it; copy it beside your own code, or install that package."


def single_file() -> str:
    """The modules' imports, and then their bodies, each after the bodies of those that it imports."""
    plain: set[str] = set()
    named: dict[str, set[str]] = defaultdict(set)
    bodies: dict[str, str] = {}

    def add(module: str) -> str:
        text = (PACKAGE / f"{module}.py").read_text(encoding="utf-8")
        lines, statements = text.splitlines(), ast.parse(text).body
        last = statements[0]
        for statement in statements:
            if isinstance(statement, ast.Import):
                plain.update(alias.name for alias in statement.names)
            elif not isinstance(statement, ast.ImportFrom):
                continue
            elif statement.level == 0:
                named[str(statement.module)].update(alias.name for alias in statement.names)
            elif statement.module not in bodies:
                add(str(statement.module))
            last = statement
        bodies[module] = "\n".join(lines[last.end_lineno:]).strip()
        return "\n".join(lines[:statements[0].end_lineno])

    docstring = add("__init__")
    imports = [f"from {module} import {', '.join(sorted(names))}" for module, names in sorted(named.items())]
    imports[1:1] = [f"import {module}" for module in sorted(plain)]
    return "\n\n\n".join(["\n".join([HEADING, docstring, *imports]), *bodies.values()]) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(single_file().encode("utf-8"))
