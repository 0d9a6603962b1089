"""The manual's examples run."""

import re
import shlex

import pytest

from neomort import paths
from neomort.cli import main

ROOT = paths.PACKAGE.parent
TEXT = "\n".join(
    p.read_text("utf-8") for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
)


@pytest.mark.parametrize(
    "code", re.findall(r"```python\n(.*?)```", TEXT, re.S), ids=lambda c: str(len(c))
)
def test_python_examples_print_what_they_say(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print.*  # (.*)", code)


@pytest.mark.parametrize(
    "line", re.findall(r"^neomort ((?:table|fit|decompose|risk|graduate) .*)", TEXT, re.M)
)
def test_command_examples_succeed(line):
    with pytest.raises(SystemExit) as ended:
        main(shlex.split(line))
    assert ended.value.code == 0
