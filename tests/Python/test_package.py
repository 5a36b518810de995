"""The Python package: the values that it takes, its commands, and how it runs and stops the program."""
import contextlib
import io
import json
import os
import pickle
import shlex
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas

import regge
from regge.scenario import ScenarioWriter


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Package(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def stand_in(self, code):
        """Puts a Python script in the place of the program, so that no test depends on how long work takes."""
        script = self.folder / "stand in.py"
        script.write_text(f"import os, signal, sys\ndef log(line): print(line, file=sys.stderr, flush=True)\n{code}")
        self.enterContext(mock.patch.dict(os.environ, REGGE=shlex.join([sys.executable, str(script)])))

    def test_ranges_numpy_values_and_paths_become_plain_values(self):
        writer = ScenarioWriter(self.folder)
        keys = {"lambda_": np.longdouble(0.5), "no": None, "a": [{"file": Path("m é.csv"), "k": range(3)}, np.eye(2, dtype=int), pandas.Series([True])]}
        self.assertEqual('{"lambda": 0.5, "a": [{"file": "m é.csv", "k": [0, 1, 2]}, [[1, 0], [0, 1]], [true]]}', writer.scenario(keys))
        self.assertEqual("observer.lookback=[1, 2],[3.5]", writer.axis("observer.lookback", [range(1, 3), np.array([3.5])]))
        self.assertRaisesRegex(TypeError, "masses.0.total: .* is a complex", writer.scenario, {"masses": [{"total": 1j}]})

    def test_a_spectrum_is_taken_in_each_usual_shape(self):
        def rows(spectrum):
            return np.loadtxt(json.loads(ScenarioWriter(self.folder).scenario({"cosmology": {"spectrum": spectrum}}))["cosmology"]["spectrum"]).tolist()

        k, power = np.array([1, 2, 3]), np.array([0.1, 0.2, 1 / 3])
        for spectrum in (k, power), [range(1, 4), list(power)], (k, power[np.newaxis]), np.array([k, power]), np.array([k, power]).T:
            self.assertEqual([[1, 0.1], [2, 0.2], [3, 1 / 3]], rows(spectrum))
        self.assertRaisesRegex(ValueError, r"k has the shape \(3,\), and P has \(2,\)", rows, (k, power[:2]))
        self.assertRaisesRegex(ValueError, "two arrays", rows, k)

    def test_a_sweep_takes_paths(self):
        files = [self.folder / f"{total} $(masses).txt" for total in (1, 2)]
        for total, file in enumerate(files, 1):
            np.savetxt(file, np.full(5, total / 5))
        table = regge.sweep({"masses.0.file": files}, model="general", lattice="5-cell", masses=[{"at": "cells", "file": files[0]}], samples=3)
        self.assertAlmostEqual(8, table["time_symmetry.volume"][1] / table["time_symmetry.volume"][0], 6)

    def test_three_meshes_are_compared(self):
        study = regge.converge(range(4, 9, 2), model="evolved", lattice={"box": 4}, max_time=0.05, samples=2)
        self.assertEqual([4, 6, 8], study.summary["meshes"])
        self.assertEqual(study.summary["columns"]["volume"]["values"][2], study.table.query("column == 'volume'")["fine"].iloc[-1])

    def test_particles_off_a_box_have_weights_and_other_runs_have_none(self):
        result = regge.run(model="evolved", matter="particles", max_time=0.05, samples=2)
        particles = result.particles()
        self.assertEqual((None, None, (600, 4)), (particles.position, result.power, particles.weights.shape))
        self.assertAlmostEqual(1, particles.mass.sum(), 12)
        self.assertRaisesRegex(ValueError, "no redshifts", result.particles, z=0)
        stored = regge.load(Path(__file__).parents[1] / "Regression/Data/release-1.0.0/runs/evolved")
        self.assertRaisesRegex(ValueError, "has no particles", stored.particles)

    def test_progress_is_shown_on_a_terminal_and_otherwise_only_if_asked_for(self):
        self.stand_in("log('Solving: 32%, about 6 s left'); log('Solving: 99%'); log('error: no solution'); sys.exit(3)")
        for stream, progress, shown in [
            (Terminal(), None, f"\rSolving: 32%, about 6 s left\r{'Solving: 99%':28}\r{'':12}\r"), (Terminal(), False, ""),
            (io.StringIO(), None, ""), (io.StringIO(), True, "Solving: 32%, about 6 s left\nSolving: 99%\n"),
        ]:
            with contextlib.redirect_stderr(stream), self.assertRaisesRegex(regge.ReggeError, "^no solution$") as caught:
                regge.run(progress=progress)
            self.assertEqual((3, shown), (pickle.loads(pickle.dumps(caught.exception)).code, stream.getvalue()))

    def test_progress_is_shown_in_a_notebook(self):
        from jupyter_client.manager import run_kernel

        self.stand_in("log('Solving: 32%'); sys.exit(3)")
        messages = []
        with run_kernel(kernel_name="python3") as kernel:
            kernel.execute_interactive("import regge; regge.run()", output_hook=messages.append, timeout=900)
        self.assertIn("\rSolving: 32%", "".join(each["content"]["text"] for each in messages if each["content"].get("name") == "stdout"))

    def test_a_warning_comes_before_long_work_ends_and_names_the_callers_line(self):
        self.stand_in("log('warning: too early'); log('Solving: 1%'); sys.exit(3)")
        with warnings.catch_warnings(record=True) as caught, contextlib.redirect_stderr(Terminal()), self.assertRaises(regge.ReggeError):
            warnings.simplefilter("always")
            regge.run()
        self.assertEqual([("too early", __file__)], [(str(each.message), each.filename) for each in caught])

    def test_an_interrupt_lets_the_program_save_its_work_and_stop(self):
        class Interrupted(Terminal):
            def write(self, text):
                raise KeyboardInterrupt

        saved = self.folder / "saved"
        self.stand_in(
            "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])\nlog('Solving: 1%')\n"
            f"if signal.sigtimedwait([signal.SIGTERM], 900): open({str(saved)!r}, 'w').write(str(os.getpid()))")
        with contextlib.redirect_stderr(Interrupted()):
            self.assertRaises(KeyboardInterrupt, regge.run)
        self.assertRaises(ProcessLookupError, os.kill, int(saved.read_text()), 0)

    def test_the_sky_maps_of_a_run_that_is_not_kept_last_until_python_ends(self):
        script = """if True:
            from regge.folder import TemporaryFolder
            dropped, held = (TemporaryFolder({"sky-1.fits": b"map", "slices.h5": b""}) for _ in range(2))
            path = dropped.sky_maps()[1]
            del dropped
            print(*(each.name for each in path.parent.iterdir()))
        """
        printed = subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(self.folder)}, text=True)
        self.assertEqual(("sky-1.fits\n", []), (printed, list(self.folder.iterdir())))

    def test_a_script_under_a_launcher_makes_runs_of_its_own(self):
        with mock.patch.dict(os.environ, OMPI_COMM_WORLD_SIZE="4", OMPI_COMM_WORLD_RANK="2"):
            self.assertEqual(3, len(regge.run(samples=3).trajectory["t"]))

    def test_a_missing_program_is_explained(self):
        for variable, words in ("", "was not found"), (str(self.folder), "cannot be run"):
            with mock.patch.dict(os.environ, REGGE=variable, PATH=str(self.folder), HOME=str(self.folder)):
                with self.assertRaisesRegex(FileNotFoundError, f"(?s){words}.*dotnet tool install") as caught:
                    regge.run()
                self.assertEqual(127, caught.exception.code)
