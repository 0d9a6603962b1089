"""Files that invite a wrong guess are read right, or refused with advice that leads there."""

import re
import shlex

import pytest

from neomort.errors import DataError, NeomortError
from neomort.readers.options import PROMPTS
from tests.readers.made_up import read, written


def totals(table):
    return round(table.births.sum(), 6), round(table.deaths.sum(), 6)


def options_in(command):
    """Return the keywords of `File` for options as they are typed."""
    options, words = {}, iter(shlex.split(command))
    for flag in words:
        name = flag[2:].replace("-", "_")
        if PROMPTS[name].repeats:
            options.setdefault(name, []).append(next(words))
        else:
            options[name] = next(words) if PROMPTS[name].metavar else True
    return options


CHILDREN = "".join(f"{day},1\n" for day in range(8)) + "28,0\n" * 40
SPELLS = "id,start,stop,event\n1,0,9,0\n1,9,30,1\n2,0,4,0\n2,4,90,0\n3,0,90,0\n"

# The file, its options, and its births and deaths.
READ = {
    "Brazil's code": ("IDADE\n030\n112\n203\n304\n401\n470\n503\n", "--births 900", 900, 4),
    "Mexico's code": ("edad\n1005\n2003\n3011\n4001\n4070\n", "--births 900", 900, 3),
    "bare years": ("edad\nDoce horas\n3 días\n5 meses\n1\n2\n64\n", "--births 900", 900, 3),
    "a column of units": ("age,age_unit\n5,hours\n5,months\n5,years\n", "--births 900", 900, 2),
    "an empty column": ("IDADE,FILHOS\n201,\n302,01\n450,\n105,00\n", "--births 900", 900, 3),
    "numbered rows": ("n,age,died\n" + "".join(f"{n},28,0\n" for n in range(1, 9)), "", 8, 0),
    "spells": (SPELLS, "", 3, 1),
    "a trial's names": ("USUBJID,AVAL,CNSR\na,2,0\nb,28,1\nc,28,2\n", "", 3, 1),
    "a censoring flag": ("age,gone\n2,0\n28,1\n28,1\n", "--column gone=censored", 3, 1),
    "dates without dashes": ("DTNASC,DTOBITO\n01032020,04032020\n5062020,\n", "--dates dmy", 2, 1),
}


@pytest.mark.parametrize("case", READ)
def test_read_at_once(tmp_path, case):
    content, options, *expected = READ[case]
    assert list(totals(read(written(tmp_path, content), **options_in(options)))) == expected


# The file, its options, what the refusal must advise, and the result of doing just that.
ADVISED = {
    "copies": ("id,age,died\n1,3,1\n2,28,0\n3,28,0\n1,3,1\n", "", "--skip-bad-rows", 3, 1),
    "a failed look-up": (
        "birth_date,death_date\n2020-01-01,2020-01-03\n2020-02-01,#N/A\n2020-03-01,\n",
        *("", "--skip-bad-rows", 2, 1),
    ),
    "no age": (f"age,died\n{CHILDREN}NA,1\n-2,0\n", "", "--skip-bad-rows", 48, 8),
    "a code for no age": (f"age,died\n{CHILDREN}999,1\n", "", "--skip-bad-rows", 48, 8),
    "years": (
        "enter,exit,event\n0,0.003,1\n0,0.008,1\n0,0.019,1\n0,0.022,0\n0,15,0\n0,15,0\n0,15,0\n",
        *("", "--age-unit years", 7, 3),
    ),
    "an outcome of unknown direction": (
        f"time,cens\n{CHILDREN}",
        *("--died all", "--column 'cens=died'", 48, 8),
    ),
    "a second column of exits": (
        "age_at_death,left_on,died\n3,,1\n,10,0\n,28,0\n",
        *("", "--column 'left_on=last_age'", 3, 1),
    ),
    "a code of its own": (
        "age\n100\n101\n105\n112\n201\n203\n207\n301\n302\n",
        *("--births 900", "--age-code 1=days,2=months,3=years", 900, 7),
    ),
}


@pytest.mark.parametrize("case", ADVISED)
def test_the_advice_of_a_refusal_leads_to_the_right_table(tmp_path, case):
    content, options, advice, *expected = ADVISED[case]
    path = written(tmp_path, content)
    with pytest.raises(NeomortError, match=re.escape(advice)):
        read(path, **options_in(options))
    options = "" if options == "--died all" else options
    assert list(totals(read(path, **options_in(f"{options} {advice}")))) == expected


@pytest.mark.parametrize("options", ["", "--births 5000", "--died all"])
def test_rows_of_a_table_are_never_counted_as_deaths(tmp_path, options):
    path = written(tmp_path, "age,tote\n0,200\n1,70\n2,30\n3,20\n")
    with pytest.raises(NeomortError, match="which of 'tote' counts them"):
        read(path, **options_in(options))
    assert totals(read(path, column="tote=deaths", births=5000)) == (5000, 320)


def test_skipping_never_removes_all_the_survivors(tmp_path):
    content = "age,died\n" + CHILDREN.replace("28,0", "999,0")
    with pytest.raises(DataError, match="code for no age"):
        read(written(tmp_path, content), skip_bad_rows=True)


@pytest.mark.parametrize("blank", ["", "[Not Available]"])
def test_a_survivors_follow_up_ends_in_its_own_column(tmp_path, blank):
    rows = f"Dead,3,{blank}\nAlive,{blank},10\nAlive,{blank},20\n"
    table = read(written(tmp_path, f"outcome,age_at_death,age_at_discharge\n{rows}"), until=28)
    assert table.exposure.sum() == 3.5 + 10 + 20


LONG = "area,age_start,age_end,at_risk,deaths\n"
REFUSED = {
    LONG + "Eats,0,1,900,9\nEast,1,7,891,5\nWest,0,1,800,4\nWest,1,7,796,2\n": "'Eats'",
    "area,age,deaths,births\n<b>Río</b>,0,9,900\nRío,1,5,900\nRío,2,4,900\n"
    "West,0,7,800\nWest,1,3,800\nWest,2,2,800\n": "just where",
    "Age,AgeInt,Deaths,Exposures\n0,1,70,900\n2,4,13,4100\n5,5,5,5200\n": "contradicts the ages",
    "id,age,died\n1,3,1\n2,28,0\n1,28,0\n": "the id '1' is also in row 2",
    "age,died\n0,0\n1-11,0\n1-11,1\n0,1\n": "person-periods",
    "age,deaths,births\nUnder 7 days,90,900\nUnder 1 day,7,900\n1-6 days,3,900\n": "not their sum",
    "time,deaths,births\n1999,5,900\n2000,6,900\n2001,7,900\n": "like calendar years",
    "day,deaths,births\n1,40,900\n7,9,900\n28,5,900\n": "the end of its group",
    "age,births,deaths\n15-19,100,2\n20-24,500,5\n": "the mother's or weeks",
    "age,died\n3,1\n9,1\n0,0\n0,0\n0,0\n": "every survivor leaves at age 0",
    "age_days,age_months,died\n3,0,1\n9,4,1\n5,12,0\n": "parts of one age",
    "area,Deaths1,Deaths2,births\nA,40,9,900\n": "seem to be numbered",
    "age,died,height,weight\n" + "".join(f"28,0,50,{n}.5\n" for n in range(6, 12)): "a body's",
    "time,n.risk,n.event\n2,50,3\n9,40,1\n": "Kaplan-Meier",
    "In thousands\nage,deaths,population\n0 years,5,90\n1 year,1,90\n": "but not which",
}


@pytest.mark.parametrize("content", REFUSED, ids=REFUSED.values())
def test_what_the_file_contradicts_is_refused(tmp_path, content):
    with pytest.raises(NeomortError, match=REFUSED[content]):
        read(written(tmp_path, content))


def test_a_factor_of_the_dead_alone_is_pooled_with_a_warning(tmp_path):
    lines = [f"{day},1,{'ab'[day % 2]}" for day in range(10)] + ["28,0,"] * 90
    table = read(written(tmp_path, "\n".join(["age,died,remarks", *lines])))
    assert table.factors == ()
    assert "remarks is filled in only for the dead" in table.receipt.warnings[0]


def test_causes_that_sound_like_measures_are_all_counted(tmp_path):
    causes = "Sudden infant death", "Multiple births", "Sepsis", "Asphyxia"
    lines = [f"{cause},{age},5" for cause in causes for age in ("0-6 days", "7-27 days")]
    path = written(tmp_path, "\n".join(["Deaths", "cause,age,value", *lines]))
    assert totals(read(path, births=1000)) == (1000, 40)


def test_names_are_no_factor_and_single_births_are_warned_of(tmp_path):
    content = (
        "child,mother,ward,age,died\nAnn,Kim Lee,a,28,0\nBo,Kim Lee,a,3,1\nCy,Jo Ho,a,28,0\n"
        "Di,Li Wu,b,28,0\n"
    )
    table = read(written(tmp_path, content))
    assert table.factors == ("ward",)
    assert "A single birth makes up 1 of the 2 strata" in table.receipt.warnings[0]


def test_empty_lines_are_set_aside_in_one_run(tmp_path):
    table = read(written(tmp_path, "age,died\n3,1\n" + "\n" * 200_000 + "28,0\n28,0\n"))
    assert table.receipt.set_aside == ["200,000 rows (3-200002): empty"]


def test_symbols_after_a_prefix_are_counts(tmp_path):
    path = written(tmp_path, "age,b.nKx,b.nDx\n0,1000,50\n1,4000,20\n5,5000,10\n")
    table = read(path, age_unit="years")
    assert (table.rates[0] * 365.25).round(9).tolist() == [0.05, 0.005, 0.002]
