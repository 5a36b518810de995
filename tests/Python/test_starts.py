"""Starts from arrays, and from the HDF5 that h5py writes."""
import os
import shlex
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import h5py
import numpy as np
import pandas

import regge

GRID = (np.indices((8, 8, 8)).reshape(3, -1).T + 0.3) / 8
PLACES = GRID + np.random.default_rng(1).normal(scale=0.002, size=GRID.shape)
SPEEDS = 1e-4 * np.sin(2 * np.pi * GRID[:, ::-1])
NUMBERS = np.uint64(2**63) + np.random.default_rng(1).permutation(512).astype(np.uint64)
MASS = 27.7537 * 0.3 * 100**3 / 512
BOX = {"model": "evolved", "lattice": {"box": 4}, "max_time": 0.1, "samples": 2}


class Starts(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(warnings.catch_warnings(action="ignore"))

    def gadget(self, order="<", file=None, gadget4=False, **storage):
        """Gadget-4 has no h in these units. The others are as monofonIC writes them, with scalars as arrays."""
        path, h = self.folder / "ics.hdf5", 0.7 if gadget4 else 1
        header = {"NumPart_ThisFile": [0, 512], "NumPart_Total": [0, 512], "MassTable": [0, MASS / h], "Time": 0.04, "BoxSize": 100 / h}
        rest = {"Omega0": 0.3, "OmegaLambda": 0.7, "HubbleParam": 0.7 / h}
        if gadget4:
            rest |= {"Hubble": 70.0, "UnitLength_in_cm": 3.085678e24, "UnitMass_in_g": 1.989e43, "UnitVelocity_in_cm_per_s": 1e5}
        with h5py.File(path, "w", **file or {}) as out:
            for group, values in (("Header", header), ("Parameters" if gadget4 else "Header", rest)):
                for name, value in values.items():
                    value = np.asarray(value) if gadget4 else np.atleast_1d(value)
                    out.require_group(group).attrs[name] = value.astype(value.dtype.newbyteorder(order))
            for name, values in (("Coordinates", PLACES * 100 / h), ("Velocities", SPEEDS * 299792.458 * 5), ("ParticleIDs", NUMBERS)):
                out.create_dataset(f"PartType1/{name}", data=values.astype(values.dtype.newbyteorder(order)), **storage if values.ndim == 2 else {})
        return path

    def solve(self, path, **more):
        return regge.run(model="evolved", lattice={"box": 4}, cosmology={"initial_conditions": path, "redshifts": [23.5]}, **more)

    def test_every_kind_of_hdf5_gives_the_same_particles(self):
        kinds = [
            {"gadget4": True}, {"order": ">", "file": {"libver": "latest", "userblock_size": 512}},
            {"order": ">", "chunks": (100, 2), "compression": "gzip", "shuffle": True}, {"chunks": (100, 1), "fletcher32": True}]
        for kind in kinds:
            with self.subTest(**kind):
                first, order = self.solve(self.gadget(**kind)).particles(0), np.argsort(NUMBERS)
                np.testing.assert_array_equal(first.id, NUMBERS[order])
                np.testing.assert_allclose(first.position, PLACES[order] * 100, atol=1e-3)
                np.testing.assert_allclose(first.velocity, SPEEDS[order] * 299792.458, atol=0.5)
                np.testing.assert_allclose(first.mass, MASS * 1e10, rtol=1e-4)

    def test_a_file_cannot_lead_to_another(self):
        other = self.gadget().rename(self.folder / "other.hdf5")
        layout = h5py.VirtualLayout((512, 3), "f8")
        layout[:] = h5py.VirtualSource(str(other), "PartType1/Velocities", (512, 3))
        ways = [
            lambda group: group.__setitem__("Velocities", h5py.ExternalLink(str(other), "PartType1/Velocities")),
            lambda group: group.create_virtual_dataset("Velocities", layout),
            lambda group: group.create_dataset("Velocities", (512, 3), "f4", external=[(str(other), 0, 6144)])]
        for way in ways:
            with h5py.File(path := self.gadget(file={"libver": "latest"}), "a") as file:
                del file["PartType1/Velocities"]
                way(file["PartType1"])
            self.assertRaisesRegex(regge.ReggeError, "another file", self.solve, path)

    def test_what_cannot_be_read_rightly_is_refused(self):
        os.truncate(path := self.gadget(), 20000)
        self.assertRaisesRegex(regge.ReggeError, "cut short", self.solve, path)
        self.assertRaisesRegex(regge.ReggeError, "maxshape", self.solve, self.gadget(file={"libver": "latest"}, chunks=(100, 1), maxshape=(600, 5)))
        with h5py.File(path := self.gadget(), "a") as file:
            file.create_group("Units").attrs["Unit length in cgs (U_L)"] = 3.08e24
        self.assertRaisesRegex(regge.ReggeError, "SWIFT", self.solve, path)

    def test_the_tutorial_compares_two_snapshots(self):
        self.solve(path := self.gadget(), out=self.folder / "run")
        subprocess.run([*shlex.split(os.environ["REGGE"]), "export", "run", "--format", "gadget"], cwd=self.folder, check=True, capture_output=True)
        with h5py.File(path, "a") as file:
            file["Header"].attrs.update(Redshift=24, NumFilesPerSnapshot=1)
        script = Path(__file__).parents[2] / "examples/python/compare_power.py"
        said = subprocess.check_output([sys.executable, script, "run-gadget/snapshot_000.hdf5", path, "power.png"], cwd=self.folder, text=True)
        self.assertTrue(0 < float(said.split()[-1].rstrip("%.")) < 1, said)

    def test_particles_are_taken_as_arrays(self):
        table = np.c_[PLACES, SPEEDS, np.full(512, 2e-5)]
        frame = pandas.DataFrame(table, columns="x y z vx vy vz mass".split()).iloc[:, ::-1].assign(kind="dust")
        for given in (table, frame, {"position": PLACES, "velocity": SPEEDS, "mass": 2e-5}):
            first = regge.run(start={"particles": given}, hubble=0.3, **BOX).particles(0)
            np.testing.assert_allclose(np.c_[first.position, first.mass], table[:, [0, 1, 2, 6]], rtol=1e-12)
        self.assertRaisesRegex(ValueError, "each column", regge.run, start={"particles": {"x": [0, 1], "y": [0]}}, **BOX)

    def test_a_metric_is_read_from_arrays_and_from_either_file(self):
        wave = 1e-3 * np.cos(2 * np.pi * np.indices((6, 3, 2))[0] / 6)
        metric = {"gyy": 1 + wave, "gzz": np.asfortranarray(1 - wave)}
        np.savez_compressed(self.folder / "wave.npz", **metric)
        with h5py.File(self.folder / "wave.h5", "w") as file:
            file.update(metric)
        expected = regge.run(start={"wave": 1e-3}, **BOX).trajectory
        for given in (metric, self.folder / "wave.npz", self.folder / "wave.h5"):
            np.testing.assert_allclose(regge.run(start={"metric": given}, **BOX).trajectory, expected, atol=1e-9)
        self.assertRaisesRegex(regge.ReggeError, "one shape", regge.run, start={"metric": metric | {"kxx": wave[:2]}}, **BOX)
