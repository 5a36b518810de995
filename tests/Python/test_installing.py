"""The three ways to get the Python package: pip from a clone, pip from a git URL, and a copy of one file."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

REPOSITORY = Path(__file__).absolute().parents[2]
SINGLE_FILE = REPOSITORY / "examples/python/regge.py"
VERSION = re.search("<Version>(.*)</Version>", (REPOSITORY / "Directory.Build.props").read_text())[1]


class Installing(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def call(self, *command):
        """What a command prints, in a folder and an environment from which the repository cannot be imported."""
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH" and not name.startswith("GIT_")}
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual(0, done.returncode, done.stdout + done.stderr)
        return done.stdout

    def test_pip_installs_from_a_clone_and_from_a_git_url(self):
        shutil.copytree(REPOSITORY / "python", self.folder / "clone/python", ignore=shutil.ignore_patterns("build", "*.egg-info"))
        for words in ["init"], ["add", "."], ["-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "--no-gpg-sign", "-m", "Copy"]:
            self.call("git", "-C", "clone", *words)
        for name, source in ("from-url", f"git+{(self.folder / 'clone').as_uri()}#subdirectory=python"), ("from-clone", "./clone/python"):
            self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", name)
            python = self.folder / name / "bin/python"
            self.call(python, "-m", "pip", "install", "--no-build-isolation", "--no-index", "--no-cache-dir", "--disable-pip-version-check", source)
            version, path = self.call(python, "-c", "import importlib.metadata as m, regge; print(m.version('regge'), regge.__file__, sep='\\n')").splitlines()
            self.assertEqual(VERSION, version)
            self.assertTrue(Path(path).is_relative_to(self.folder / name), path)
            self.assertTrue(Path(path).with_name("py.typed").exists())

    def test_the_single_file_is_made_from_the_package(self):
        made = self.call(sys.executable, REPOSITORY / "python/single_file.py")
        self.assertTrue(made == SINGLE_FILE.read_text(encoding="utf-8"), "run: python3 python/single_file.py > examples/python/regge.py")

    def test_the_single_file_works_alone_and_without_h5py(self):
        shutil.copy(SINGLE_FILE, self.folder)
        script = """if True:
            import sys
            sys.modules["h5py"] = None
            import regge
            result = regge.run(lattice="16-cell", lambda_=2, out="kept")
            table = regge.sweep({"lambda_": [2]}, lattice="16-cell", out="kept-sweep", force=True)
            same = regge.Run(result.summary, result.trajectory, result.counterparts, result.rays, result.folder)
            print(same.folder.name, table["end.t"][0] == same.trajectory["t"].iloc[-1], regge.ReggeError(2, "refused").code)
        """
        self.assertEqual("kept True 2\n", self.call(sys.executable, "-c", script))
