"""Turns Python's values into the text of a scenario."""
from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy

from .spectrum import write_spectrum


class ScenarioWriter:
    """Writes scenarios and the axes of sweeps. A spectrum that is given as arrays becomes a file in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._spectra = 0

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
        if key == "cosmology.spectrum":
            return self._spectrum_file(value)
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

    def _spectrum_file(self, spectrum: Any) -> str:
        self._spectra += 1
        path = self._folder / ("spectrum.txt" if self._spectra == 1 else f"spectrum-{self._spectra}.txt")
        write_spectrum(path, spectrum)
        return str(path)
