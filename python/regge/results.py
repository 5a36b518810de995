"""What the commands return."""
from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy
import pandas

from .folder import Folder, TemporaryFolder
from .geometry import Geometry, read_geometry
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
    def potentials(self) -> pandas.DataFrame | None:
        """The spectra of the potential and of the frame dragging; None without `geometry`."""
        return self.tables.get("potentials")

    @property
    def spheres(self) -> pandas.DataFrame | None:
        """The averages over spheres; None without `geometry`."""
        return self.tables.get("spheres")

    @property
    def observers(self) -> pandas.DataFrame | None:
        """Each observer's place and fits; None unless `observer` has `positions` or `count`."""
        return self.tables.get("observers")

    @property
    def sky(self) -> dict[float, Path]:
        """The paths of the first observer's HEALPix maps, by redshift. Unless the run was kept, the files last until Python ends."""
        return self.skies.get(0, {})

    @property
    def skies(self) -> dict[int, dict[float, Path]]:
        """The same for each observer, by its number."""
        return {} if self._files is None else self._files.skies()

    def geometry(self, row: int | None = None, *, z: float | None = None) -> Geometry:
        """Reads the fields at the vertices on a row of the trajectory, or at one of its redshifts. By default it is the last row."""
        if self._files is None or "potentials" not in self.tables:
            raise ValueError("this run has no potential or frame dragging; they need geometry={}")
        return read_geometry(*self._slice(self._files, row, z))

    def particles(self, row: int | None = None, *, z: float | None = None) -> Particles:
        """Reads the particles on a row of the trajectory, or at one of its redshifts. By default it is the last row."""
        if self._files is None or not _has_particles(self.trajectory):
            raise ValueError("this run has no particles; they need the evolved model, with matter='particles' or a cosmology")
        return read_particles(*self._slice(self._files, row, z))

    def _slice(self, files: Folder, row: int | None, z: float | None) -> tuple[Path, int, float | None]:
        """The folder, the row, and the first redshift if there is one."""
        if files.document("summary.json") != self.summary:
            raise ValueError(f"{files.path} no longer holds the run that this summary describes; read it again with regge.load")
        return files.path, self._row(row, z), self.trajectory["z"].iloc[0] if "z" in self.trajectory else None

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


@dataclass(frozen=True)
class Ensemble:
    """The means of many seeds. `tables` has each by its name, and `runs` has a row for each run. `folder` is None unless it was kept."""

    summary: dict[str, Any]
    tables: dict[str, pandas.DataFrame] = field(repr=False)
    runs: pandas.DataFrame = field(repr=False)
    folder: Path | None

    @property
    def power(self) -> pandas.DataFrame:
        """The mean spectrum, with its standard error in `power_error`."""
        return self.tables["power"]


def read_ensemble(folder: Folder) -> Ensemble:
    """Reads the means into memory."""
    tables = {name: folder.table(f"{name}.csv") for name in folder.document("ensemble.json")["tables"]}
    return Ensemble(folder.document("ensemble.json"), tables, folder.table("sweep.csv"), _kept(folder))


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
