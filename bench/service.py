#!/usr/bin/env python3
"""Measures `regge serve`: runs through kills, memory over many runs, and the slider's request.

    dotnet publish src/Regge.Host -c Release -o artifacts/regge
    python3 bench/service.py artifacts/regge/regge

It needs Linux, for /proc, and exits with 1 if a run is lost, doubled or wrong.
"""

import argparse
import collections
import contextlib
import http.client
import json
import pathlib
import random
import re
import subprocess
import sys
import tempfile
import threading
import time


class Host:
    """One process of the host, and a connection to it."""

    def __init__(self, arguments, folder):
        database = ["--database", arguments.database] if arguments.database else []
        with open(folder / "console.log", "a") as log:
            command = [arguments.regge, "serve", "--port", "0", "--data", folder / "data", *database]
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        address = self.process.stdout.readline()
        if not address:
            sys.exit((folder / "console.log").read_text())
        self.connection = http.client.HTTPConnection("127.0.0.1", int(address.rsplit(":", 1)[1]), timeout=60)

    def send(self, method, path, body=None):
        self.connection.request(method, path, body and json.dumps(body).encode(), {"Content-Type": "application/json"})
        response = self.connection.getresponse()
        data = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path}: {response.status} {data}")
        return data

    def json(self, method, path, body=None):
        return json.loads(self.send(method, path, body))

    def count(self, *states):
        return sum(self.json("GET", f"/api/runs?limit=1&state={state}")["total"] for state in states)

    def drain(self):
        while self.count("queued", "running", "queued"):
            time.sleep(0.1)

    def runs(self):
        path = "/api/runs?limit=1000"
        while path:
            page = self.json("GET", path)
            yield from page["items"]
            path = page["next"]

    def resident(self):
        """Resident memory in MB."""
        return int(re.search(r"VmRSS:\s*(\d+)", pathlib.Path(f"/proc/{self.process.pid}/status").read_text())[1]) * 1024 / 1e6

    def close(self):
        self.process.kill()
        self.process.wait()


def scenario(n):
    return {"name": f"run {n}", "lattice": ["5-cell", "16-cell", "600-cell"][n % 3], "lambda": n / 10000}


def kills(arguments, folder):
    """SIGKILL comes at a random moment in each batch's last requests, while earlier runs are solved and stored."""
    chance = random.Random(1)
    accepted, sent, start = {}, 0, time.monotonic()
    for kill in range(1, arguments.kills + 1):
        with contextlib.closing(Host(arguments, folder)) as host:
            goal = arguments.runs * kill // (arguments.kills + 1)
            timer = threading.Timer(chance.uniform(0, 0.1), host.process.kill)
            with contextlib.suppress(OSError, http.client.HTTPException):
                while True:
                    sent += 1
                    accepted[host.json("POST", "/api/runs", scenario(sent))["id"]] = sent
                    if len(accepted) >= goal and timer.ident is None:
                        timer.start()

    with contextlib.closing(Host(arguments, folder)) as host:
        while len(accepted) < arguments.runs:
            sent += 1
            accepted[host.json("POST", "/api/runs", scenario(sent))["id"]] = sent
        host.drain()
        seconds = time.monotonic() - start
        runs = list(host.runs())
        log = (folder / "console.log").read_text()
        lost = len(accepted.keys() - {run["id"] for run in runs if run["state"] == "succeeded" and run["summary"]["name"] == run["name"]})
        repeats = collections.Counter([run["name"] for run in runs] + re.findall(r"(\w+) succeeded", log))
        doubled = sum(count > 1 for count in repeats.values())
        interrupted = set(re.findall(r"(\w+) lost its worker", log))
        compared = interrupted & accepted.keys() | set(chance.sample(sorted(accepted), min(20, len(accepted))))
        wrong = sum(not same_bytes(arguments, folder, host, run, accepted[run]) for run in compared)

    print(f"{len(accepted)} runs accepted through {arguments.kills} kills, in {seconds:.0f} s: {lost} lost, {doubled} doubled")
    print(f"  {len(interrupted)} were being solved at a kill; {len(runs) - len(accepted)} more were stored but killed before their 202")
    print(f"  {len(compared)} compared with `regge run`, those among them: {wrong} differ")
    return lost + doubled + wrong == 0


def same_bytes(arguments, folder, host, run, n):
    out = folder / run
    subprocess.run([arguments.regge, "run", "-", "--out", out], input=json.dumps(scenario(n)).encode(), capture_output=True, check=True)
    names = [file["name"] for file in host.json("GET", f"/api/runs/{run}")["files"]]
    return {name: host.send("GET", f"/api/runs/{run}/files/{name}") for name in names} == {file.name: file.read_bytes() for file in out.iterdir()}


def memory(arguments, host):
    """In one process, since a kill would hide a leak."""
    readings, start = [], time.monotonic()
    for tenth in range(10):
        for n in range(arguments.runs * tenth // 10, arguments.runs * (tenth + 1) // 10):
            host.send("POST", "/api/runs", scenario(n))
        host.drain()
        readings.append(f"{host.resident():.0f}")
    print(f"{arguments.runs} runs in one process, {arguments.runs / (time.monotonic() - start):.0f} a second")
    print(f"  resident MB after each tenth: {' '.join(readings)}")


def slider(host, label):
    """Each slider is dragged over its range, one request at a time, as the page does."""
    drags = {
        "mass": lambda x: {"masses": [{"at": "cells", "total": 0.01 + 5 * x}]},
        "lambda": lambda x: {"lattice": "600-cell", "lambda": 10 * x - 5},
        "place": lambda x: {"masses": [{"at": "point", "distance": 0.6 * x, "total": 1}]},
        "perturbation": lambda x: {"model": "perturbed", "perturbation": 2 * x - 1},
        "perturbation, full order": lambda x: {"model": "perturbed", "order": "full", "perturbation": 2 * x - 1},
        "lambda, general 16-cell": lambda x: {"model": "general", "lattice": "16-cell", "lambda": 4 * x - 2},
        "lambda, general 600-cell": lambda x: {"model": "general", "lattice": "600-cell", "lambda": 4 * x - 2},
    }
    print(f"slider requests {label}, 200 each:")
    for name, body in drags.items():
        times = []
        for step in range(200):
            start = time.perf_counter()
            host.send("POST", "/api/preview", body(step / 199))
            times.append(1000 * (time.perf_counter() - start))
        times.sort()
        print(f"  {name:25} median {times[99]:5.1f} ms, 95th percentile {times[189]:5.1f} ms, slowest {times[-1]:5.1f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("regge", help="a published regge")
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--kills", type=int, default=10)
    parser.add_argument("--database", help="an empty PostgreSQL database, instead of SQLite")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="regge-bench-") as scratch:
        folder = pathlib.Path(scratch)
        sound = kills(arguments, folder)
        with contextlib.closing(Host(arguments, folder)) as host:
            slider(host, "on a host just started")
            memory(arguments, host)
            sweep = host.json("POST", "/api/sweeps", {"scenario": {"model": "perturbed", "order": "full"}, "over": ["perturbation=0:1:1000000"]})
            slider(host, "while a sweep fills every core")
            print(f"  the sweep was {host.json('POST', '/api/sweeps/' + sweep['id'] + '/cancel')['state']} before its end")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
