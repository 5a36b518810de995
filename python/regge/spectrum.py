"""Writes a spectrum that is given as arrays or as a table. Regge itself checks the numbers, and the names and units that come with them."""
from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy
import pandas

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
