"""Saves a start that is given as arrays, in the form in which Regge reads it."""
from __future__ import annotations

import hashlib
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy
from numpy.typing import NDArray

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
