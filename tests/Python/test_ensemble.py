"""Ensembles, and sweeps that keep their runs."""
import tempfile
import unittest
import warnings
from pathlib import Path

import regge


class EnsembleTests(unittest.TestCase):
    def test_the_mean_is_that_of_the_seeds(self):
        cosmology = {"size": 1000, "particles": 8, "start_redshift": 9, "redshifts": [8]}
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            out = Path(folder, "seeds")
            seeds = regge.ensemble(2, model="evolved", lattice={"box": 4}, cosmology=cosmology, out=out)
            each = [regge.load(out / run).power["power"].iloc[-1] for run in seeds.runs["run"]]
        self.assertAlmostEqual(seeds.power["power"].iloc[-1] / sum(each), 0.5)
        self.assertAlmostEqual(seeds.power["power_error"].iloc[-1] / abs(each[0] - each[1]), 0.5)

    def test_a_sweep_keeps_its_runs(self):
        with tempfile.TemporaryDirectory() as folder:
            table = regge.sweep({"lambda": [0, 1]}, keep_runs=True, out=Path(folder, "sweep"))
            self.assertEqual(len(regge.load(Path(folder, "sweep", table["run"][1])).trajectory), 401)
