"""Times a published regge as a whole process, beside baselines whose answers it must match. Usage: speed.py REGGE NAME"""
import csv
import json
import math
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
REGGE = str(Path(sys.argv[1]).resolve())
BALLS = [{"at": "balls", "centres": 8, "radius": 0.6, "total": 1}]
MODES = [{"k": k, "amplitude": 0.1, "phase": phase} for k, phase in (([1, 0, 0], 0.3), ([0, 1, 1], 1.1), ([1, -2, 1], 2.3))]
UNEVEN = [
    {"at": "balls", "radius": 0.5 + 0.05 * i, "total": 0.09 + 0.01 * i, "centres": [[math.sin((1 + 7 * i) * k * k) for k in range(1, 5)]]}
    for i in range(8)
]


def measure(command, repeats=3, code=0, **environment):
    """The median seconds, the largest memory in MiB, and the last standard error. The folder `out` is removed first."""
    seconds, memory = [], 0
    for _ in range(repeats):
        shutil.rmtree("out", ignore_errors=True)
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env=os.environ | environment)
        log = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds.append(time.perf_counter() - began)
        memory = max(memory, usage.ru_maxrss / 1024)
        assert os.waitstatus_to_exitcode(status) == code, log
    return statistics.median(seconds), memory, log


def general(**keys):
    Path("in.json").write_text(json.dumps({"model": "general", "lattice": "600-cell", "masses": BALLS, "until": "time-symmetry", **keys}))
    return measure([REGGE, "run", "in.json", "--out", "out"])


def compile_baseline(name):
    subprocess.run(["g++", "-O3", "-march=native", "-std=c++17", HERE / f"baselines/{name}.cpp", "-o", "baseline"], check=True)


def evolve(steps, step, repeats=3, **keys):
    Path("in.json").write_text(json.dumps({"model": "evolved", "step": step, "max_time": steps * step, "samples": 2, **keys}))
    return measure([REGGE, "run", "in.json", "--out", "out"], repeats)


def in_box(cubes):
    return {"step": 0.6 / cubes, "lattice": {"box": cubes}, "masses": [{"at": "dust", "total": 1, "modes": MODES}]}


def tents():
    import h5py
    import numpy

    compile_baseline("tents")
    steps, keys = 48, in_box(16)
    ours, memory, _ = evolve(steps, repeats=5, **keys)
    with h5py.File("out/slices.h5") as slices:
        first = {name: slices[name][:] for name in ("cells", "edges", "vertex_class")}
        first |= {"squared": slices["length"][0] ** 2, "momenta": slices["momentum"][0]}
        last = slices["length"][1] ** 2
    for name, array in first.items():
        array.tofile(name)
    theirs = float(subprocess.check_output(["./baseline", *first, "1", str(keys["step"]), str(steps)]))
    numpy.testing.assert_allclose(numpy.fromfile("after"), last, rtol=1e-8)
    print(f"{2 * 16**3 * (steps + 1)} moves: {ours:.2f} s and {memory:.0f} MiB; C++ {theirs:.1f} s; {theirs / ours:.1f} times as fast")


def particles():
    import h5py
    import numpy

    compile_baseline("particles")
    steps, step, total = 48, 0.28 * 0.05 / 16, 3 / (8 * math.pi) * 0.05**3
    masses = [{"at": "dust", "total": total, "modes": [mode | {"amplitude": 0.25} for mode in MODES]}]
    ours, memory, _ = evolve(steps, step, 5, matter="particles", lattice={"box": 16}, masses=masses)
    with h5py.File("out/slices.h5") as slices:
        first = {name: slices[name][:] for name in ("cells", "edges", "vertex_class")}
        first |= {"squared": slices["length"][0] ** 2, "momenta": slices["momentum"][0], "lapse": slices["lapse"][1], "masses": slices["particle_mass"][:]}
        last = slices["length"][1] ** 2

    # The particles start with the first half of the slab's tide.
    squared = dict(zip(map(frozenset, first["edges"].tolist()), first["squared"]))
    offsets = [[-sum(squared.get(frozenset((u, v)), 0) for v in cell) / 8 for u in cell] for cell in first["cells"].tolist()]
    density = total / json.loads(Path("out/summary.json").read_text())["start"]["volume"]
    first["velocities"] = numpy.array(offsets) * steps * step / 2 * -4 * math.pi * density / 3
    for name, array in first.items():
        array.tofile(name)
    theirs = float(subprocess.check_output(["./baseline", *first, "1", str(step), str(steps)]))
    numpy.testing.assert_allclose(numpy.fromfile("after"), last, rtol=1e-8)
    print(f"{2 * 16**3 * (steps + 1)} moves with particles: {ours:.2f} s and {memory:.0f} MiB; C++ {theirs:.1f} s; {theirs / ours:.1f} times as fast")


def cosmos():
    """Boxes of 1000 Mpc/h. The largest makes only its first steps, for its memory."""
    def grow(cubes, redshifts=None, **keys):
        cosmology = {"size": 1000} | ({"redshifts": redshifts} if redshifts else {})
        Path("in.json").write_text(json.dumps({"model": "evolved", "lattice": {"box": cubes}, "cosmology": cosmology, **keys}))
        seconds, memory, _ = measure([REGGE, "run", "in.json", "--out", "out"], 1)
        steps = json.loads(Path("out/summary.json").read_text())["steps"]
        print(f"{cubes}³ {keys or ''}: {steps} steps, {seconds:.0f} s, {memory:.0f} MiB, {5e5 * seconds / steps / cubes**3:.2f} µs a vertex and step")

    grow(16)
    grow(16, observer={})
    grow(32)
    grow(64, [98, 97, 96, 95, 94, 93, 92])


def with_halos(side, *launcher, threads=None, **keys):
    """Runs side³ particles on 8³ cubes, 3.125 Mpc/h apart. Returns the seconds, the MiB, the log and the steps."""
    cosmology = {"size": 3.125 * side, "particles": side, "amplitudes": "fixed", "redshifts": [1, 0]} | keys
    Path("in.json").write_text(json.dumps({"model": "evolved", "lattice": {"box": 8}, "cosmology": cosmology}))
    environment = {"DOTNET_PROCESSOR_COUNT": str(threads)} if threads else {}
    result = measure([*launcher, REGGE, "run", "in.json", "--out", "out", "--verbose"], 1, **environment)
    return *result, json.loads(Path("out/summary.json").read_text())["steps"]


def halos():
    """Boxes to today on one thread and on two, and a large one on two."""
    for side in 32, 64:
        pairs = [(with_halos(side, threads=1), with_halos(side, threads=2)) for _ in range(3)]
        seconds, memory, _, steps = sorted(two for _, two in pairs)[1]
        gains = ", ".join(f"{one[0] / two[0]:.2f}" for one, two in pairs)
        print(f"{side}³, {steps} steps: {seconds:.1f} s and {memory:.0f} MiB on two threads, which in three pairs are {gains} times as fast as one")
    seconds, memory, _, steps = with_halos(128, redshifts=[5, 3, 2, 1, 0.5, 0.2, 0])
    print(f"128³ with eight rows, {steps} steps: {seconds:.0f} s and {memory:.0f} MiB")


def shared_halos():
    """What each of one, two and four processes holds and sends, in the first slabs of a box with halos. It needs MPICH."""
    for count in 1, 2, 4:
        launcher = ["mpiexec.mpich", "-n", str(count)] if count > 1 else []
        seconds, memory, log, steps = with_halos(128, *launcher, redshifts=[15])
        used = re.findall(r"has used (\d+) MiB, and has sent \d+ messages, of (\d+) bytes", log) or [(f"{memory:.0f}", 0)]
        print(f"{count}: {steps} steps in {seconds:.0f} s; " + "; ".join(f"{own} MiB and {int(sent) / 1e6:.0f} MB sent" for own, sent in used))


def processes():
    """Two processes of one thread beside one of two, what they send, and the memory of three. It needs MPICH."""
    def run(count, cubes, redshifts, repeats=1):
        Path("in.json").write_text(json.dumps({"model": "evolved", "lattice": {"box": cubes}, "cosmology": {"size": 1000, "redshifts": redshifts}}))
        launcher = ["mpiexec.mpich", "-n", str(count)] if count > 1 else []
        return measure([*launcher, REGGE, "run", "in.json", "--out", "out", "--verbose"], repeats)

    for cubes, redshifts in (16, [0]), (32, [10]):
        pairs = [(run(1, cubes, redshifts), run(2, cubes, redshifts)) for _ in range(3)]
        one, two = (statistics.median(pair[k][0] for pair in pairs) for k in (0, 1))
        steps = json.loads(Path("out/summary.json").read_text())["steps"]
        messages, size = map(int, re.search(r"sent (\d+) messages, of (\d+) bytes", pairs[0][1][2]).groups())
        print(f"{cubes}³, {steps} steps: one process {one:.1f} s, two {two:.1f} s, {two / one:.2f} of that; "
              f"a step sends {messages / steps:.0f} messages, and {size / steps / cubes**2:.0f} bytes for each cube of a plane")
    one, three = (run(count, 48, [97, 95])[1] for count in (1, 3))
    print(f"48³: one process {one:.0f} MiB, the largest of three {three:.0f} MiB, {three / one:.2f} of that")


def moves():
    """What one more move costs, from two runs that differ only in their number of steps."""
    import h5py

    sphere = {"step": 0.001, "subdivide": 8, "hubble": 0.01, "masses": [{"at": "dust", "total": 1}]}
    for name, keys, more, repeats in ("16³", in_box(16), 96, 5), ("64³", in_box(64), 12, 3), ("600-cell, subdivide 8", sphere, 24, 3):
        (short, _, _), (long, memory, _) = evolve(4, repeats=repeats, **keys), evolve(4 + more, repeats=repeats, **keys)
        with h5py.File("out/slices.h5") as slices:
            vertices = len(slices["vertex_class"])
        print(f"{name}: {vertices} vertices, {1e6 * (long - short) / (more * vertices):.2f} µs a move, {memory:.0f} MiB")
    print(f"64³ with 7 rows: {evolve(6, repeats=1, samples=7, **in_box(64))[1]:.0f} MiB")


def sweep():
    points = 50_000
    ours, _, _ = measure([REGGE, "sweep", "--set", "lattice=600-cell", "--over", f"lambda=0:2:{points}", "--out", "out"], 5)
    from baselines import history

    rows = list(csv.DictReader(Path("out/sweep.csv").read_text().splitlines()))[::100]
    history.solve(0)
    began = time.perf_counter()
    answers = [history.solve(float(row["lambda"])) for row in rows]
    theirs = (time.perf_counter() - began) * points / len(rows)
    for row, (largest, end) in zip(rows, answers):
        assert math.isclose(float(row["time_symmetry.l"]), largest, rel_tol=1e-9) and math.isclose(float(row["end.t"]), end, rel_tol=1e-9)
    print(f"sweep of {points}: {ours:.2f} s; SciPy {theirs:.0f} s, scaled from {len(rows)} points; {theirs / ours:.0f} times as fast")


def one_slice():
    import h5py

    compile_baseline("slice")
    for name, masses in ("eight equal balls", BALLS), ("eight unequal balls with no symmetry", UNEVEN):
        ours, memory, _ = general(subdivide=16, masses=masses)
        arrays = ["vertices", "cells", "cell_mass"]
        with h5py.File("out/slices.h5") as slices:
            for array in arrays:
                slices[array][:].tofile(array)
        volume, theirs = map(float, subprocess.check_output(["./baseline", *arrays]).split())
        assert math.isclose(json.loads(Path("out/summary.json").read_text())["start"]["volume"], volume, rel_tol=1e-8)
        print(f"slice of {name}: {ours:.2f} s and {memory:.0f} MiB; C++ {theirs:.1f} s; {theirs / ours:.1f} times as fast")


def rays():
    compile_baseline("rays")
    Path("in.json").write_text(json.dumps({"lattice": "4-3-4", "observer": {"rays": 100_000, "l": 1e6, "lookback": [1.6e8]}}))
    ours, _, _ = measure([REGGE, "run", "in.json", "--out", "out"], 5)
    rows = list(csv.DictReader(Path("out/rays.csv").read_text().splitlines()))
    walls = sum(int(row["walls"]) for row in rows)
    *means, _, theirs = map(float, subprocess.check_output(["./baseline", "1e6", "1.6e8", "100000"]).split())
    for name, mean in zip(("z", "d_thin", "d_wide"), means):
        assert math.isclose(statistics.fmean(float(row[name]) for row in rows), mean, rel_tol=1e-6), name
    print(f"{walls} walls: {ours:.2f} s; C++ {theirs:.2f} s; {theirs / ours:.1f} times as fast")


def growth():
    for f in 4, 8, 12, 16, 24:
        seconds, memory, _ = general(subdivide=f)
        print(f"subdivide {f}: {200 * f * (5 * f * f - 2)} cells, {seconds:.2f} s, {memory:.0f} MiB")


def whole_history():
    runs = general(subdivide=4), general(subdivide=4, until="null-struts", max_hubble=1)
    inner = [float(re.search(r"in ([\d.]+) s", log)[1]) for _, _, log in runs]
    print(f"history {runs[1][0]:.2f} s, slice {runs[0][0]:.2f} s: {runs[1][0] / runs[0][0]:.1f} times; without start-up {inner[1] / inner[0]:.1f}")


def start():
    ours, _, _ = measure([REGGE, "run", "--out", "out"], 11)
    theirs, _, _ = measure([sys.executable, "-c", "import scipy.integrate, matplotlib.pyplot"], 11)
    print(f"default run {ours:.3f} s; Python's imports {theirs:.3f} s; {ours / theirs:.2f} of that")
    print(f"reproduce {measure([REGGE, 'reproduce', '--out', 'out'])[0]:.1f} s")


def reading():
    """Reading at about ten times the size, and the refusal of input that is past a limit."""
    import h5py

    def validate(scenario, code=0):
        Path("read.yaml").write_text(scenario)
        return measure([REGGE, "validate", "read.yaml"], code=code)[0]

    for f in 4, 9:
        general(subdivide=f)
        with h5py.File("out/slices.h5") as slices:
            cells = slices["cells"][:].tolist()
        Path("mesh.txt").write_text("".join("%d %d %d %d\n" % tuple(cell) for cell in cells))
        Path("masses.csv").write_text("".join(f"{i},{1 / (i + 1)}\n" for i in range(len(cells))))
        facets = validate("{model: general, lattice: {file: mesh.txt}}")
        table = validate(f"{{model: general, lattice: 600-cell, subdivide: {f}, masses: [{{file: masses.csv}}]}}")
        listed = validate(f"{{model: general, lattice: 600-cell, subdivide: {f}, masses: [{{mass: 1, only: {list(range(len(cells) // 6))}}}]}}")
        print(f"{len(cells)} cells: facet list {facets:.2f} s, mass table {table:.2f} s, scenario that lists a sixth of them {listed:.2f} s")

    with open("huge", "wb") as huge:
        huge.truncate(1 << 30)
    laughs = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n" for i in range(1, 40))
    beyond = ["#" * 2_000_000, "a: " + "[" * 500_000, laughs, "a: [" + "1," * 400_000 + "]", "samples: 1e9",
              "{model: general, subdivide: 1000}", "{model: general, lattice: {file: huge}}"]
    print(f"slowest refusal past a limit: {max(validate(scenario, 2) for scenario in beyond):.2f} s; an empty scenario takes {validate(''):.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        {
            "halos": halos, "shared": shared_halos, "particles": particles, "cosmos": cosmos, "processes": processes, "tents": tents, "moves": moves,
            "sweep": sweep, "slice": one_slice, "rays": rays, "growth": growth, "history": whole_history, "start": start, "reading": reading,
        }[sys.argv[2]]()
