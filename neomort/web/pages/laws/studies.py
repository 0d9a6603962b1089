"""Two pages with no controls: the law across 56 populations, and the evidence for its shape."""

from typing import Any

from dash import html

import neomort
from neomort.analysis.notes import on_cohorts
from neomort.figures import studies as figures
from neomort.figures import theme
from neomort.figures.laws import COLOURS
from neomort.papers import studies
from neomort.web.pages.laws.page import lede
from neomort.web.ui.components import card, chart, key, scroller, still_page, term
from neomort.web.ui.pickers import factor_words

_SEXES = [(colour, sex) for sex, colour in figures.SEXES.items()]


def wide_chart(name: str, title: str, figure: theme.Figure, *beside: Any) -> html.Section:
    picture = scroller(chart(f"{name}-chart", title, figure=figure))
    return card(name, [html.H2(title), *beside], picture)


def populations() -> html.Main:
    rows = studies.stored("populations")
    explained = rows["deviance_explained"].dropna()
    count = len(rows.groupby(["cohort", "sex", "level"]))
    cards: list[html.Section | html.P] = []
    counts = ""
    for factor in studies.FACTORS:
        fit = neomort.fit(neomort.load(f"us-infant-by-{factor}"), "power-exponential")
        levels, counts = fit.strata.levels[-1], fit.table.counts
        legend = key(*zip(theme.level_colours(levels), levels, strict=True))
        figure = figures.multiples_figure(fit)
        cards.append(wide_chart(f"by-{factor}", factor_words(factor), figure, legend))
        cards += [html.P(text, className="caption") for text in on_cohorts(fit.table)]
    answer: list[Any] = [
        f"In all {count} populations the ",
        term("power-exponential"),
        f" explains {explained.min():.1f}% to {explained.max():.1f}% of the deviance. Its shape "
        "depends on the baby's condition at birth far more than on the mother's background.",
    ]
    caption = (
        f"Deaths per person-day by age in days, both on log scales. Points are {counts} rates in "
        "wider age groups; lines are fits to the observed counts, with start timing."
    )
    whiskers = (
        "Open: 1995–1999; filled: 2005–2009. Whiskers are 95% intervals from "
        f"{studies.REPLICATES:,} bootstrap replicates."
    )
    return still_page(
        "Laws across populations",
        "studies",
        lede("One law, many populations", "/laws/populations"),
        html.P(answer, id="answer"),
        html.P(caption, className="caption"),
        *cards,
        wide_chart(
            "parameters",
            "Its parameters",
            figures.parameters_figure(rows),
            html.P(whiskers, className="caption"),
            key(*_SEXES),
        ),
    )


def evidence() -> html.Main:
    return still_page(
        "Evidence for the laws",
        "studies",
        lede("A power law at first, an exponential later", "/laws/evidence"),
        html.P(
            "Four closer looks at US infants born from 2005 on. Every fit is to observed counts.",
            id="answer",
        ),
        _bend(),
        _contest(),
        _readings(),
        _causes(),
    )


def chapter(title: str, text: list[Any], picture: html.Section) -> html.Section:
    return html.Section(
        [html.Div([html.H2(title), html.P(text)], className="prose"), picture], className="chapter"
    )


def _bend() -> html.Section:
    rows = studies.stored("second-differences")
    later = rows[rows["age_start"] >= 28]
    text = (
        "If log rates fall along a straight line, their second differences average zero. In the "
        f"first week they average {rows['mean'][0]:.2f}. In the {len(later)} months after the "
        "first, "
        f"no average is further from zero than {later['mean'].abs().max():.3f}."
    )
    title = "Mean second difference of daily log rates, with its 95% interval"
    return chapter(
        "The bend is early",
        [text],
        wide_chart("bend", title, figures.second_differences_figure(rows)),
    )


def _contest() -> html.Section:
    rows = studies.stored("monthly-contest")
    wins = [(rows["negative-gompertz"] < rows[rival]).sum() for rival in studies.RIVALS]
    text = (
        f"After day {studies.POSTNEONATAL}, which describes each month's girls and boys better? "
        f"In {len(rows)} contests the exponential beats the two power laws with as many parameters "
        f"{wins[0]} and {wins[1]} times. It wins {wins[2]} even against the shifted power, "
        "which has one more."
    )
    figure = figures.contest_figure(rows, studies.RIVALS)
    title = "The exponential's lead in deviance, by month of birth"
    return chapter(
        "The tail is exponential", [text], wide_chart("contest", title, figure, key(*_SEXES))
    )


def _readings() -> html.Section:
    fit = neomort.fit(studies.WHOLE_COHORT, "power-exponential")
    found = fit.derived().set_index("parameter")["estimate"]
    text: list[Any] = [
        f"The law is a product. One factor falls {found['fall_per_doubling']:.0f}% with each "
        "doubling "
        f"of age, and the other {found['daily_fall_in_tail']:.1f}% a day. Read them as shocks "
        "that grow "
        "rarer and less deadly, and each baby gets safer. Read them as ",
        term("frailty"),
        " and ",
        term("baseline"),
        ", and the early fall is ",
        term("selection"),
        ". The fit cannot choose.",
    ]
    readings = {
        "Shocks × lethality": ("How often shocks come", "How often a shock kills"),
        "Frailty × baseline": ("Survivors' mean frailty", "A baby's own hazard"),
    }
    figure = figures.readings_figure(fit, readings)
    return chapter(
        "Two readings", text, wide_chart("readings", "The two factors, relative to birth", figure)
    )


def _causes() -> html.Section:
    fits = {
        timing: [
            neomort.fit(studies.WHOLE_COHORT, law, timing=timing)
            for law in ("competing-risks", "power-exponential")
        ]
        for timing in ("start", "interval")
    }
    start, interval = (
        " against ".join(f"{fit.deviance[0]:,.0f}" for fit in pair) for pair in fits.values()
    )
    text: list[Any] = [
        "The two shapes might add up instead, as two causes of death. Whether that beats the "
        "product depends on the ",
        term("timing"),
        f": its deviance is {start} with start timing, and {interval} with interval timing.",
    ]
    legend = key((COLOURS[1], "Power law"), (COLOURS[0], "Exponential"), (theme.INK, "Both"))
    figure = figures.causes_figure([pair[0] for pair in fits.values()])
    return chapter(
        "Or two causes?",
        text,
        wide_chart("causes", "The competing-risks fit, split", figure, legend),
    )
