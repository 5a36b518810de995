"""Runs Regge from Python, and returns its results as pandas tables.

Copy this file beside your own. It calls the command `regge`, or the one in the variable REGGE.

    result = regge.run(lattice="600-cell", lambda_=1)
    table = regge.sweep({"lambda": "0:2:21", "lattice": ["5-cell", "16-cell"]})

Keywords are the keys of a scenario. Python reserves `lambda`, so an underscore at the end of a key is dropped.
"""
from __future__ import annotations

import json
import os
import shlex
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas


class ReggeError(Exception):
    """Regge has refused a scenario (code 2), or found no solution (code 3)."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Run:
    """A solved scenario. `rays` is None without an observer, and `folder` unless the run was kept."""

    summary: dict[str, Any]
    trajectory: pandas.DataFrame
    counterparts: pandas.DataFrame
    rays: pandas.DataFrame | None
    folder: Path | None


def run(*, out: str | os.PathLike[str] | None = None, force: bool = False, **keys: Any) -> Run:
    """Solves one scenario. With `out`, its folder is kept, with the figures and any slices.h5."""
    with _solved(["run"], keys, out, force) as folder:
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        rays = _table(folder / "rays.csv") if (folder / "rays.csv").exists() else None
        return Run(summary, _table(folder / "trajectory.csv"), _table(folder / "counterparts.csv"), rays, None if out is None else folder)


def sweep(
    over: Mapping[str, str | Iterable[Any]], *, out: str | os.PathLike[str] | None = None, force: bool = False, **keys: Any
) -> pandas.DataFrame:
    """Solves every combination of some dotted keys' values. Each is a list, or a range such as "0:2:21"."""
    command = ["sweep"]
    for key, values in over.items():
        listed = values if isinstance(values, str) else ",".join(each if isinstance(each, str) else _json(each) for each in values)
        command += ["--over", f"{key.removesuffix('_')}={listed}"]
    with _solved(command, keys, out, force) as folder:
        return _table(folder / "sweep.csv")


@contextmanager
def _solved(command: list[str], keys: Mapping[str, Any], out: str | os.PathLike[str] | None, force: bool) -> Iterator[Path]:
    """The folder of a command's result. The scenario goes to its standard input, so paths in it are from the working folder."""
    scenario = _json({key.removesuffix("_"): value for key, value in keys.items() if value is not None} or {"model": "regular"})
    program = os.environ.get("REGGE", "regge")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "result") if out is None else Path(out).absolute()
        start = [program] if os.path.exists(program) else shlex.split(program)
        arguments = [*start, *command, "-", "--out", str(folder), *(["--force"] if force else [])]
        done = subprocess.run(arguments, input=scenario, capture_output=True, encoding="utf-8", check=False)
        lines = done.stderr.splitlines()
        if done.returncode != 0:
            raise ReggeError(done.returncode, "\n".join(line[7:] for line in lines if line.startswith("error: ")) or done.stderr)
        for line in lines:
            if line.startswith("warning: "):
                warnings.warn(line[9:], stacklevel=4)
        yield folder


def _json(value: Any) -> str:
    """JSON, also of NumPy's numbers and arrays, and of paths."""
    return json.dumps(value, ensure_ascii=False, default=lambda other: other.tolist() if hasattr(other, "tolist") else os.fspath(other))


def _table(path: Path) -> pandas.DataFrame:
    return pandas.read_csv(path, float_precision="round_trip")
