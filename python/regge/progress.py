"""Shows how far a command has come, in a terminal or a notebook."""
from __future__ import annotations

import re
import sys


class Progress:
    """One line that is written over as the work goes on. In a file, each report has a line of its own."""

    def __init__(self, wanted: bool | None) -> None:
        in_notebook = "ipykernel" in sys.modules and type(sys.stdout).__module__.startswith(("ipykernel", "google.colab"))
        # A notebook shows standard error as if something were wrong.
        self._stream = sys.stdout if in_notebook else sys.stderr
        self._is_watched = in_notebook or (self._stream is not None and self._stream.isatty())
        self._width = 0
        self.is_shown = self._is_watched if wanted is None else wanted

    @staticmethod
    def is_report(line: str) -> bool:
        """Whether a line of Regge's log is one such as `Solving: 32%, about 6 s left`."""
        return re.fullmatch(r"[^:]+: \d+%(, .*)?", line) is not None

    def show(self, line: str) -> None:
        if self._is_watched:
            print("\r" + line.ljust(self._width), end="", file=self._stream, flush=True)
            self._width = len(line)
        else:
            print(line, file=self._stream, flush=True)

    def clear(self) -> None:
        if self._width > 0:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
            self._width = 0
