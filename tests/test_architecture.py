"""Data flows one way, and imports point only back along it."""

import ast
import subprocess
import sys

import pytest

import neomort
from neomort import paths

# Each may import those before it.
ORDER = """
    errors paths util lifetable readers datasets hazards fitting decomposition analysis papers
    precompute figures api web cli __main__
""".split()  # noqa: SIM905
FIRST_USER = {"plotly": "figures", "dash": "web", "flask": "web", "typer": "cli"}
MODULES = [path for path in paths.PACKAGE.rglob("*.py") if path != paths.PACKAGE / "__init__.py"]


def imports(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from ((prefix + alias.name).split(".") for alias in node.names)


def test_imports_point_backwards():
    wrong = []
    for path in MODULES:
        layer = path.relative_to(paths.PACKAGE).parts[0].removesuffix(".py")
        for package, *rest in imports(path):
            needed = rest[0] if package == "neomort" and rest else FIRST_USER.get(package)
            if needed and ORDER.index(needed) > ORDER.index(layer):
                wrong.append(f"{path.relative_to(paths.PACKAGE)} imports {needed}")
    assert wrong == []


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
    users = {path for path in tests.rglob("*.py") if tools & {name[0] for name in imports(path)}}
    outside = {path for path in users if not path.is_relative_to(tests / "web" / "browser")}
    assert outside == {tests / "harness.py"}  # which imports Playwright only when it is called


def test_the_public_names_exist():
    assert [getattr(neomort, name).__name__ for name in neomort.__all__] == neomort.__all__
