"""Runs Regge from Python, and returns its results as pandas tables and NumPy arrays.

It calls the command `regge`, or the one in the variable REGGE.

    result = regge.run(lattice="600-cell", lambda_=1)
    table = regge.sweep({"lambda": "0:2:21", "lattice": ["5-cell", "16-cell"]})
    box = regge.run(model="evolved", cosmology={"size": 500, "spectrum": (k, power)})

Keywords are the keys of a scenario. Python reserves `lambda`, so an underscore at the end of a key is dropped.
"""
from .commands import converge, ensemble, run, sweep
from .errors import NotInstalledError, ReggeError
from .geometry import Geometry
from .particles import Particles
from .results import Convergence, Ensemble, Run, load

__all__ = ["Convergence", "Ensemble", "Geometry", "NotInstalledError", "Particles", "ReggeError", "Run", "converge", "ensemble", "load", "run", "sweep"]
__version__ = "1.2.0"
