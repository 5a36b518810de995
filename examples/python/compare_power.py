"""Draws the power spectra of two Gadget HDF5 snapshots, and their ratio. Both are measured alike, so the estimator's own error cancels.

    python3 compare_power.py REGGE.hdf5 OTHER.hdf5 power.png
"""
import itertools
import sys

import h5py
import numpy
from matplotlib import pyplot
from numpy.typing import NDArray

Array = NDArray[numpy.float64]


def read(path: str) -> tuple[Array, Array, float, float]:
    """A snapshot in one file: its positions over the side, its masses, its side and its redshift."""
    with h5py.File(path, "r") as file:
        header, places, masses = file["Header"].attrs, [], []
        if numpy.max(header["NumFilesPerSnapshot"]) > 1:
            raise SystemExit(f"{path} is one of several files; write the snapshot as one")
        for kind, mass in enumerate(header["MassTable"]):
            if f"PartType{kind}/Coordinates" in file:
                places.append(file[f"PartType{kind}/Coordinates"][:])
                masses.append(numpy.full(len(places[-1]), mass) if mass > 0 else file[f"PartType{kind}/Masses"][:])
        side, redshift = (float(numpy.max(header[name])) for name in ("BoxSize", "Redshift"))
        return numpy.concatenate(places) / side, numpy.concatenate(masses), side, redshift


def spectrum(places: Array, masses: Array, along: int) -> tuple[Array, Array]:
    """k and P in a box of side 1, up to the Nyquist frequency of a grid of particles, from clouds in the cells of a grid twice as fine."""
    n = 2 * along
    corner, rest = numpy.divmod(places * n, 1)
    grid = numpy.zeros((n, n, n))
    for step in itertools.product((0, 1), repeat=3):
        numpy.add.at(grid, tuple(((corner.astype(int) + step) % n).T), masses * numpy.where(step, rest, 1 - rest).prod(axis=1))
    waves = numpy.array(numpy.meshgrid(*[numpy.fft.fftfreq(n, 1 / n)] * 3, indexing="ij"))
    power = numpy.abs(numpy.fft.fftn(grid / masses.sum()) / numpy.sinc(waves / n).prod(axis=0) ** 2) ** 2
    length = numpy.linalg.norm(waves, axis=0).ravel()
    modes, k, total = (numpy.bincount(length.round().astype(int), weights)[1:along // 2 + 1] for weights in (None, length, power.ravel()))
    return 2 * numpy.pi * k / modes, total / modes


def main(ours: str, theirs: str, figure: str) -> None:
    (places, masses, side, redshift), (other_places, other_masses, _, other_redshift) = read(ours), read(theirs)
    if abs((1 + redshift) / (1 + other_redshift) - 1) > 1e-3:
        raise SystemExit(f"the snapshots are of different redshifts, {redshift:g} and {other_redshift:g}")
    # Regge's side is in kpc/h.
    along, side = round(len(masses) ** (1 / 3)), side / 1000
    (k, power), (_, other) = spectrum(places, masses, along), spectrum(other_places, other_masses, along)
    drawing, (above, below) = pyplot.subplots(2, sharex=True, height_ratios=(2, 1), layout="constrained")
    above.loglog(k / side, other * side**3, label="the other code")
    above.loglog(k / side, power * side**3, "o", label="Regge")
    above.set(title=f"z = {redshift:g}", ylabel="P in (Mpc/h)³")
    above.legend()
    below.plot(k / side, 100 * (power / other - 1), "o-")
    below.set(xlabel="k (h/Mpc)", ylabel="difference (%)")
    drawing.savefig(figure)
    print(f"The spectra differ by at most {100 * numpy.abs(power / other - 1).max():.2g}%.")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
