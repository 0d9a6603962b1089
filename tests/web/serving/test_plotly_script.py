import re

import plotly.graph_objects as go

from neomort import paths
from neomort.web.serving import plotly_script


def test_the_pinned_build_is_trimmed_and_keeps_its_licence():
    """After an upgrade, put the new digest in the module, and run the browser tests."""
    whole, trimmed = plotly_script.installed(), plotly_script.script()
    assert len(trimmed) < len(whole) / 3
    assert trimmed[:200] == whole[:200]
    assert b"MIT license" in trimmed[:200]


def test_another_build_is_served_whole(monkeypatch):
    other = plotly_script.installed() + b"\n"
    monkeypatch.setattr(plotly_script, "installed", lambda: other)
    assert plotly_script.script.__wrapped__() == other


def test_every_kind_of_trace_that_we_draw_is_in_it():
    kinds = {name.removeprefix("add_") for name in dir(go.Figure) if name.startswith("add_")}
    kinds = {kind for kind in kinds if hasattr(go, kind.capitalize())} - {"annotation", "trace"}
    sources = [*paths.PACKAGE.glob("figures/**/*.py"), *paths.ASSETS.rglob("*.js")]
    named = re.compile(r'type"?: "(\w+)"')
    drawn = kinds & {kind for path in sources for kind in named.findall(path.read_text("utf-8"))}
    assert {"heatmap", "scattergl"} < kinds
    assert "bar" in drawn
    assert drawn <= plotly_script.TRACES
