"""A cosmological box from Python, and what yt makes of its Gadget snapshots."""
import gc
import os
import pickle
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import h5py
import numpy as np
import pandas
import yt
from astropy import units

import regge

K = np.geomspace(1e-4, 50, 200)
POWER = 2e6 * K / (1 + (K / 0.025) ** 2) ** 1.6
COSMOLOGY = {"size": 300, "h": 0.7, "start_redshift": 9, "redshifts": range(4, 2, -1), "amplitudes": "fixed"}
# This is 3H₀²/8πG, in M☉/h for each (Mpc/h)³.
CRITICAL_DENSITY = 2.77536627e11


def solve(out=None, **cosmology):
    return regge.run(model="evolved", lattice={"box": np.int64(4)}, cosmology=COSMOLOGY | cosmology, out=out)


class Cosmology(unittest.TestCase):
    def test_many_particles_have_halos_and_converge(self):
        box = {"size": 150, "particles": 16, "sigma_8": 8, "start_redshift": 19, "redshifts": [3]}
        result = regge.run(model="evolved", lattice={"box": 4}, cosmology=box)
        self.assertEqual(len(result.halos), result.summary["cosmology"]["halos"])
        self.assertTrue(result.halos.members.is_monotonic_decreasing and result.halos.members.min() >= 20)
        self.assertIsNone(solve().halos)
        study = regge.converge(particles=[8, 12, 16], model="evolved", lattice={"box": 4}, cosmology=box | {"redshifts": [18]})
        self.assertEqual(study.summary["particles"], [8, 12, 16])

    @classmethod
    def setUpClass(cls):
        yt.set_log_level("error")
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.box = solve(cls.folder / "my box", omega_m=0.3, spectrum=(K, POWER))

    def test_yt_reads_the_snapshots_with_and_without_lambda(self):
        for matter, result in (0.3, self.box), (1, solve(self.folder / "flat", omega_m=1, start_redshift=5)):
            subprocess.run([*shlex.split(os.environ["REGGE"]), "export", result.folder, "--format", "gadget"], check=True, capture_output=True)
            snapshots = sorted(Path(f"{result.folder}-gadget").glob("*.hdf5"))
            self.assertEqual([f"snapshot_00{row}.hdf5" for row in range(3)], [path.name for path in snapshots])
            snapshot = yt.load(snapshots[1])
            data, own = snapshot.all_data(), result.particles(z=4)
            order = np.argsort(data["PartType1", "particle_index"].d)
            mass, position, velocity = (
                data["PartType1", f"particle_{name}"].to(unit).d[order] for name, unit in (("mass", "Msun/h"), ("position", "Mpccm/h"), ("velocity", "km/s")))
            self.assertEqual((1, 4, matter), (snapshot.cosmological_simulation, snapshot.current_redshift, snapshot.omega_matter))
            np.testing.assert_allclose(snapshot.domain_width.to("Mpc").d, 300 / 0.7 / 5, rtol=1e-6)
            np.testing.assert_allclose(mass.sum(), matter * CRITICAL_DENSITY * 300**3, rtol=1e-5)
            np.testing.assert_allclose(np.average((velocity**2).sum(axis=1), weights=mass) ** 0.5, result.trajectory["speed"][1] * 299792.458, rtol=1e-9)
            for theirs, ours in (mass, own.mass), (position, own.position), (velocity, own.velocity):
                np.testing.assert_allclose(theirs, ours, rtol=1e-5)

    def test_a_spectrum_of_two_arrays_is_kept_exactly_and_sets_the_power(self):
        np.testing.assert_array_equal(np.loadtxt(self.box.folder / "spectrum.txt", unpack=True), [K, POWER])
        self.assertEqual([9, 4, 3], self.box.power["z"].unique().tolist())
        # This run is not kept, and its spectrum is a table of four times the power.
        stronger = solve(omega_m=0.3, spectrum=pandas.DataFrame({"k": K, "P": 4 * POWER}), redshifts=np.array([8.5]))
        np.testing.assert_allclose(stronger.power["linear"][:2], 4 * self.box.power["linear"][:2], rtol=1e-12)

        self.assertIsNone(stronger.folder)
        position, copy, scratch = stronger.particles().position, pickle.dumps(stronger), stronger._files.path
        self.assertEqual((768, 3), position.shape)
        del stronger
        gc.collect()
        self.assertFalse(scratch.parent.exists())
        np.testing.assert_array_equal(position, pickle.loads(copy).particles(-1).position)

    def test_the_names_and_units_of_a_spectrum_are_heeded(self):
        for spectrum in (
            pandas.DataFrame({"k [1/Mpc]": K, "P": POWER}), pandas.DataFrame([K, POWER], index=["k", "P [Mpc^3]"]), {"k (Mpc⁻¹)": K, "P": POWER},
            pandas.Series(POWER, pandas.Index(K, name="k [1/Mpc]")), (pandas.Series(K, name="k [1/Mpc]"), POWER), (K / units.Mpc, POWER),
        ):
            self.assertRaisesRegex(regge.ReggeError, "names other units", solve, spectrum=spectrum)
        self.assertRaisesRegex(regge.ReggeError, "non-linear", solve, spectrum=pandas.DataFrame({"k": K, "P_nl": POWER}))
        table = pandas.DataFrame({"P_nl": 2 * POWER, "P_lin [(Mpc/h)³]": POWER, "k [h/Mpc]": K})
        np.testing.assert_array_equal(self.box.power["linear"][:2], solve(omega_m=0.3, spectrum=table, redshifts=[8.5]).power["linear"][:2])

    def test_todays_spectrum_is_taken_from_what_camb_returns(self):
        for redshifts, powers in ([1, 0], [POWER / 3, POWER]), ([0], [POWER]):
            found = solve(omega_m=0.3, spectrum=(K, redshifts, np.array(powers)), redshifts=[8.5])
            np.testing.assert_array_equal(self.box.power["linear"][:2], found.power["linear"][:2])
        self.assertRaisesRegex(ValueError, r"for z = \[0.5\]", solve, spectrum=(K, [0.5], POWER[None]))
        self.assertRaisesRegex(ValueError, "a row for each z", solve, spectrum=(K, [0, 1], np.column_stack([POWER, POWER])))

    def test_slices_that_have_been_compressed_are_exported_alike(self):
        folder = shutil.copytree(self.box.folder, self.folder / "packed")
        with h5py.File(self.box.folder / "slices.h5") as plain, h5py.File(folder / "slices.h5", "w") as packed:
            for name, dataset in plain.items():
                packed.create_dataset(name, data=dataset, compression="gzip")
        for run, out in (self.box.folder, "a"), (folder, "b"):
            subprocess.run([*shlex.split(os.environ["REGGE"]), "export", run, "--out", self.folder / out], check=True, capture_output=True)
        for name in "slice-0002.vtu", "particles-0002.vtu":
            self.assertEqual((self.folder / "a" / name).read_bytes(), (self.folder / "b" / name).read_bytes())

    def test_a_row_that_is_not_there_is_refused(self):
        self.assertRaisesRegex(ValueError, r"no row at z = 2; the rows are at \[9", self.box.particles, z=2)
        self.assertRaisesRegex(IndexError, "this run has 3", self.box.particles, 3)
        self.assertRaisesRegex(ValueError, "not both", self.box.particles, 0, z=9)

    def test_a_missing_h5py_is_explained(self):
        with mock.patch.dict("sys.modules", h5py=None):
            self.assertRaisesRegex(ImportError, "pip install h5py", self.box.particles)

    def test_a_kept_run_is_loaded_with_the_tables_and_maps_that_it_has(self):
        folder = shutil.copytree(self.box.folder, self.folder / "copy")
        (folder / "departure.csv").write_text("z,volume\n9,0.25\n")
        for name in "sky-10.fits", "sky-0.5.fits", "sky-2.fits", "sky-smoothed.fits":
            (folder / name).touch()
        loaded = regge.load(folder)
        self.assertEqual([(z, folder / f"sky-{z}.fits") for z in (0.5, 2, 10)], list(loaded.sky.items()))
        self.assertEqual([0.25], loaded.departure["volume"].tolist())
        pandas.testing.assert_frame_equal(self.box.power, loaded.power)
        (folder / "summary.json").write_text("{}")
        self.assertRaisesRegex(ValueError, "no longer holds", loaded.particles)
        self.assertRaisesRegex(FileNotFoundError, "not the folder of a run", regge.load, self.folder)
