"""The 600-cell of mass 1 with SciPy: find the largest slice, then integrate the motion until the struts turn null."""
import math

from scipy.integrate import solve_ivp
from scipy.optimize import brentq

EDGES, VOLUME, TANGENT = 720, 600 / math.sqrt(72), math.sqrt(0.5)


def curvature(w):
    """A(w) = N₁ δ / q and dA/dw, in the constraint A l = 8πM + Λ N₃V l³."""
    q = math.sqrt(1 - w / 8)
    deficit = 2 * math.pi - 10 * math.atan(TANGENT * q)
    deficit_by_q = -10 * TANGENT / (1 + (TANGENT * q) ** 2)
    return EDGES * deficit / q, -EDGES * (deficit_by_q * q - deficit) / (16 * q**3)


def solve(cosmological):
    """The largest edge length, and the time from there to null struts."""
    at_rest = curvature(0)[0]
    largest = brentq(lambda l: at_rest * l - 8 * math.pi - cosmological * VOLUME * l**3, 0.2, 0.38, xtol=1e-15)

    def motion(_, state):
        length, rate = state
        a, a_by_w = curvature(rate * rate)
        return rate, (3 * cosmological * VOLUME * length * length - a) / (2 * a_by_w * length)

    def struts(_, state):
        return 3 * state[1] ** 2 - 8

    struts.terminal = True
    path = solve_ivp(motion, (0, 50), (largest, 0), method="DOP853", events=struts, rtol=1e-12, atol=1e-14)
    return largest, path.t[-1]
