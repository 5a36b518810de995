# Generated from python/regge by python/single_file.py. Do not edit it; copy it beside your own code, or install that package.
"""Runs Regge from Python, and returns its results as pandas tables and NumPy arrays.

It calls the command `regge`, or the one in the variable REGGE.

    result = regge.run(lattice="600-cell", lambda_=1)
    table = regge.sweep({"lambda": "0:2:21", "lattice": ["5-cell", "16-cell"]})
    box = regge.run(model="evolved", cosmology={"size": 500, "spectrum": (k, power)})

Keywords are the keys of a scenario. Python reserves `lambda`, so an underscore at the end of a key is dropped.
"""
from __future__ import annotations
import atexit
import hashlib
import json
import numpy
import os
import pandas
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
import weakref
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numpy.typing import NDArray
from pathlib import Path
from typing import Any


class ReggeError(Exception):
    """Regge has refused a scenario (code 2), or found no solution (code 3)."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self))


class NotInstalledError(ReggeError, FileNotFoundError):
    """The command `regge` was not found (code 127)."""


class Folder:
    """A result's folder that the user keeps."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def document(self, name: str) -> dict[str, Any]:
        return dict(json.loads((self.path / name).read_text(encoding="utf-8")))

    def table(self, name: str) -> pandas.DataFrame:
        return pandas.read_csv(self.path / name, float_precision="round_trip")

    def optional_table(self, name: str) -> pandas.DataFrame | None:
        return self.table(name) if (self.path / name).exists() else None

    def sky_maps(self) -> dict[float, Path]:
        """The first observer's maps, by ascending redshift."""
        return self.skies().get(0, {})

    def skies(self) -> dict[int, dict[float, Path]]:
        """The files sky-Z.fits or sky-Z-observer-N.fits, by ascending N and Z."""
        maps = []
        for path in self.path.glob("sky-*.fits"):
            redshift, _, observer = path.stem.removeprefix("sky-").partition("-observer-")
            try:
                maps.append((int(observer or 0), float(redshift), path))
            except ValueError:
                # The user has put this one here.
                continue
        skies: dict[int, dict[float, Path]] = {}
        for number, z, path in sorted(maps):
            skies.setdefault(number, {})[z] = path
        return skies


class TemporaryFolder(Folder):
    """A result's folder that lasts while something refers to it. A pickle of it holds its files."""

    def __init__(self, files: dict[str, bytes] | None = None) -> None:
        super().__init__(Path(tempfile.mkdtemp(prefix="regge-"), "result"))
        self.remove = weakref.finalize(self, _remove_temporary, self.path)
        for name, content in (files or {}).items():
            self.path.mkdir(exist_ok=True)
            (self.path / name).write_bytes(content)

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporaryFolder, ({path.name: path.read_bytes() for path in self.path.iterdir()},)


def _remove_temporary(path: Path) -> None:
    """Sky maps stay until Python ends, since their paths may outlive the result."""
    if any(path.glob("sky-*.fits")) and not _is_ending:
        (path / "slices.h5").unlink(missing_ok=True)
        _lingering.append(path.parent)
    else:
        shutil.rmtree(path.parent, ignore_errors=True)


@atexit.register
def _remove_lingering() -> None:
    global _is_ending
    _is_ending = True
    for path in _lingering:
        shutil.rmtree(path, ignore_errors=True)


_lingering: list[Path] = []
_is_ending = False


class Progress:
    """One line that is written over as the work goes on. In a file, each report has a line of its own."""

    def __init__(self, wanted: bool | None) -> None:
        in_notebook = "ipykernel" in sys.modules and type(sys.stdout).__module__.startswith(("ipykernel", "google.colab"))
        # A notebook shows standard error as if something were wrong.
        self._stream = sys.stdout if in_notebook else sys.stderr
        self._is_watched = in_notebook or (self._stream is not None and self._stream.isatty())
        self._width = 0
        self.is_shown = self._is_watched if wanted is None else wanted

    @staticmethod
    def is_report(line: str) -> bool:
        """Whether a line of Regge's log is one such as `Solving: 32%, about 6 s left`."""
        return re.fullmatch(r"[^:]+: \d+%(, .*)?", line) is not None

    def show(self, line: str) -> None:
        if self._is_watched:
            print("\r" + line.ljust(self._width), end="", file=self._stream, flush=True)
            self._width = len(line)
        else:
            print(line, file=self._stream, flush=True)

    def clear(self) -> None:
        if self._width > 0:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
            self._width = 0


_HOW_TO_INSTALL = """This module only calls that program. With the .NET 10 SDK, install it from a clone of Regge:

    dotnet pack src/Regge.Host -o artifacts/feed
    dotnet tool install --global regge --source artifacts/feed

If it is installed elsewhere, put its path in the environment variable REGGE."""


def execute(arguments: list[str], scenario: str, progress: Progress) -> None:
    """Runs a command to its end. The scenario goes to its standard input, so paths in it are from the working folder."""
    with tempfile.TemporaryFile() as piped:
        piped.write(scenario.encode("utf-8"))
        piped.seek(0)
        process = subprocess.Popen(
            [*_program(), *arguments], stdin=piped, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8", errors="replace",
            env=_environment())
    log: list[str] = []
    doubts: list[str] = []
    with process:
        try:
            for line in process.stderr or ():
                log.append(line := line.rstrip("\n"))
                if line.startswith("warning: "):
                    doubts.append(line.removeprefix("warning: "))
                elif progress.is_shown and progress.is_report(line):
                    # Someone who watches long work should hear of a doubtful start while there is time to stop it.
                    _warn(doubts, progress)
                    progress.show(line)
            process.wait()
        except BaseException:
            _stop(process)
            raise
        finally:
            progress.clear()
    if process.returncode != 0:
        errors = [line.removeprefix("error: ") for line in log if line.startswith("error: ")]
        others = [line for line in log if not progress.is_report(line)]
        raise ReggeError(process.returncode, "\n".join(errors or others) or f"regge ended with the code {process.returncode}, and gave no reason")
    _warn(doubts, progress)


def _program() -> list[str]:
    """The words that start Regge. No shell reads them."""
    given = os.environ.get("REGGE", "").strip()
    if not given:
        # A notebook's PATH often lacks the folder of .NET's tools.
        if found := shutil.which("regge") or shutil.which("regge", path=os.path.expanduser(os.path.join("~", ".dotnet", "tools"))):
            return [found]
        raise NotInstalledError(127, f"The command regge was not found. {_HOW_TO_INSTALL}")
    words = [given] if os.path.isfile(given) else shlex.split(given)
    if shutil.which(words[0]) is None:
        raise NotInstalledError(127, f"The variable REGGE names {words[0]!r} as the command regge, and that cannot be run. {_HOW_TO_INSTALL}")
    return words


def _environment() -> dict[str, str]:
    """If Python is one of a launcher's processes, its command is still its own."""
    return {name: value for name, value in os.environ.items() if name not in ("PMI_SIZE", "PMI_PORT", "OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")}


def _stop(process: subprocess.Popen[str]) -> None:
    """Asks Regge to stop, and lets it save its work. A second interrupt ends it at once."""
    try:
        process.terminate()
        process.communicate()
    finally:
        process.kill()
        process.wait()


def _warn(doubts: list[str], progress: Progress) -> None:
    """Empties a list of warnings. Python shows each at the line that called `run`, `sweep` or `converge`."""
    while doubts:
        progress.clear()
        warnings.warn(doubts.pop(0), stacklevel=5)


_LIGHT_IN_KM_PER_S = 299_792.458
# This is G M☉/c², from the IAU's nominal G M☉ and its parsec.
_SOLAR_MASS_IN_MPC = 1.3271244e20 / 299_792_458**2 / 3.0856775814913673e22


@dataclass(frozen=True, eq=False)
class Particles:
    """The particles on one row. Each has the same index on every row.

    With `cosmology`, positions are in comoving Mpc/h, peculiar velocities in km/s and masses in M☉/h. Otherwise positions are
    fractions of the box's sides, and G = c = 1. `age` is the proper time since the first slice, in the trajectory's unit of t.
    Off a box there is no `position` or `velocity`, and `weights` are the barycentric coordinates in `cell`. `id` has the numbers
    that the particles had in `cosmology.initial_conditions`, in ascending order.
    """

    mass: NDArray[numpy.float64]
    position: NDArray[numpy.float64] | None
    velocity: NDArray[numpy.float64] | None
    age: NDArray[numpy.float64]
    cell: NDArray[numpy.int32]
    weights: NDArray[numpy.float64] | None
    id: NDArray[numpy.uint64] | None = None


def open_slices(folder: Path) -> Any:
    """The run's slices.h5, as a file of h5py."""
    try:
        import h5py
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("reading particles or fields needs h5py; install it with: pip install h5py", name="h5py") from error
    return h5py.File(folder / "slices.h5", "r")


def read_particles(folder: Path, row: int, start_redshift: float | None) -> Particles:
    """A row of a run's particles. Only a cosmological box has a redshift at which it starts."""
    with open_slices(folder) as slices:
        def read(name: str) -> Any:
            return slices[f"particle_{name}"][row] if f"particle_{name}" in slices else None

        mass, position, velocity = slices["particle_mass"][:], read("position"), read("velocity")
        if start_redshift is not None:
            side = comoving_side(folder / "scenario.yaml")
            # The run's unit of length and of mass is the box's side on the first slice.
            mass, position, velocity = mass * (side / (1 + start_redshift) / _SOLAR_MASS_IN_MPC), position * side, velocity * _LIGHT_IN_KM_PER_S
        numbers = slices["particle_id"][:] if "particle_id" in slices else None
        return Particles(mass, position, velocity, read("age"), read("cell"), read("weights"), numbers)


def comoving_side(scenario: Path) -> float:
    """`cosmology.size`, which a stored scenario always has."""
    found = re.search(r"^cosmology:\s*\{?\s*size: ([^\s,}]+)", scenario.read_text(encoding="utf-8"), re.MULTILINE)
    if found is None:
        raise ValueError(f"{scenario} does not give cosmology.size as Regge writes it")
    return float(found[1])


@dataclass(frozen=True, eq=False)
class Geometry:
    """The fields at the vertices on one row. `potential` is Φ, `frame_dragging` is B, and `curvature` is ³R.

    With `cosmology`, positions are in comoving Mpc/h, and ³R is in (h/Mpc)² of proper length. Otherwise positions are fractions of the side,
    and ³R is in the scenario's unit. `density` is over the mean.
    """

    position: NDArray[numpy.float64]
    potential: NDArray[numpy.float64]
    frame_dragging: NDArray[numpy.float64]
    curvature: NDArray[numpy.float64]
    density: NDArray[numpy.float64]


def read_geometry(folder: Path, row: int, start_redshift: float | None) -> Geometry:
    side = 1.0 if start_redshift is None else comoving_side(folder / "scenario.yaml")
    length = side / (1 + (start_redshift or 0))
    with open_slices(folder) as slices:
        return Geometry(
            slices["vertices"][:] * side, slices["potential"][row], slices["frame_dragging"][row], slices["curvature"][row] / length**2, slices["density"][row])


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


_SPECTRA = "cosmology.spectrum: give a file, two arrays (k, P), CAMB's (kh, z, pk), or a table with the columns k and P"


def write_spectrum(path: Path, spectrum: Any) -> None:
    """Writes the columns under a comment that names them, if they have names."""
    try:
        named = _named_parts(spectrum)
        parts = [numpy.asarray(part, dtype=float) for _, part in named]
    except (TypeError, ValueError) as error:
        raise ValueError(f"{_SPECTRA}; {error}") from None
    names = [_heading(name, part) for name, part in named]
    if len(parts) == 3 and parts[0].ndim == 1 and (parts[2].ndim == 2 or parts[1].size == 1):
        names, parts = names[::2], [parts[0], _power_today(*parts)]
    # CAMB returns the powers at one redshift as a matrix of one row.
    parts = [part.squeeze() for part in parts]
    shapes = [part.shape for part in parts]
    if len(set(shapes)) == 1 and len(shapes[0]) == 1 and (len(parts) == 2 or all(isinstance(name, str) for name, _ in named)):
        rows = numpy.column_stack(parts)
    elif set(shapes) == {(2,)}:
        rows, names = numpy.array(parts), [_heading(None, spectrum)]
    else:
        raise ValueError(f"{_SPECTRA}; " + (f"k has the shape {shapes[0]}, and P has {shapes[1]}" if len(parts) == 2 else f"this has {len(parts)} parts"))
    # Seventeen digits give back every double exactly.
    numpy.savetxt(path, rows, fmt="%.17g", delimiter="\t" if any(names) else " ", header="\t".join(names) if any(names) else "", encoding="utf-8")


def _named_parts(spectrum: Any) -> list[tuple[Any, Any]]:
    """A table's columns, or else the items of a sequence, each with any name that it has."""
    if isinstance(spectrum, pandas.Series):
        spectrum = spectrum.to_frame()
    if isinstance(spectrum, pandas.DataFrame):
        if spectrum.shape[0] == 2 and spectrum.shape[1] > 2:
            spectrum = spectrum.T
        has_k_as_index = spectrum.shape[1] == 1 and not isinstance(spectrum.index, pandas.RangeIndex)
        return ([(spectrum.index.name, spectrum.index)] if has_k_as_index else []) + list(spectrum.items())
    if isinstance(spectrum, Mapping):
        return list(spectrum.items())
    # These are the names of NumPy's records and astropy's tables, and of the tables of Polars.
    if names := getattr(getattr(spectrum, "dtype", None), "names", None) or getattr(spectrum, "columns", None):
        return [(name, spectrum[name]) for name in names]
    return [(getattr(part, "name", None), part) for part in (spectrum.to_numpy() if hasattr(spectrum, "to_numpy") else spectrum)]


def _heading(name: Any, column: Any) -> str:
    """A column's name on one line, with the unit that astropy, unyt or Pint has given it."""
    words = " ".join(word for word in (name if isinstance(name, tuple) else [name]) if isinstance(word, str))
    unit = str(getattr(column, "unit", None) or getattr(column, "units", None) or "").replace("littleh", "h")
    return " ".join((f"{words} [{unit}]" if unit else words).split())


def _power_today(k: Any, redshifts: Any, powers: Any) -> Any:
    """The row for z = 0 of what CAMB's get_matter_power_spectrum returns."""
    redshifts, powers = redshifts.ravel(), numpy.atleast_2d(powers)
    if powers.shape != (len(redshifts), len(k)):
        raise ValueError(f"{_SPECTRA}; pk must have a row for each z and a column for each kh, {(len(redshifts), len(k))}, and it has {powers.shape}")
    if 0 not in redshifts:
        raise ValueError(
            f"cosmology.spectrum: these spectra are for z = {redshifts.tolist()}. Give today's, which Regge scales back to start_redshift itself: "
            "put 0 among the redshifts of CAMB's set_matter_power")
    return powers[redshifts.tolist().index(0)]


# A run's folder has a copy of any start of up to so many bytes.
_COPIED_BYTES = 16 << 20
_VECTORS = {"position": "", "velocity": "v"}


def write_particles(path: Path, particles: Any) -> None:
    """Takes an array of 4 or 7 columns, an array of records, a data frame, or a dictionary of columns, which may have `position` and `velocity`."""
    if hasattr(particles, "columns") and all(isinstance(name, str) for name in particles.columns):
        particles = {name: particles[name] for name in particles.select_dtypes("number").columns}
    elif getattr(getattr(particles, "dtype", None), "names", None):
        particles = {name: particles[name] for name in particles.dtype.names}
    numpy.save(path, _records(particles) if isinstance(particles, Mapping) else _numbers("start.particles", particles))


def write_metric(path: Path, metric: Any) -> None:
    """Takes a dictionary of the arrays gxx … kzz."""
    if not isinstance(metric, Mapping):
        raise TypeError(f"start.metric: needs a path, or a dictionary of the arrays gxx … kzz, and this is a {type(metric).__name__}")
    arrays: dict[str, Any] = {str(name): numpy.ascontiguousarray(_numbers(f"start.metric.{name}", each)) for name, each in metric.items()}
    numpy.savez(path, **arrays)


def keep(path: Path, out: Path | None) -> Path:
    """Moves a file beside a result's folder, if the folder will only record it. Its name has its hash, so the same arrays have the same path."""
    if out is None or path.stat().st_size <= _COPIED_BYTES:
        return path
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while piece := file.read(1 << 20):
            digest.update(piece)
    out.parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.move(path, out.with_name(f"{out.name}-{digest.hexdigest()[:12]}{path.suffix}")))


def _numbers(key: str, values: Any) -> NDArray[numpy.float64]:
    try:
        if numpy.iscomplexobj(values):
            raise TypeError("they are complex")
        return numpy.asarray(values, dtype=numpy.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{key}: needs an array of real numbers: {error}") from error


def _records(table: Mapping[Any, Any]) -> NDArray[Any]:
    columns = {}
    for name, given in table.items():
        values = _numbers(f"start.particles.{name}", given)
        if name in _VECTORS and values.ndim == 2 and values.shape[1] == 3:
            columns.update({_VECTORS[name] + axis: values[:, index] for index, axis in enumerate("xyz")})
        else:
            columns[str(name)] = values
    # One number, such as a mass, does for every particle.
    shapes = {values.shape for values in columns.values()} - {()}
    if len(shapes) != 1 or len(min(shapes)) != 1:
        sizes = ", ".join(f"{name} {values.shape}" for name, values in columns.items())
        raise ValueError(f"start.particles: each column needs one value for each particle, and their shapes are: {sizes}")
    records = numpy.empty(min(shapes), [(name, numpy.float64) for name in columns])
    for name, values in columns.items():
        records[name] = values
    return records


# The keys that may be given as arrays, with the name of the file that those become.
_FILES = {
    "cosmology.spectrum": (Path("spectrum.txt"), write_spectrum),
    "start.particles": (Path("particles.npy"), write_particles),
    "start.metric": (Path("metric.npz"), write_metric),
}


class ScenarioWriter:
    """Writes scenarios and the axes of sweeps. What is given as arrays becomes a file in a folder, or beside `out` if it is large."""

    def __init__(self, folder: Path, out: Path | None = None) -> None:
        self._folder = folder
        self._out = out
        self._written: Counter[str] = Counter()

    def scenario(self, keys: Mapping[str, Any]) -> str:
        """A scenario as JSON. A key whose value is None keeps its default."""
        given = {key.removesuffix("_"): value for key, value in keys.items() if value is not None}
        return json.dumps(self._plain(given or {"model": "regular"}, ""), ensure_ascii=False)

    def axis(self, key: str, values: str | Iterable[Any]) -> str:
        """The argument of `--over`."""
        key = key.removesuffix("_")
        if isinstance(values, (str, os.PathLike)):
            return f"{key}={os.fspath(values)}"
        plain = [self._plain(each, key) for each in values]
        return f"{key}=" + ",".join(each if isinstance(each, str) else json.dumps(each, ensure_ascii=False) for each in plain)

    def _plain(self, value: Any, key: str) -> Any:
        """The value of a dotted key, in the types that JSON has."""
        if value is None or isinstance(value, (str, int, float)):
            return value
        if isinstance(value, (os.PathLike, bytes)):
            return os.fsdecode(value)
        if key in _FILES:
            return self._file(key, value)
        if isinstance(value, Mapping):
            return {name: self._plain(each, f"{key}.{name}".lstrip(".")) for name, each in value.items()}
        if isinstance(value, numpy.floating):
            return float(value)
        if hasattr(value, "tolist"):
            return self._plain(value.tolist(), key)
        if hasattr(value, "to_numpy"):
            return self._plain(value.to_numpy(), key)
        if isinstance(value, Iterable):
            return [self._plain(each, f"{key}.{index}") for index, each in enumerate(value)]
        raise TypeError(f"{key}: a scenario takes numbers, text, paths, lists and dictionaries, and this is a {type(value).__name__}")

    def _file(self, key: str, arrays: Any) -> str:
        name, write = _FILES[key]
        self._written[key] += 1
        path = self._folder / (name if self._written[key] == 1 else name.with_stem(f"{name.stem}-{self._written[key]}"))
        write(path, arrays)
        return str(keep(path, self._out) if key.startswith("start") else path)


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


__all__ = ["Convergence", "Ensemble", "Geometry", "NotInstalledError", "Particles", "ReggeError", "Run", "converge", "ensemble", "load", "run", "sweep"]
__version__ = "1.2.0"
