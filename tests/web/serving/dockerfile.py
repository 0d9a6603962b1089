"""Follows the Dockerfile without Docker: a folder is the image, and a new venv its Python."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

from tests.web.serving.services import ROOT


def instructions():
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    return [line.split(" ", 1) for line in lines if line and not line.startswith("#")]


def in_context(name):
    """As in .dockerignore, the last pattern that matches decides."""
    patterns = (ROOT / ".dockerignore").read_text().splitlines()
    matching = [p for p in patterns if fnmatch(name, p.removeprefix("!"))]
    return not matching or matching[-1].startswith("!")


class Image:
    def __init__(self, root):
        self.root, self.workdir, self.stated = root, root, {}
        self.python = root / "venv/bin/python"
        (root / "home").mkdir()
        self.env = {"PATH": f"{self.python.parent}:/usr/bin:/bin", "HOME": str(root / "home")}
        # Building takes this machine's settings for pip. Compiling every module takes a minute.
        self.building = os.environ | {"PATH": self.env["PATH"], "PIP_COMPILE": "false"}
        self.building.pop("PYTHONPATH", None)
        for name, argument in instructions():
            self.stated[name] = argument
            if name not in ("USER", "VOLUME", "EXPOSE", "HEALTHCHECK", "CMD"):
                getattr(self, f"_{name.lower()}")(argument)

    def inside(self, text):
        """With its absolute paths moved into the folder."""
        return re.sub(r"(?<![^\s=])/", f"{self.root}/", text)

    def command(self, instruction):
        return json.loads(self.stated[instruction][self.stated[instruction].index("[") :])

    def _from(self, _):
        subprocess.run([sys.executable, "-m", "venv", self.root / "venv"], check=True)

    def _workdir(self, path):
        self.workdir = Path(self.inside(path))
        self.workdir.mkdir(exist_ok=True)

    def _env(self, pairs):
        self.env |= dict(pair.split("=", 1) for pair in shlex.split(self.inside(pairs)))

    def _copy(self, paths):
        *sources, target = paths.split()
        for name in sources:
            assert in_context(name), f".dockerignore leaves out {name}"
            if (ROOT / name).is_dir():
                unwanted = shutil.ignore_patterns("__pycache__")
                shutil.copytree(ROOT / name, self.workdir / target, ignore=unwanted)
            else:
                shutil.copy(ROOT / name, self.workdir / target)

    def _run(self, script):
        # This machine gets no new user: the tests' own stands in.
        if user := re.search(r"useradd --uid (\d+)[^&]*&&", script):
            script = script.replace(user[0], "").replace(user[1], str(os.getuid()))
        script = self.inside(script)
        subprocess.run(script, shell=True, cwd=self.workdir, env=self.building, check=True)
