"""The list of lessons, each lesson, and the glossary."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import html

from neomort.web import hosting
from neomort.web.pages.learn import teachers
from neomort.web.pages.learn.lessons import LESSONS, Lesson
from neomort.web.pages.learn.prose import prose
from neomort.web.pages.learn.scenes import lab_link, settings
from neomort.web.ui.components import card, chart, frame, still_page
from neomort.web.ui.glossary import GLOSSARY, anchor


def page_name(lesson: Lesson) -> str:
    return f"lesson{LESSONS.index(lesson) + 1}"


def contents() -> html.Main:
    items = [
        html.Li(html.A(lesson.topic, href=hosting.url(f"/learn/{lesson.slug}")))
        for lesson in LESSONS
    ]
    return still_page(
        "Lessons",
        "reading",
        html.H1("Lessons on frailty and selection"),
        html.P(
            prose(
                "Each lesson makes one claim, asks for your prediction, and then hands you the "
                "controls. You need only to have met a [life table]. Every lesson has its own "
                "link, which keeps the sliders' positions."
            )
        ),
        html.Ol(items, className="contents"),
        html.P(
            [
                "The ",
                html.A("glossary", href=hosting.url("/learn/glossary")),
                " defines every term. ",
                html.A("For teachers", href=hosting.url("/learn/teachers")),
                " has a plan for one class, and exercises.",
            ]
        ),
    )


def glossary() -> html.Main:
    entries = [
        html.Div([html.Dt(name[0].upper() + name[1:]), html.Dd(meaning)], id=anchor(name))
        for name, meaning in GLOSSARY.items()
    ]
    return still_page("Glossary", "reading", html.H1("Glossary"), html.Dl(entries))


def lesson_page(lesson: Lesson) -> html.Main:
    setup = lesson.setup.format(**settings(lesson))
    number = LESSONS.index(lesson) + 1
    story = [
        html.P(
            [html.A("Lessons", href=hosting.url("/learn")), f" · {number} of {len(LESSONS)}"],
            className="kicker",
        ),
        html.H1(
            [
                html.Span(lesson.topic, className="before"),
                html.Span(lesson.claim, className="after"),
            ]
        ),
        html.P(prose(setup)),
        _prediction(lesson),
        html.Div(prose(lesson.moral), className="after"),
        html.Div(_onward(lesson), className="onward after"),
    ]
    charts = [
        card(name, [html.H2(title)], chart(f"{name}-chart", title))
        for name, title in lesson.charts.items()
    ]
    sliders = html.Div(id="sliders", className="card card-sliders")
    bench = [
        html.Div([html.Div(charts, className="charts"), sliders], className="bench"),
        html.Div([html.P(prose(line)) for line in lesson.finding.splitlines()], id="finding"),
    ]
    stage = [
        html.Div(bench, id="board", className="after"),
        html.P("Your prediction uncovers the chart.", className="before cover"),
    ]
    return frame(
        page_name(lesson),
        lesson.topic,
        html.Div(id="notices", role="alert"),
        html.P(id="answer"),
        html.Div(
            [html.Div(story, className="story"), html.Div(stage, className="stage")],
            className="spread",
        ),
        kind="lesson",
    )


def _prediction(lesson: Lesson) -> html.Fieldset:
    def guess(number: int, text: str) -> html.Button:
        right: dict[str, Any] = {"data-right": str(number == lesson.right).lower()}
        return html.Button(text, className="guess", **right)

    return html.Fieldset(
        [
            html.Legend(prose(lesson.question)),
            *(guess(*pair) for pair in enumerate(lesson.guesses)),
            html.P(id="verdict", role="status"),
        ]
    )


def _onward(lesson: Lesson) -> list[html.A]:
    if lesson is LESSONS[-1]:
        text, path = "Explore the births", "/"
    else:
        text, path = "Next lesson", f"/learn/{LESSONS[LESSONS.index(lesson) + 1].slug}"
    lab = hosting.url(lab_link(lesson))
    return [
        html.A("Open in the lab", href=lab, id="open-in-lab", className="pill"),
        html.A(text, href=hosting.url(path), className="pill strong"),
    ]


PAGES: dict[str, Callable[[], html.Main]] = {
    "/learn": contents,
    "/learn/glossary": glossary,
    "/learn/teachers": teachers.layout,
    **{f"/learn/{lesson.slug}": partial(lesson_page, lesson) for lesson in LESSONS},
}
