"""Layouts as statistical offices publish them. Every number here is invented."""

import sys

import numpy as np
import pandas as pd
import pytest
import rdata

import neomort
from neomort.errors import NeomortError
from neomort.lifetable.ages import YEAR
from tests.readers.made_up import read, written

# Age, qx, lx, dx and Lx of one short life table.
TABLE = [
    (0, 0.04, 100000, 4000, 96800),
    (1, 0.01, 96000, 960, 95500),
    (2, 0.005, 95040, 475.2, 94800),
    (3, 0.004, 94564.8, 378.2592, 94370),
]


def rows(template, repeats=("",)):
    return "".join(
        template.format(x=x, y=x + 1, q=q, l=alive, d=d, L=lived, k=k, per=1000 * q) + "\n"
        for k in repeats
        for x, q, alive, d, lived in TABLE
    )


RADIX = {
    "actuaries": "Year,x,q(x),l(x),d(x),L(x),D(x),N(x),a(x)\n"
    + rows("{k},{x},{q},{l},{d},{L},{l},3000000,30.5", (1960, 1961)),
    "points for thousands": "x;q(x);l(x);d(x);L(x);D(x);N(x)\n0;0,04;100.000;4.000;96.800;100.000;"
    "3.000.000\n1;0,01;96.000;960;95.500;94.000;2.900.000\n2;0,005;95.040;475,2;94.800;91.000;"
    "2.800.000\n",
    "in words": "Age (years),Probability of dying between ages x and x + 1,Number surviving to "
    "age x,Number dying between ages x and x + 1,Person-years lived between ages x and x + 1\n"
    + rows("{x}-{y},{q},{l},{d},{L}"),
    "side by side": "Life tables,,,,,,,\nAge,Males,,,,Females,,\nx,qx,lx,dx,,qx,lx,dx\n"
    + rows("{x},{q},{l},{d},,{q},{l},{d}"),
    "each with its ages": "Males,,,,Females,,\nage,lx,dx,,age,lx,dx\n"
    + rows("{x},{l},{d},,{x},{l},{d}"),
    "a row of units": ",Males,,Females,\nAge,lx,Lx,lx,Lx\nyears,no.,no.,no.,no.\n"
    + rows("{x},{l},{L},{l},{L}"),
    "measures in rows": ",,2019,2019,2019\nIndicator,Age Group,Both sexes,Male,Female\n"
    + rows("lx - number of people left alive,{x},{l},{l},{l}")
    + rows("ndx - number of people dying,{x},{d},{d},{d}"),
    "a portal's": "REF_DATE,Age group,Element,UOM,VECTOR,VALUE,STATUS\n"
    + rows("2019,{x} years,Number of survivors at age x (lx),Number,v1{x},{l},")
    + rows("2019,{x} years,Death probability between age x and x+1 (qx),Probability,v2{x},{q},"),
    "probabilities by sex": "age,q.female,q.male\n" + rows("{x},{q},{q}"),
    "per thousand": "age,1000qx\n" + rows("{x},{per}"),
    "ages across": "Death probabilities\nYear,0,1,2,3\n1900,0.04,0.01,0.005,0.004\n",
    "both sexes too": "sex,age,lx,dx\n" + rows("{k},{x},{l},{d}", ("Both sexes", "Men", "Women")),
}


@pytest.mark.parametrize("layout", RADIX)
def test_a_life_table_with_a_radix(tmp_path, layout):
    table = read(written(tmp_path, RADIX[layout]), age_unit="years")
    assert table.synthetic
    assert len(table.strata) <= 2
    np.testing.assert_allclose(table.births, 100_000)
    np.testing.assert_allclose(table.survival[:, 1:4] / [0.96, 0.9504, 0.945648], 1)
    assert table.to_frame().rate_low.isna().all()
    assert table.receipt.warnings == []


def test_years_lived_are_used_without_a_column_of_deaths(tmp_path):
    table = read(written(tmp_path, "Age,lx,Lx\n" + rows("{x},{l},{L}")), age_unit="years")
    assert table.rates[0, 0] * YEAR == pytest.approx(4000 / 96800)


# Each has 70, 30 and 24 deaths in the first day, the rest of the week and the rest of four weeks.
INFANTS = {
    "years across": "Deaths by age\n\narea,age,2019,2020\nA,Under 1 day,40,30\nA,1-6 days,20,10\n"
    "A,7-27 days,14,10\n",
    "two rows of headings": "Infant deaths\nAge,2019,,,2020,,\n,Total,Boys,Girls,Total,Boys,Girls\n"
    "Under 1 day,40,20,20,30,15,15\n1-6 days,20,10,10,10,5,5\n7-27 days,14,7,7,10,5,5\n",
    "labels printed once": "area,age,deaths\nA,Under 1 day,40\n,1-6 days,20\n,7-27 days,14\n"
    "B,Under 1 day,30\n,1-6 days,10\n,7-27 days,10\n",
    "subtotals": "age,deaths\nUnder 28 days,124\nUnder 7 days,100\nUnder 1 day,70\n1-6 days,30\n"
    "7-27 days,24\n",
    "cumulative": "age,deaths\nUnder 1 day,70\nUnder 7 days,100\nUnder 28 days,124\n",
    "nested columns": "area,Under 1 day,Early neonatal deaths,Neonatal deaths\nA,70,100,124\n",
    "a spanning heading": "Year,Deaths,,\n,Under 1 day,1-6 days,7-27 days\n2019,70,30,24\n",
    "dashes lost": "area,Under 1 day,1 6 Days,7 27 Days\nA,70,30,24\n",
    "Eurostat's CSV": "DATAFLOW,freq,sex,age,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    + "".join(
        f"ESTAT:DEMO_MINF(1.0),A,{sex},{age},2019,{deaths * times},\n"
        for sex, times in (("F", 1), ("M", 1), ("T", 2))
        for age, deaths in (("D0", 35), ("D1-6", 15), ("D7-27", 12), ("D_LT7", 50), ("TOTAL", 62))
    ),
    "rates between the counts": "Age at time of death,Characteristics,UOM,VECTOR,VALUE\n"
    + "".join(
        f'"Age at time of death, {age}",Number of deaths,Number,v1,{deaths}\n'
        f'"Age at time of death, {age}",Percentage of deaths,Percent,v2,{deaths / 1.24:.1f}\n'
        for age, deaths in (("under 1 day", 70), ("1 to 6 days", 30), ("7 to 27 days", 24))
    ),
    "an unnamed column of ages": "Tabelle 1\n;Gestorbene\nunter 1 Tag;70\n"
    "1 bis 6 Tage;30\n7 bis 27 Tage;24\n",
}


@pytest.mark.parametrize("layout", INFANTS)
def test_infant_deaths_by_age(tmp_path, layout):
    table = read(written(tmp_path, INFANTS[layout]), births=20_000)
    assert table.breaks.tolist() == [0, 1, 7, 28]
    assert table.deaths.tolist() == [[70, 30, 24]]
    assert table.receipt.warnings == []


@pytest.mark.parametrize("last", ["28 days to 11 months", "1-11 months", "28 days - 1 year"])
def test_the_postneonatal_group_runs_from_28_days_to_a_year(tmp_path, last):
    content = f"age,deaths\n0-6 days,9\n7-27 days,4\n{last},5\n"
    assert read(written(tmp_path, content), births=1000).breaks.tolist() == [0, 7, 28, 365]


def by_sex(title, first, second):
    lines = [
        f"  {year}  {age:>3}  {k * first:.2f}  {k * second:.2f}  {k * (first + second):.2f}"
        for year in (1990, 1991)
        for age, k in (("0", 1), ("1", 2), ("2+", 3))
    ]
    return "\n".join([f"Utopia, {title}\tLast modified", "", "Year Age Female Male Total", *lines])


def test_the_human_mortality_databases_deaths_and_exposures(tmp_path):
    deaths = written(tmp_path, by_sex("Deaths (period 1x1)", 20, 33), "a.txt")
    exposure = written(tmp_path, by_sex("Exposure to risk (period 1x1)", 1000, 1100), "b.txt")
    for table in read(deaths, exposure), read(exposure, deaths), read(deaths, exposure=exposure):
        assert table.factors == ("year", "sex")
        assert table.deaths.sum() == 2 * 6 * 53
        np.testing.assert_allclose(table.rates[:, 0] * YEAR, [0.02, 0.03] * 2)


def test_eurostats_pair_with_flags_and_a_year_that_is_not_published(tmp_path):
    def eurostat(name, count):
        lines = [
            f"A,NR,{sex},{age},AT\t{count * times} p\t: "
            for sex, times in (("F", 1), ("M", 1), ("T", 2))
            for age in ("Y1", "Y_LT1", "Y_OPEN")
        ]
        header = "freq,unit,sex,age,geo\\TIME_PERIOD\t2019 \t2020 "
        return written(tmp_path, "\n".join([header, *lines]), name)

    table = read(eurostat("demo_magec.tsv", 50), eurostat("demo_pjan.tsv", 2000), by="sex")
    assert (table.starts / YEAR).tolist() == [0, 1, 2]
    np.testing.assert_allclose(table.rates * YEAR, np.full((2, 3), 0.025))
    assert "no numbers for some years" in table.receipt.warnings[0]


def test_ages_across_and_a_population_in_thousands(tmp_path):
    deaths = written(tmp_path, "Deaths\narea,0,5,10,15\nA,900,80,50,70\n", "a.csv")
    people = written(tmp_path, "Population (thousands)\narea,0,5,10,15\nA,90,80,50,70\n", "b.csv")
    table = read(deaths, people, age_unit="years")
    np.testing.assert_allclose(table.rates[0] * YEAR, [0.01, 0.001, 0.001, 0.001])


def test_births_by_year_join_deaths_by_year(tmp_path):
    deaths = written(tmp_path, "Deaths\narea,age,2001,2002\nA,0 years,7,9\nB,0 years,3,1\n")
    births = written(tmp_path, "Live births\narea,2001,2002\nA,700,300\nB,600,100\n", "b.csv")
    table = read(deaths, births, by="year")
    assert (table.births.tolist(), table.deaths.tolist()) == ([1300, 400], [[10], [10]])
    assert read(deaths, births, by="none").receipt.warnings == []


@pytest.mark.parametrize(
    "content",
    [
        "lower_age,upper_age,qx\n0,28,0.02\n0,365,0.05\n",
        "Deaths per 1,000 live births\narea;Neonatal;Postneonatal\nA;20;30\nB;20;30\n",
    ],
)
def test_probabilities_per_birth(tmp_path, content):
    table = read(written(tmp_path, content))
    assert table.synthetic
    np.testing.assert_allclose(table.survival[0], [1, 0.98, 0.95])


def test_an_open_last_group_does_not_bend_a_gompertz_fit(tmp_path):
    ages = np.linspace(40, 140, 100_001)
    alive = 1e6 * np.exp(-2e-4 * (np.exp(0.09 * ages) - np.exp(0.09 * 40)))
    lines = ["age,deaths,exposure"]
    for first in range(0, 50_000, 5000):
        last, start = (first + 5000 if first < 45_000 else 100_000), 40 + first // 1000
        lived = np.trapezoid(alive[first : last + 1], ages[first : last + 1])
        label = f"{start}-{start + 4}" if start < 85 else "85+"
        lines.append(f"{label},{alive[first] - alive[last]},{lived}")
    table = read(written(tmp_path, "\n".join(lines)), age_unit="years")
    assert table.open_ended
    fitted = neomort.fit(table, model="gompertz").to_frame().set_index("parameter")
    assert fitted.estimate["b"] * YEAR == pytest.approx(0.09, rel=1e-3)


def test_a_kaplan_meier_table_is_its_records(tmp_path):
    curve = "time,n.risk,n.event,n.censor,surv\n2,50,3,0,0.94\n9,47,1,6,0.92\n28,40,0,40,0.92\n"
    table = read(written(tmp_path, curve), breaks=[0, 28])
    assert table.deaths.tolist() == [[4]]
    assert table.exposure.tolist() == [[3 * 2.5 + 9.5 + 6 * 9 + 40 * 28]]


def test_frames_inside_a_list_are_sheets(tmp_path):
    frames = {
        name: pd.DataFrame({"age": [3, 28.0], "died": [1.0, n]}) for name, n in (("a", 0), ("b", 1))
    }
    rdata.write_rda(path := tmp_path / "own.rda", {"waves": frames})
    assert [read(path, sheet=name).deaths.sum() for name in ("a", "waves$b")] == [1, 2]


def test_without_its_library_an_spss_file_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(NeomortError, match="pip install pyreadstat"):
        read(written(tmp_path, b"$FL2" + bytes(200)))
