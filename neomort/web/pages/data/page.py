"""The page's frame, and the built-in data sets. The browser fills in the rest."""

from typing import Any

from dash import dcc, html

from neomort.datasets import CATALOGUE, DataSet
from neomort.readers.limits import MAX_UPLOAD_BYTES
from neomort.readers.options import ROLES
from neomort.web import hosting
from neomort.web.pages.data import form, owners
from neomort.web.ui.components import card, data_table, still_page

UPLOADS_OFF = (
    "Uploads are off on this server. Run neomort on your own machine, or ask the host to set "
    "NEOMORT_ALLOW_UPLOADS."
)
_PAGES = {"Explore": "/", "Decompose": "/decompose", "Laws": "/laws"}
_SHAPES = {
    "A life table": "age_start, age_end, deaths, and exposure or at_risk; or age groups as "
    "columns; or survivors (lx)",
    "A row for each child": "age and died, or birth_date and death_date; perhaps entry and weight",
    "Deaths, with births apart": "a second file of births, population or exposure; or the "
    "births' total",
    "As published": "years or sexes as columns, life tables with a radix, the Human Mortality "
    "Database, Eurostat, CDC WONDER, DHS birth histories, NCHS's linked files",
}


def links_to(name: str) -> dict[str, str]:
    return {page: hosting.url(f"{path}?data={name}") for page, path in _PAGES.items()}


def layout() -> html.Main:
    setup = {
        "uploads": hosting.allows_uploads(),
        "personal": hosting.is_personal(),
        "roles": list(ROLES.items()),
        "groups": form.groups(),
        "maxFiles": form.MAX_FILES,
        "maxNameLength": owners.MAX_TITLE_LENGTH,
    }
    answer = "Bring a life table or a file of births and deaths, and every page works on it."
    own = html.Div(html.P("Loading…", className="caption"), id="own-sets")
    return still_page(
        "Your data",
        "data reading",
        html.H1("And in your data?"),
        html.P(answer, id="answer"),
        html.Div([_files(), _shapes()], className="arrival"),
        html.Div(id="importing", hidden=True),
        card("own", [html.H2("Your data sets", id="own-title", tabIndex=-1)], own),
        _built_in(),
        dcc.Store(id="data-setup", data=setup),
    )


def _files() -> html.Section:
    if not hosting.allows_uploads():
        return card("files", [html.H2("Your files")], html.P(UPLOADS_OFF, className="drop off"))
    promise = (
        "Your files stay on this machine. Only counts by stratum and age are kept."
        if hosting.is_personal()
        else "Files go to this server, which keeps only counts by stratum and age. Anyone with "
        "the link can see and export those; only this browser lists or deletes them."
    )
    drop = html.Button(
        [
            html.Strong("Drop files here, or choose them"),
            html.Span(
                "CSV or other text, Excel, Parquet, Stata, SPSS, SAS or R, also zipped; "
                f"up to {MAX_UPLOAD_BYTES // 10**6} MB each"
            ),
        ],
        id="drop",
        className="drop",
        disabled=True,  # until its script is there
    )
    return card(
        "files",
        [html.H2("Your files")],
        drop,
        html.Div(id="files"),
        html.P(promise, className="caption"),
    )


def _shapes() -> html.Section:
    shapes = [html.Div([html.Dt(name), html.Dd(text)]) for name, text in _SHAPES.items()]
    others = "Other columns become factors. You can correct every guess before anything is kept."
    return card(
        "shapes", [html.H2("What is read")], html.Dl(shapes), html.P(others, className="caption")
    )


def _built_in() -> html.Section:
    heads = ["Data set", "Factors", "Open in", "Table"]
    table = data_table(heads, list(map(_row, CATALOGUE.values())), range(0))
    return card("built-in", [html.H2("Built in")], table)


def _row(dataset: DataSet) -> list[Any]:
    def link(text: str, href: str, **more: Any) -> html.A:
        more["aria-label"] = f"{text}: {dataset.title}"
        return html.A(text, href=href, **more)

    pages = links_to(dataset.id)
    if dataset.scale.origin:
        pages = {"Gestational age": hosting.url("/gestational")}
    return [
        [html.B(dataset.title), html.Code(dataset.id)],
        ", ".join(dataset.factors) or "none",
        html.Div([link(*page) for page in pages.items()], className="links"),
        link("CSV", hosting.url(f"/data/sets/{dataset.id}.csv"), download=""),
    ]
