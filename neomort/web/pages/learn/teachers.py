"""The teacher's page: a plan for one class, and exercises with their answers."""

from itertools import accumulate
from typing import Any

from dash import html

from neomort.web import hosting
from neomort.web.pages.lab.presets import PLATEAU
from neomort.web.pages.learn.exercises import Exercise, exercises
from neomort.web.pages.learn.lessons import BY_SLUG
from neomort.web.pages.learn.prose import prose
from neomort.web.ui.components import still_page


def _lesson(slug: str) -> tuple[str, str]:
    return BY_SLUG[slug].topic, f"/learn/{slug}"


# Minutes, the page to project with its link, and what to do there.
PLAN = (
    (
        7,
        _lesson("falling-hazard"),
        "Take a show of hands before you uncover the chart. Drag the age and watch the red dots "
        "go, then set the ratio to 1.",
    ),
    (
        8,
        _lesson("frailty"),
        "Name what they saw: [frailty] and [selection]. Write the survivors' mean frailty on the "
        "board, and give them three minutes for exercise 1.",
    ),
    (
        7,
        ("The old-age plateau", f"/frailty{PLATEAU}"),
        "Drag the variance to 0, and the population's hazard is a straight line again. Ask why it "
        "bends only after 85, when so many have died.",
    ),
    (
        7,
        _lesson("many-stories"),
        "Let them vote, then drag: the population's curve never moves. Ask what data could tell "
        "the stories apart.",
    ),
    (
        11,
        _lesson("kitagawa"),
        "Go through the sum under the chart. Pairs then do exercise 2 on paper, and check it with "
        "the sliders.",
    ),
    (
        7,
        _lesson("twenty-million-births"),
        "Most guess too high. Drag to the [tipping point], and ask whether they believe in that "
        "much hidden frailty.",
    ),
    (
        3,
        ("Explore", "/"),
        "Each writes one sentence on why a falling rate need not mean falling risks. Set "
        "exercises 3 to 7 as homework.",
    ),
)


def layout() -> html.Main:
    ends = list(accumulate(minutes for minutes, *_ in PLAN))
    steps = [
        html.Li(
            [
                html.Span(f"{end - minutes}–{end} min", className="minutes"),
                html.Div([html.A(name, href=hosting.url(link)), html.P(prose(text))]),
            ]
        )
        for end, (minutes, (name, link), text) in zip(ends, PLAN, strict=True)
    ]
    aims = (
        "Students need only to have met a [life table]. They leave able to say why a population's "
        "[hazard] is not an individual's, to split a change in two, and to say what a curve alone "
        "cannot tell."
    )
    offline: list[Any] = [
        "For a room with no network, ",
        html.Code("neomort export --out lessons"),
        " writes all these pages as a folder that opens in any browser. A printout of this page "
        "has only the answers that you have opened.",
    ]
    return still_page(
        "For teachers",
        "reading teachers",
        html.H1("For teachers"),
        html.P(prose(aims)),
        html.P(offline, className="needs-server"),
        html.H2(f"A {ends[-1]}-minute plan"),
        html.Ol(steps, className="plan"),
        html.H2("Exercises"),
        html.Ol([_exercise(exercise) for exercise in exercises()], className="exercises"),
    )


def _exercise(exercise: Exercise) -> html.Li:
    live = html.A("See it live", href=hosting.url(exercise.link), className="pill")
    answer = html.Details([html.Summary("Answer"), html.P(prose(exercise.answer)), live])
    return html.Li([html.H3(exercise.title), html.P(prose(exercise.question)), answer])
