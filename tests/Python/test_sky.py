"""The sky of a box, as healpy reads it and as its figure shows it. Run by .ci/python."""
import io
import tempfile
import unittest

import cairosvg
import healpy
import numpy as np
from astropy.io import fits
from PIL import Image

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
            self.assertEqual(192 - here.sum(), healpy.mask_bad(values).sum())
        self.assertEqual([0.05, 1], sorted(self.result.sky))
        self.assertLess(here.sum(), 192)

    def test_the_figure_is_the_map_that_healpy_projects(self):
        values = healpy.read_map(self.result.sky[0.05])
        expected = healpy.projector.MollweideProj(xsize=610).projmap(values, lambda *n: healpy.vec2pix(4, *n))[::-1]
        png = cairosvg.svg2png(url=str(self.result.folder / "sky-0.05.svg"))
        green = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))[40:345, 55:665, 1]
        inside = np.isfinite(expected)
        self.assertGreater(np.corrcoef(expected[inside], green[inside])[0, 1], 0.85)
