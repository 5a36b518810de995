"""Turns Python's values into the text of a scenario."""
from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy

from .spectrum import write_spectrum
from .starts import keep, write_metric, write_particles

# The keys that may be given as arrays, with the name of the file that those become.
_FILES = {
    "cosmology.spectrum": (Path("spectrum.txt"), write_spectrum),
    "start.particles": (Path("particles.npy"), write_particles),
    "start.metric": (Path("metric.npz"), write_metric),
}


class ScenarioWriter:
    """Writes scenarios and the axes of sweeps. What is given as arrays becomes a file in a folder, or beside `out` if it is large."""

    def __init__(self, folder: Path, out: Path | None = None) -> None:
        self._folder = folder
        self._out = out
        self._written: Counter[str] = Counter()

    def scenario(self, keys: Mapping[str, Any]) -> str:
        """A scenario as JSON. A key whose value is None keeps its default."""
        given = {key.removesuffix("_"): value for key, value in keys.items() if value is not None}
        return json.dumps(self._plain(given or {"model": "regular"}, ""), ensure_ascii=False)

    def axis(self, key: str, values: str | Iterable[Any]) -> str:
        """The argument of `--over`."""
        key = key.removesuffix("_")
        if isinstance(values, (str, os.PathLike)):
            return f"{key}={os.fspath(values)}"
        plain = [self._plain(each, key) for each in values]
        return f"{key}=" + ",".join(each if isinstance(each, str) else json.dumps(each, ensure_ascii=False) for each in plain)

    def _plain(self, value: Any, key: str) -> Any:
        """The value of a dotted key, in the types that JSON has."""
        if value is None or isinstance(value, (str, int, float)):
            return value
        if isinstance(value, (os.PathLike, bytes)):
            return os.fsdecode(value)
        if key in _FILES:
            return self._file(key, value)
        if isinstance(value, Mapping):
            return {name: self._plain(each, f"{key}.{name}".lstrip(".")) for name, each in value.items()}
        if isinstance(value, numpy.floating):
            return float(value)
        if hasattr(value, "tolist"):
            return self._plain(value.tolist(), key)
        if hasattr(value, "to_numpy"):
            return self._plain(value.to_numpy(), key)
        if isinstance(value, Iterable):
            return [self._plain(each, f"{key}.{index}") for index, each in enumerate(value)]
        raise TypeError(f"{key}: a scenario takes numbers, text, paths, lists and dictionaries, and this is a {type(value).__name__}")

    def _file(self, key: str, arrays: Any) -> str:
        name, write = _FILES[key]
        self._written[key] += 1
        path = self._folder / (name if self._written[key] == 1 else name.with_stem(f"{name.stem}-{self._written[key]}"))
        write(path, arrays)
        return str(keep(path, self._out) if key.startswith("start") else path)
