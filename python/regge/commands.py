"""Regge's commands, as functions."""
from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas

from .errors import ReggeError
from .folder import Folder, TemporaryFolder
from .process import execute
from .progress import Progress
from .results import Convergence, Ensemble, Run, read_convergence, read_ensemble, read_run
from .scenario import ScenarioWriter


def run(*, out: str | os.PathLike[str] | None = None, force: bool = False, resume: bool = False, progress: bool | None = None, **keys: Any) -> Run:
    """Solves one scenario. With `out`, its folder is kept, with the figures and any slices.h5.

    `force` replaces an earlier result there, and `resume` goes on with interrupted work. By default, `progress` is shown in a
    terminal and in a notebook.
    """
    return read_run(_solve(["run"], {}, keys, out, force, resume, progress))


def sweep(
    over: Mapping[str, str | Iterable[Any]], *, keep_runs: bool = False,
    out: str | os.PathLike[str] | None = None, force: bool = False, resume: bool = False, progress: bool | None = None, **keys: Any,
) -> pandas.DataFrame:
    """Solves every combination of some dotted keys' values. Each is a list, or a range such as "0:2:21".

    `keep_runs` also writes each point's run inside `out`, in the folder that the column `run` names.
    """
    if keep_runs and out is None:
        raise ValueError("keep_runs needs out, the folder in which to keep them")
    return _solve(["sweep", *(["--keep-runs"] if keep_runs else [])], over, keys, out, force, resume, progress).table("sweep.csv")


def ensemble(
    seeds: int, *, paired: bool = False,
    out: str | os.PathLike[str] | None = None, force: bool = False, resume: bool = False, progress: bool | None = None, **keys: Any,
) -> Ensemble:
    """Runs a cosmology with so many seeds, and gives the mean and standard error of its tables. `paired` adds each seed with inverted phases.

    A seed that fails is left out with a warning. If all of them fail, that is an error.
    """
    return read_ensemble(_solve(["ensemble", "--seeds", str(seeds), *(["--paired"] if paired else [])], {}, keys, out, force, resume, progress))


def converge(
    meshes: Iterable[int] | None = None, *, particles: Iterable[int] | None = None,
    out: str | os.PathLike[str] | None = None, force: bool = False, progress: bool | None = None, **keys: Any,
) -> Convergence:
    """Solves a scenario on three meshes, and estimates the error of each column. `meshes` are the box's cubes along x, or the subdivisions.

    With `particles`, which are three numbers along a side, the mesh is kept and the particles are refined.
    """
    sizes = [
        word for option, given in (("--meshes", meshes), ("--particles", particles)) if given is not None
        for word in (option, given if isinstance(given, str) else ",".join(map(str, given)))]
    return read_convergence(_solve(["converge", *sizes], {}, keys, out, force, False, progress))


def _solve(
    command: list[str], over: Mapping[str, str | Iterable[Any]], keys: Mapping[str, Any],
    out: str | os.PathLike[str] | None, force: bool, resume: bool, progress: bool | None,
) -> Folder:
    if resume and out is None:
        raise ValueError("resume needs out, the folder of the interrupted work")
    folder = TemporaryFolder() if out is None else Folder(Path(out).absolute())
    flags = [flag for flag, is_set in (("--force", force), ("--resume", resume)) if is_set]
    try:
        with tempfile.TemporaryDirectory(prefix="regge-") as inputs:
            writer = ScenarioWriter(Path(inputs), None if out is None else folder.path)
            axes = [word for key, values in over.items() for word in ("--over", writer.axis(key, values))]
            try:
                execute([*command, *axes, "-", "--out", str(folder.path), *flags], writer.scenario(keys), Progress(progress))
            except ReggeError as error:
                if command[0] != "ensemble" or error.code != 3 or not (folder.path / "power.csv").is_file():
                    raise
                warnings.warn(str(error), stacklevel=3)
    except BaseException:
        # A notebook keeps the traceback, which would keep the folder.
        if isinstance(folder, TemporaryFolder):
            folder.remove()
        raise
    return folder
