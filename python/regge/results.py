"""What the commands return."""
from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy
import pandas

from .folder import Folder, TemporaryFolder
from .particles import Particles, read_particles


@dataclass(frozen=True)
class Run:
    """A solved scenario. `rays` is None without an observer, `power` and `departure` without a cosmology, and `folder` unless the run was kept.

    `tables` has every table that was measured, by its name.
    """

    summary: dict[str, Any]
    trajectory: pandas.DataFrame
    counterparts: pandas.DataFrame
    rays: pandas.DataFrame | None
    folder: Path | None
    power: pandas.DataFrame | None = None
    departure: pandas.DataFrame | None = None
    _files: Folder | None = field(default=None, repr=False, compare=False)
    tables: dict[str, pandas.DataFrame] = field(default_factory=dict, repr=False, compare=False)

    @property
    def halos(self) -> pandas.DataFrame | None:
        """The halos of every row, the largest first; None unless the cosmology has `particles`."""
        return self.tables.get("halos")

    @property
    def sky(self) -> dict[float, Path]:
        """The paths of the HEALPix maps, by redshift. Unless the run was kept, the files last until Python ends."""
        return {} if self._files is None else self._files.sky_maps()

    def particles(self, row: int | None = None, *, z: float | None = None) -> Particles:
        """Reads the particles on a row of the trajectory, or at one of its redshifts. By default it is the last row."""
        if self._files is None or not _has_particles(self.trajectory):
            raise ValueError("this run has no particles; they need the evolved model, with matter='particles' or a cosmology")
        if self._files.document("summary.json") != self.summary:
            raise ValueError(f"{self._files.path} no longer holds the run that this summary describes; read it again with regge.load")
        return read_particles(self._files.path, self._row(row, z), self.trajectory["z"].iloc[0] if "z" in self.trajectory else None)

    def _row(self, row: int | None, z: float | None) -> int:
        count = len(self.trajectory)
        if z is None:
            if row is not None and not -count <= row < count:
                raise IndexError(f"there is no row {row}; this run has {count}")
            return count - 1 if row is None else row % count
        if row is not None:
            raise ValueError("give a row or a redshift, and not both")
        if "z" not in self.trajectory:
            raise ValueError("this run has no cosmology, and so no redshifts; give a row")
        distances = numpy.abs(self.trajectory["z"].to_numpy() - z)
        if not distances.min() <= 1e-6 * (1 + z):
            raise ValueError(f"there is no row at z = {z}; the rows are at {self.trajectory['z'].tolist()}")
        return int(distances.argmin())


@dataclass(frozen=True)
class Convergence:
    """A scenario on three meshes. `table` has every row that they share, and `summary` the last. `folder` is None unless it was kept."""

    summary: dict[str, Any]
    table: pandas.DataFrame
    folder: Path | None


def load(folder: str | os.PathLike[str]) -> Run:
    """Reads a run that was kept, by Python or by the command line."""
    if not Path(folder, "summary.json").is_file():
        raise FileNotFoundError(f"{os.fspath(folder)} is not the folder of a run, as it has no summary.json")
    return read_run(Folder(Path(folder).absolute()))


def read_run(files: Folder) -> Run:
    trajectory = files.table("trajectory.csv")
    is_needed = _has_particles(trajectory) or bool(files.sky_maps())
    summary = files.document("summary.json")
    # Any other CSV file is a copy of the user's input. Regge 1.1.0 did not list its two tables.
    names = summary.get("tables", ["power", "departure"] if "z" in trajectory else [])
    tables = {name: table for name in names if (table := files.optional_table(f"{name}.csv")) is not None}
    return Run(
        summary, trajectory, files.table("counterparts.csv"), files.optional_table("rays.csv"), _kept(files),
        tables.get("power"), tables.get("departure"), files if is_needed else None, tables)


def read_convergence(files: Folder) -> Convergence:
    return Convergence(files.document("convergence.json"), files.table("convergence.csv"), _kept(files))


def _has_particles(trajectory: pandas.DataFrame) -> bool:
    return "lapse_min" in trajectory


def _kept(files: Folder) -> Path | None:
    return None if isinstance(files, TemporaryFolder) else files.path
