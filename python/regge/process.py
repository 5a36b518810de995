"""Finds the command `regge`, runs it, and stops it."""
from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import tempfile
import warnings

from .errors import NotInstalledError, ReggeError
from .progress import Progress

_HOW_TO_INSTALL = """This module only calls that program. With the .NET 10 SDK, install it from a clone of Regge:

    dotnet pack src/Regge.Host -o artifacts/feed
    dotnet tool install --global regge --source artifacts/feed

If it is installed elsewhere, put its path in the environment variable REGGE."""


def execute(arguments: list[str], scenario: str, progress: Progress) -> None:
    """Runs a command to its end. The scenario goes to its standard input, so paths in it are from the working folder."""
    with tempfile.TemporaryFile() as piped:
        piped.write(scenario.encode("utf-8"))
        piped.seek(0)
        process = subprocess.Popen(
            [*_program(), *arguments], stdin=piped, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8", errors="replace",
            env=_environment())
    log: list[str] = []
    doubts: list[str] = []
    with process:
        try:
            for line in process.stderr or ():
                log.append(line := line.rstrip("\n"))
                if line.startswith("warning: "):
                    doubts.append(line.removeprefix("warning: "))
                elif progress.is_shown and progress.is_report(line):
                    # Someone who watches long work should hear of a doubtful start while there is time to stop it.
                    _warn(doubts, progress)
                    progress.show(line)
            process.wait()
        except BaseException:
            _stop(process)
            raise
        finally:
            progress.clear()
    if process.returncode != 0:
        errors = [line.removeprefix("error: ") for line in log if line.startswith("error: ")]
        others = [line for line in log if not progress.is_report(line)]
        raise ReggeError(process.returncode, "\n".join(errors or others) or f"regge ended with the code {process.returncode}, and gave no reason")
    _warn(doubts, progress)


def _program() -> list[str]:
    """The words that start Regge. No shell reads them."""
    given = os.environ.get("REGGE", "").strip()
    if not given:
        # A notebook's PATH often lacks the folder of .NET's tools.
        if found := shutil.which("regge") or shutil.which("regge", path=os.path.expanduser(os.path.join("~", ".dotnet", "tools"))):
            return [found]
        raise NotInstalledError(127, f"The command regge was not found. {_HOW_TO_INSTALL}")
    words = [given] if os.path.isfile(given) else shlex.split(given)
    if shutil.which(words[0]) is None:
        raise NotInstalledError(127, f"The variable REGGE names {words[0]!r} as the command regge, and that cannot be run. {_HOW_TO_INSTALL}")
    return words


def _environment() -> dict[str, str]:
    """If Python is one of a launcher's processes, its command is still its own."""
    return {name: value for name, value in os.environ.items() if name not in ("PMI_SIZE", "PMI_PORT", "OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")}


def _stop(process: subprocess.Popen[str]) -> None:
    """Asks Regge to stop, and lets it save its work. A second interrupt ends it at once."""
    try:
        process.terminate()
        process.communicate()
    finally:
        process.kill()
        process.wait()


def _warn(doubts: list[str], progress: Progress) -> None:
    """Empties a list of warnings. Python shows each at the line that called `run`, `sweep` or `converge`."""
    while doubts:
        progress.clear()
        warnings.warn(doubts.pop(0), stacklevel=5)
