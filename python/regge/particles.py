"""Reads particles from a run's slices.h5."""
from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy
from numpy.typing import NDArray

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
