"""Every numbered table and figure of the papers, and where it can be seen live."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Exhibit:
    title: str
    link: str
    charts: tuple[str, ...] = ()  # links whose `embed` names the chart that redraws the figure
    remark: str = ""


def _figure(title: str, link: str, *charts: str, remark: str = "") -> Exhibit:
    """Return a figure. A chart is a name on the page of `link`, or a link of its own."""
    joined = f"{link}{'&' if '?' in link else '?'}embed="
    return Exhibit(title, link, tuple(c if "/" in c else joined + c for c in charts), remark)


_RISK, _POPULATIONS = "/decompose/risk", "/laws/populations"
_CLINICAL = "data=us-infant-clinical-2005-2010"
_FIVE_LAWS = "negative-gompertz,unity-shifted-power,pareto,shifted-power,power-exponential"
_COHORTS = "The cohort that the paper's appendix calls 2000-2005 is 2005-2009."

_BY_PAPER = {
    "heterogeneity": {
        "table-1": Exhibit(
            "Births, deaths and survival by level",
            f"{_RISK}#levels-table",
            remark="It rounds its shares up, and truncates survival.",
        ),
        "table-2": Exhibit("Kitagawa's decomposition of the mean", "/decompose"),
        "table-3": Exhibit("The Vaupel-Zhang decomposition", "/decompose?method=vaupel-zhang"),
        "table-4": Exhibit("The decomposition of the variance", "/decompose?measure=variance"),
        "table-5": Exhibit(
            "The same of the mean-mode ratio",
            "/decompose?measure=mean-mode",
            remark="It truncates instead of rounding.",
        ),
        "figure-1": _figure(
            "The Hougaard-Gompertz fit",
            "/frailty?baseline=gompertz&frailty=hougaard&data=us-infant-2008-2012&fit=on",
            "hazards",
            remark="Appendix A's transformation of α must be the logistic function.",
        ),
        "figure-2": _figure("Taylor's law and the spread of risk", _RISK, "taylor", "spread"),
        "figure-3": _figure(
            "Hazards of the 252 strata",
            "/?facets=on",
            "strata",
            remark="Appendix B's survival function holds only for β2 > 0.",
        ),
        "figure-4": _figure(
            "The hazard without selection", "/decompose?method=vaupel-zhang", "counterfactual"
        ),
        "figure-5": _figure("The mean-mode ratio over age", _RISK, "ratio"),
    },
    "power-exponential": {
        "table-1": Exhibit("Months won by the exponential", "/laws/evidence"),
        "table-2": Exhibit(
            "Deviance removed by the exponential term",
            _POPULATIONS,
            remark="The shifted power's c is held at the power-exponential's estimate.",
        ),
        "table-3": Exhibit(
            "The fall over the first week",
            _POPULATIONS,
            remark="These are of the first hour's rate over day 7's, in life tables drawn from "
            f"the fit. The fitted hazards' own ratio has a narrower interval. {_COHORTS}",
        ),
        **{
            f"table-{number}": Exhibit(f"Bootstrap estimates of {name}", _POPULATIONS, (), _COHORTS)
            for number, name in enumerate("abcp", start=4)
        },
        "figure-1": _figure("The family of laws", "/laws", "family"),
        "figure-2": _figure(
            "The first year's life table",
            "/laws?model=power-exponential",
            "curves",
            "/laws/evidence?embed=bend",
            f"{_RISK}?data=us-infant-2005-2010&embed=survival",
        ),
        "figure-3": _figure(
            "Five laws and their residuals",
            f"/laws?model={_FIVE_LAWS}",
            "curves",
            "/laws?model=negative-gompertz&ages=30-365&embed=curves",
        ),
        "figure-4": _figure("Fits by condition at birth", _POPULATIONS, "by-apgar", "by-gestation"),
        "figure-5": _figure(
            "Fits by the mother's background", _POPULATIONS, "by-origin", "by-education"
        ),
    },
    "gestational-age": {
        "figure-1": _figure(
            "Infant mortality by day",
            "/gestational",
            f"{_RISK}?data=us-conception-infant&where=cohort=2009&embed=survival",
            "days",
        ),
        "figure-2": _figure("Mortality by gestational age", "/gestational", "weeks", "model"),
        "figure-3": _figure(
            "The model's parts",
            "/gestational",
            "model",
            remark="s1 is a shape parameter, not the mode as the text says.",
        ),
        "figure-4": _figure("The fitted model", "/gestational", "model"),
    },
    "selection-draft": {
        "table-1": Exhibit(
            "Relative frailty by 13 covariates",
            f"{_RISK}?{_CLINICAL}&ages=0-28#levels-table",
            remark="The deaths are tabulated from NCHS's records. The births are no check: they "
            "are Schöley's own, and for eight covariates come from this very table. Its deaths are "
            "those of days 0-27; the text's 108,999 are those of days 0-30.",
        ),
        "table-2": Exhibit(
            "Vaupel-Zhang from splines",
            f"/decompose?{_CLINICAL}&by=apgar&ages=0-28&method=vaupel-zhang&model=spline",
            remark="Ages are in hours, and hazards per hour.",
        ),
        "table-3": Exhibit(
            "The regression decomposition",
            f"/decompose?{_CLINICAL}&method=regression&breaks=0,1h,1,7,28,365",
        ),
        "figure-1": Exhibit(
            "Hazards by clinical strata",
            f"/?{_CLINICAL}&by=apgar&ages=0-28",
            tuple(
                f"/?{_CLINICAL}&by={factor}&ages=0-28&embed=strata"
                for factor in ("apgar", "birthweight")
            ),
            remark="These are two of its factors. The live view offers the others.",
        ),
        "figure-2": _figure(
            "Hazards by maternal strata",
            "/?data=us-infant-2005-2010-by-origin&ages=0-28",
            "strata",
            remark="This is one of its factors. Each of the others is a data set too.",
        ),
    },
}
EXHIBITS = {
    f"{paper}-{name}": exhibit
    for paper, exhibits in _BY_PAPER.items()
    for name, exhibit in exhibits.items()
}
