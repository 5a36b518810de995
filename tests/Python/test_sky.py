"""The sky of a box, as healpy reads it and as its figure shows it. Run by .ci/python."""
import io
import subprocess
import tempfile
import unittest
from xml.etree import ElementTree

import cairosvg
import healpy
import numpy as np
from astropy.io import fits
from PIL import Image, ImageFilter

import regge


class Sky(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        # The smooth universe starts just before z = 1, so some rays reach the first slice without that redshift.
        cls.result = regge.run(
            out=cls.enterClassContext(tempfile.TemporaryDirectory()) + "/run", model="evolved", lattice={"box": 4},
            cosmology={"size": 600, "start_redshift": 1.001, "sigma_8": 0.4, "redshifts": [0]}, observer={"nside": 4, "redshifts": [0.05, 1]})

    def test_healpy_finds_each_ray_in_its_own_pixel(self):
        rays = self.result.rays
        for z, path in self.result.sky.items():
            with fits.open(path) as file:
                file.verify("exception")
            values, header = healpy.read_map(path, h=True)
            here, header = np.asarray(rays["z"]) == z, dict(header)
            directions = np.array([rays[name] for name in ("dx", "dy", "dz")])[:, here]
            pixels = healpy.vec2pix(4, *directions)
            self.assertEqual(("RING", 4, z), (header["ORDERING"], header["NSIDE"], header["REDSHIFT"]))
            np.testing.assert_array_equal(pixels, np.asarray(rays["ray"])[here])
            np.testing.assert_allclose(directions, healpy.pix2vec(4, pixels), atol=1e-14)
            np.testing.assert_allclose(values[pixels], np.asarray(rays["d_wide"])[here] / header["DSMOOTH"] - 1, atol=1e-14)
            np.testing.assert_allclose(header["DUNIT"], 600 / 2.001, rtol=1e-12)
            np.testing.assert_allclose(header["DA_MPCH"] * (1 + values[pixels]) * (1 + z) ** 2, np.asarray(rays["d_luminosity"])[here], rtol=1e-12)
            self.assertRegex(fits.getheader(path, 1).comments["DSMOOTH"], r"^\[299\.85\d* Mpc/h\]")
            self.assertEqual(192 - here.sum(), healpy.mask_bad(values).sum())
        self.assertEqual([0.05, 1], sorted(self.result.sky))
        self.assertLess(here.sum(), 192)

    def test_the_figure_is_the_map_that_healpy_projects(self):
        values = healpy.read_map(self.result.sky[0.05])
        expected = healpy.projector.MollweideProj(xsize=610).projmap(values, lambda *n: healpy.vec2pix(4, *n))[::-1]
        png = cairosvg.svg2png(url=str(self.result.folder / "sky-0.05.svg"))
        # The median takes out the grid and its labels.
        colours = np.asarray(Image.open(io.BytesIO(png)).convert("RGB").filter(ImageFilter.MedianFilter(5)), dtype=int)
        inside = np.isfinite(expected)
        scale, pixels = colours[359, 57:663:5], colours[40:345, 55:665][inside]
        shown = np.linspace(-1, 1, len(scale))[((pixels[:, None] - scale) ** 2).sum(axis=2).argmin(axis=1)]
        self.assertGreater(np.corrcoef(expected[inside], shown)[0, 1], 0.85)
        self.assertGreater(np.mean(np.sign(expected[inside]) == np.sign(pixels[:, 0] - pixels[:, 2])), 0.8)

    def test_a_map_has_its_coordinates_and_no_colour_outside_its_rim(self):
        path = self.result.folder / "sky-0.05.svg"
        places = {text.text: (float(text.get("x")), float(text.get("y"))) for text in ElementTree.parse(path).findall(".//{*}text")}
        self.assertEqual(["120°", "60°", "0°", "300°", "240°"], sorted(["0°", "60°", "120°", "240°", "300°"], key=places.get))
        self.assertLess(places["30°"][1], places["−30°"][1])
        png = subprocess.run(["rsvg-convert", "-z", "1.5", path], check=True, capture_output=True).stdout
        colours = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)[:524]
        y, x = np.indices(colours.shape[:2]) / 1.5
        outside = np.hypot((x - 360) / 305, (y - 192.5) / 152.5) > 1.02
        self.assertEqual(0, np.ptp(colours[outside], axis=1).max())
