"""Writes the tables of particles that the scenarios in this folder start from."""
from pathlib import Path

import numpy
from numpy.typing import NDArray

Table = NDArray[numpy.float64]


def even_dust(along: int, mass: float) -> Table:
    """A grid of particles at rest. Its offset keeps them off the walls of the mesh's cells."""
    table = numpy.zeros((along**3, 7))
    table[:, :3] = (numpy.indices((along,) * 3).reshape(3, -1).T + [0, 0.25, 0.5]) / along
    table[:, 6] = mass / along**3
    return table


def critical_mass(hubble: float) -> float:
    """The mass that gives a box a side of 1."""
    return 3 * hubble**2 / (8 * numpy.pi)


def shearing_dust() -> Table:
    table = even_dust(16, critical_mass(0.3))
    table[:, 4] = 1e-3 * numpy.sin(2 * numpy.pi * table[:, 0])
    return table


def two_clusters() -> Table:
    hubble, radius, members, random = 0.03, 0.025, 200, numpy.random.default_rng(1)
    mass = 0.15 * critical_mass(hubble)
    offsets = random.normal(scale=radius, size=(members, 3))
    # A Gaussian ball has the potential energy −m²/(2√π r), and its kinetic energy is to be half as much. It takes no part in the expansion.
    velocities = random.normal(scale=numpy.sqrt(mass / (6 * numpy.sqrt(numpy.pi) * radius)), size=(members, 3)) - hubble * offsets
    offsets, velocities = offsets - offsets.mean(axis=0), velocities - velocities.mean(axis=0)
    clusters = [
        numpy.c_[0.5 + side * (offsets + [0.15, 0, 0]), side * (velocities + [0, 0.001, 0]), numpy.full(members, mass / members)]
        for side in (-1, 1)]
    return numpy.vstack([*clusters, even_dust(8, critical_mass(hubble) - 2 * mass)])


if __name__ == "__main__":
    for name, particles in {"shearing-dust": shearing_dust(), "two-clusters": two_clusters()}.items():
        numpy.savetxt(Path(__file__).with_name(f"{name}.csv"), particles, fmt="%.8g", delimiter=",", header="x,y,z,vx,vy,vz,mass", comments="")
