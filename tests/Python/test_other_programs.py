"""What other programs make of Regge's files: Python, h5py, VTK's own reader, librsvg and CairoSVG. Run by .ci/python."""
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import cairosvg
import h5py
import numpy as np
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import regge

BOX = {"model": "evolved", "lattice": {"box": [6, 4, 4]}, "max_time": 1, "samples": 3}
WAVY = [{"at": "dust", "total": 1, "modes": [{"k": np.array([1, 0, 0]), "amplitude": np.float32(0.25)}]}]


class OtherPrograms(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def export(self, **keys):
        """The last slice as VTK reads it: each cell's corners, and the density."""
        result = regge.run(out=self.folder / "run", **keys)
        subprocess.run([*shlex.split(os.environ["REGGE"]), "export", result.folder], check=True, capture_output=True)
        listed = ElementTree.parse(self.folder / "run-vtk/slices.pvd").findall(".//DataSet")
        self.assertEqual(list(result.trajectory["t"]), [float(grid.get("timestep")) for grid in listed])
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.folder / "run-vtk" / listed[-1].get("file")))
        reader.Update()
        grid = reader.GetOutput()
        corners = vtk_to_numpy(grid.GetPoints().GetData())[vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)]
        return result, corners, vtk_to_numpy(grid.GetPointData().GetArray("density"))

    def test_a_box_is_exported_whole_with_no_cell_stretched(self):
        result, corners, density = self.export(masses=WAVY, **BOX)
        np.testing.assert_allclose(np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6, np.full(12 * 96, 1 / 6**3 / 12), rtol=1e-4)
        self.assertEqual(result.summary["end"]["density_max"], density.max())

    def test_the_geometry_reaches_python_and_vtk_alike(self):
        cosmology = {"size": 600, "start_redshift": 9, "redshifts": [8]}
        observer = {"count": 2, "nside": 1, "redshifts": [0.05]}
        result, _, _ = self.export(model="evolved", lattice={"box": 4}, cosmology=cosmology, geometry={}, observer=observer)
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.folder / "run-vtk/slice-0001.vtu"))
        reader.Update()
        points, fields = reader.GetOutput().GetPointData(), result.geometry(z=8)
        np.testing.assert_array_equal(vtk_to_numpy(points.GetArray("frame_dragging")), fields.frame_dragging[vtk_to_numpy(points.GetArray("vertex"))])
        np.testing.assert_allclose(fields.potential.std(), result.summary["phi_rms"], rtol=1e-9)
        # The constraint gives ³R = 16πρδ = 6 H₀² Ω_m (1 + z)³ δ.
        np.testing.assert_allclose(np.polyfit(fields.density, fields.curvature, 1)[0], 6 * 0.31 * 9**3 / 2997.92458**2, rtol=0.03)
        self.assertEqual(([0, 1], [0, 1]), (list(result.skies), list(result.observers["observer"])))

    def test_particles_are_exported_beside_the_mesh(self):
        result, _, _ = self.export(matter="particles", masses=WAVY, **BOX)
        reader = vtkXMLUnstructuredGridReader()
        listed = ElementTree.parse(self.folder / "run-vtk/particles.pvd").findall(".//DataSet")
        reader.SetFileName(str(self.folder / "run-vtk" / listed[-1].get("file")))
        reader.Update()
        grid = reader.GetOutput()
        with h5py.File(result.folder / "slices.h5") as slices:
            np.testing.assert_allclose(vtk_to_numpy(grid.GetPoints().GetData()), slices["particle_position"][-1] * [1, 2 / 3, 2 / 3], atol=1e-6)
            np.testing.assert_array_equal(vtk_to_numpy(grid.GetPointData().GetArray("velocity")), slices["particle_velocity"][-1])
        self.assertEqual(12 * 96, grid.GetNumberOfCells())
        self.assertAlmostEqual(1, vtk_to_numpy(grid.GetPointData().GetArray("mass")).sum(), 12)

    def test_a_sphere_is_opened_into_a_ball(self):
        _, corners, density = self.export(model="general", lattice="600-cell", subdivide=3, until="time-symmetry", masses=[{"at": "dust", "total": 1}])
        volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6
        self.assertGreater(volumes.min(), 0)
        self.assertGreater(len(volumes), 0.97 * 25800)
        # The cells fill the ball of radius π, but for a rim less than two edges of 0.21 thick.
        self.assertTrue(np.pi - 0.42 < np.cbrt(volumes.sum() / (4 / 3 * np.pi)) < np.pi)
        np.testing.assert_allclose(density, 1, atol=0.02)

    def test_the_slices_describe_themselves(self):
        with h5py.File(regge.run(out=self.folder / "run", matter="particles", **BOX).folder / "slices.h5") as slices:
            self.assertIn("evolved", str(slices.attrs["model"]))
            for dataset in slices.values():
                self.assertEqual(dataset.ndim, len(str(dataset.attrs["axes"]).split(",")))
                self.assertTrue(dataset.attrs["meaning"])

    def test_converters_clip_no_text_and_agree(self):
        figure = regge.run(out=self.folder / "run", model="perturbed", mass_unit=1e23).folder / "lengths.svg"
        subprocess.run(["rsvg-convert", "-o", self.folder / "a.png", figure], check=True)
        cairosvg.svg2png(url=str(figure), write_to=str(self.folder / "b.png"))
        inks = [np.asarray(Image.open(self.folder / name).convert("L")) < 160 for name in ("a.png", "b.png")]
        for ink in inks:
            self.assertEqual(ink.sum(), ink[3:-3, 3:-3].sum())
        first, second = (np.flatnonzero(ink.any(axis=1))[[0, -1]] for ink in inks)
        np.testing.assert_allclose(first, second, atol=2)

    def test_runs_and_sweeps_come_back_as_tables(self):
        self.assertAlmostEqual(0.682726364770515, regge.run().summary["age"], 12)
        table = regge.sweep({"lattice": ["5-cell", "16-cell"], "lambda_": np.arange(3)})
        self.assertEqual(regge.run(lattice="16-cell", lambda_=2).trajectory["t"].iloc[-1], table["end.t"].iloc[-1])
        self.assertEqual(4 * 40, len(regge.run(observer={"rays": 4}).rays))

    def test_errors_and_warnings_come_through(self):
        self.assertRaisesRegex(regge.ReggeError, "Did you mean 'lambda'", regge.run, lamda=1)
        self.assertWarnsRegex(UserWarning, "region of convergence", regge.run, masses=[{"at": "vertices", "total": 1}])
