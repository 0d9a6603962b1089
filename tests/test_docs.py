"""The manual's examples run."""

import re
import shlex

import pytest
import yaml
from typer.main import get_command

import neomort
from neomort import paths
from neomort.cli import main
from neomort.cli.commands import app

ROOT = paths.PACKAGE.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
BLOCKS = "".join(re.findall(r"```sh\n(.*?)```", TEXT, re.S)).replace("\\\n", " ")
COMMANDS = re.findall(r"^neomort (\w+ .*)", BLOCKS, re.M)


def is_on_own_data(line):
    command, data, *_ = line.split()
    return command == "import" or "." in data or f"--name {data}" in BLOCKS


def python_in(page):
    """Return a page's Python blocks as one program, since each may build on those before it."""
    return "".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))


@pytest.mark.parametrize("page", [p for p in PAGES if python_in(p)], ids=lambda page: page.name)
def test_python_examples_print_what_they_say(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code := python_in(page), {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print.*  # (.*)", code)


def test_the_tutorials_sentence_has_only_numbers_that_its_code_printed():
    page = ROOT / "docs" / "tutorial.md"
    sentence = " ".join(re.findall(r"^> (.*)", page.read_text("utf-8"), re.M))
    printed = " ".join(re.findall(r"print.*  # (.*)", python_in(page)))
    claimed, found = (set(re.findall(r"\d+\.\d", text)) for text in (sentence, printed))
    assert set() < claimed <= found


# Examples on files that a user brings, or on their imports, are left to the readers' tests.
@pytest.mark.parametrize("line", [line for line in COMMANDS if not is_on_own_data(line)])
def test_command_examples_succeed(line):
    with pytest.raises(SystemExit) as ended:
        main(shlex.split(line))
    assert ended.value.code == 0


def test_the_manual_names_every_command_option_and_public_name():
    commands = get_command(app).commands
    options = {o for c in commands.values() for p in c.params for o in p.opts if o[:2] == "--"}
    names = {*commands, *options, *neomort.__all__}
    assert {n for n in names if not re.search(rf"[`\[ ]{n}(?![\w-])", TEXT)} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_citation_has_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == neomort.__version__
