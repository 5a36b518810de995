"""The exceptions that a call of Regge raises."""
from __future__ import annotations

from typing import Any


class ReggeError(Exception):
    """Regge has refused a scenario (code 2), or found no solution (code 3)."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self))


class NotInstalledError(ReggeError, FileNotFoundError):
    """The command `regge` was not found (code 127)."""
