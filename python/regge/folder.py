"""The folder of a result, which is the user's own or a temporary one."""
from __future__ import annotations

import atexit
import json
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

import pandas


class Folder:
    """A result's folder that the user keeps."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def document(self, name: str) -> dict[str, Any]:
        return dict(json.loads((self.path / name).read_text(encoding="utf-8")))

    def table(self, name: str) -> pandas.DataFrame:
        return pandas.read_csv(self.path / name, float_precision="round_trip")

    def optional_table(self, name: str) -> pandas.DataFrame | None:
        return self.table(name) if (self.path / name).exists() else None

    def sky_maps(self) -> dict[float, Path]:
        """The first observer's maps, by ascending redshift."""
        return self.skies().get(0, {})

    def skies(self) -> dict[int, dict[float, Path]]:
        """The files sky-Z.fits or sky-Z-observer-N.fits, by ascending N and Z."""
        maps = []
        for path in self.path.glob("sky-*.fits"):
            redshift, _, observer = path.stem.removeprefix("sky-").partition("-observer-")
            try:
                maps.append((int(observer or 0), float(redshift), path))
            except ValueError:
                # The user has put this one here.
                continue
        skies: dict[int, dict[float, Path]] = {}
        for number, z, path in sorted(maps):
            skies.setdefault(number, {})[z] = path
        return skies


class TemporaryFolder(Folder):
    """A result's folder that lasts while something refers to it. A pickle of it holds its files."""

    def __init__(self, files: dict[str, bytes] | None = None) -> None:
        super().__init__(Path(tempfile.mkdtemp(prefix="regge-"), "result"))
        self.remove = weakref.finalize(self, _remove_temporary, self.path)
        for name, content in (files or {}).items():
            self.path.mkdir(exist_ok=True)
            (self.path / name).write_bytes(content)

    def __reduce__(self) -> tuple[Any, ...]:
        return TemporaryFolder, ({path.name: path.read_bytes() for path in self.path.iterdir()},)


def _remove_temporary(path: Path) -> None:
    """Sky maps stay until Python ends, since their paths may outlive the result."""
    if any(path.glob("sky-*.fits")) and not _is_ending:
        (path / "slices.h5").unlink(missing_ok=True)
        _lingering.append(path.parent)
    else:
        shutil.rmtree(path.parent, ignore_errors=True)


@atexit.register
def _remove_lingering() -> None:
    global _is_ending
    _is_ending = True
    for path in _lingering:
        shutil.rmtree(path, ignore_errors=True)


_lingering: list[Path] = []
_is_ending = False
