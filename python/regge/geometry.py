"""Reads a box's potential, curvature and frame dragging from a run's slices.h5."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy
from numpy.typing import NDArray

from .particles import comoving_side, open_slices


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
