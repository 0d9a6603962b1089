"""Data flows one way, and imports point only back along it."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter

import pytest

import neomort
from neomort import paths

# Each may import those before it. A module belongs to the longest name that it starts with.
ORDER = """
    errors paths util lifetable readers datasets hazards fitting decomposition analysis papers
    precompute figures api
    web web.serving.owner web.hosting web.serving web.cache web.jobs web.state web.ui web.pages
    web.sharing web.routes web.export web.app web.export.site web.server
    cli __main__
""".split()  # noqa: SIM905
FIRST_USER = {"plotly": "figures", "dash": "web", "flask": "web", "typer": "cli"}
MAX_LOOSE_MODULES = 9
MODULES = {
    ".".join(path.relative_to(paths.PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in paths.PACKAGE.rglob("*.py")
    if path != paths.PACKAGE / "__init__.py"
}


@cache
def imports(path):
    """Return the dotted names that a file imports anywhere, even for type checkers alone."""
    names = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names += [prefix + alias.name for alias in node.names]
    return names


def libraries(path):
    return {name.partition(".")[0] for name in imports(path)}


def longest(name, among):
    while name and name not in among:
        name = name.rpartition(".")[0]
    return name


def needed_by(module):
    own = (name for name in imports(MODULES[module]) if name.startswith("neomort."))
    return {longest(name.removeprefix("neomort."), MODULES) for name in own} - {"", module}


def rank(module):
    return ORDER.index(longest(module, ORDER))


def test_imports_point_backwards():
    pairs = ((module, needed) for module in MODULES for needed in needed_by(module))
    assert [(module, needed) for module, needed in pairs if rank(needed) > rank(module)] == []


def test_imports_make_no_circle():
    graph = {module: needed_by(module) for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)  # or CycleError names it


def test_the_statistics_need_no_library_of_the_faces():
    early = {
        (module, library)
        for module, path in MODULES.items()
        for library in libraries(path) & FIRST_USER.keys()
        if rank(module) < rank(FIRST_USER[library])
    }
    # It names the type that `plot` returns, for type checkers alone.
    assert early == {("util.display", "plotly")}


@pytest.mark.parametrize("folder", [paths.PACKAGE, paths.PACKAGE / "web"], ids=lambda f: f.name)
def test_few_modules_lie_loose(folder):
    assert len(list(folder.glob("*.py"))) <= MAX_LOOSE_MODULES


def test_the_tests_mirror_the_package():
    tests = paths.PACKAGE.parent / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    others = {folder.as_posix() for folder in folders if not (paths.PACKAGE / folder).is_dir()}
    assert others == {"released", "web/browser"}


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        (
            "import neomort; neomort.decompose('us-infant-by-apgar')",
            {"dash", "plotly", "requests", "statsmodels", "scipy.optimize", "scipy.linalg"},
        ),
        ("import neomort.cli", {"pandas", "numpy", "scipy", "dash"}),
    ],
)
def test_heavy_libraries_load_only_where_needed(code, unwanted):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    assert not unwanted & set(subprocess.check_output(command, text=True).split())


def test_only_the_browser_tests_need_a_browsers_tools():
    """The quick tier collects every other file, and is installed without these."""
    tools, tests = {"playwright", "axe_playwright_python", "PIL"}, paths.PACKAGE.parent / "tests"
    users = {path for path in tests.rglob("*.py") if tools & libraries(path)}
    outside = {path for path in users if not path.is_relative_to(tests / "web" / "browser")}
    assert outside == {tests / "harness.py"}  # which imports Playwright only when it is called


def test_the_public_names_exist():
    assert [getattr(neomort, name).__name__ for name in neomort.__all__] == neomort.__all__
