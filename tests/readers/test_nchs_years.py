"""What changes between NCHS's years and kinds of file, on made-up and on real records."""

import zipfile

import pandas as pd
import pytest

from neomort.readers.nchs.deaths import read_deaths
from tests.readers import linked
from tests.readers.made_up import assert_same, read, written
from tests.readers.test_nchs import GROUPS, deaths_of

ALWAYS = "gestation birthweight apgar anomalies plurality sex education origin marital residence"


def deaths_csv(year, frame):
    names = {"year": "dob_yy", "grams": "dbwt", "flag": "flgnd", "mager": "mager41"}
    return linked.codes(frame.query("aged >= 0"), year).rename(columns=names).to_csv(index=False)


def period_deaths(year, count=600):
    """The deaths of a calendar year, with those born the year before on top."""
    born = pd.concat(linked.births(each, count) for each in (year - 1, year))
    return born[born.death_year == year]


@pytest.mark.slow
@pytest.mark.parametrize("year", [1995, 1999, *range(2003, 2013)])
def test_a_real_year_gives_every_item_that_it_holds(files, year):
    path = files / "data" / "nchs-deaths" / f"linkco{year}us_num.csv.zip"
    items = [*ALWAYS.replace("gestation", "lmp obstetric").split(), "month", "mother_age"]
    found = read_deaths(path, [*items, "injury", "alcohol_tobacco"])
    assert ((found[items] >= 0).mean() > 0.75).all()

    old = year < 2003
    wanted = r"(uab_)?injury|tobacco|alcohol|cig_rec|dmage|mager41|uca_.*" + (
        "" if old else "|tobuse"
    )
    raw = pd.read_csv(
        path, dtype=str, usecols=lambda name: pd.Series([name]).str.fullmatch(wanted)[0]
    )
    for item, columns in {"injury": "injury", "alcohol_tobacco": "tob|alc|cig"}.items():
        yes = raw.filter(regex=columns).isin(["1", "Y"]).any(axis=1)
        assert (found[item] == 1).sum() == yes.sum()
    age = raw["dmage" if old else "mager41"].astype(int) + (13 if year == 2003 else 0)
    assert found["mother_age"].tolist() == age.tolist()
    if 2003 <= year <= 2006:
        assert (found["anomalies"] == 1).sum() == (raw.filter(like="uca_") == "1").any(axis=1).sum()


@pytest.mark.parametrize(
    ("years", "by", "warned"),
    [
        ((2003, 2004), "mother_age,anomalies", []),
        ((2003, 2006, 2007), "anomalies", ["22 anomalies in 2003, 2006; 12 anomalies (6 on"]),
        (
            (2006, 2007, 2008),
            "alcohol_tobacco,sex",
            ["and tobacco in 2006; tobacco alone in 2007-"],
        ),
        ((2002, 2003), "education", ["not recorded in 2002; recorded in 2003"]),
    ],
)
def test_pooled_years_that_differ_in_an_item_are_warned_of(tmp_path, years, by, warned):
    paths = [
        written(tmp_path, linked.fixed_width(linked.births(year, 200), year), str(year))
        for year in years
    ]
    found = [text for text in read(*paths, by=by).receipt.warnings if "differ" in text]
    assert len(found) == len(warned)
    assert all(part in text for part, text in zip(warned, found, strict=True))


@pytest.mark.parametrize("year", [2004, 2010])
def test_nber_keeps_the_name_of_2003s_recode_for_single_years(tmp_path, year):
    frame = linked.births(year, 400).query("restatus < 4")
    found = read_deaths(written(tmp_path, deaths_csv(year, frame)), ["mother_age"])
    assert found["mother_age"].tolist() == frame.query("aged >= 0").mager.tolist()


@pytest.mark.parametrize("name", ["linkco2010us_num_residents.csv", "Sweden.csv", "denver.csv"])
def test_a_name_with_den_in_it_is_no_denominator(tmp_path, name):
    frame = linked.births(2010, 400)
    table = read(written(tmp_path, deaths_csv(2010, frame), name), births=9000, breaks=GROUPS)
    assert (table.births.sum(), table.deaths[0].tolist()) == (9000, deaths_of(frame))


@pytest.mark.parametrize("cohort", [2016, 2023])
def test_the_first_and_last_archives_whose_deaths_begin_with_earlier_births(tmp_path, cohort):
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for year in cohort, cohort + 1:
            archive.writestr(f"den{year}", linked.fixed_width(linked.births(year, 3000), 2020))
            archive.writestr(
                f"num{year}", linked.fixed_width(period_deaths(year, 3000), 2020, 1743)
            )
    table = read(tmp_path / "both.zip", by=(), breaks=GROUPS)
    assert table.deaths[0].tolist() == deaths_of(linked.births(cohort, 3000))


def test_a_link_of_six_digits_finds_its_seven(tmp_path):
    frame = linked.births(2017, 300)
    births = linked.fixed_width(frame, 2017)
    shifted = b"".join(
        line[:364] + line[365:371] + b" " + line[371:] for line in births.splitlines(True)
    )
    deaths = [
        written(tmp_path, linked.fixed_width(own, 2017, 1743), f"num{year}")
        for year, own in frame.query("aged >= 0").groupby("death_year")
    ]
    assert_same(*(read(written(tmp_path, text), *deaths, by="sex") for text in (shifted, births)))


@pytest.mark.parametrize("year", [2005, 2013, 2014, 2016, 2024])
def test_a_period_file_is_named_as_one(tmp_path, year):
    deaths = period_deaths(year)
    content = linked.fixed_width(deaths, year, 1259 if year < 2014 else 1743)
    table = read(written(tmp_path, content), births=20_000, breaks=GROUPS)
    assert table.deaths[0].tolist() == deaths_of(deaths)
    assert "period" in table.receipt.facts["Shape"]
    earlier = (deaths.year < year).sum()
    assert f"deaths of {year}, {earlier} of them" in table.receipt.warnings[0]


def test_the_real_period_file_of_2013(files):
    path = files / "samples" / "nchs-period-numerator-2013.dat"
    table = read(path, births=40_000, breaks=GROUPS)
    assert table.deaths[0].tolist() == [13, 50, 67, 62, 97]
    assert "32 of them among the births of 2012" in table.receipt.warnings[0]
    causes = [line[883:886] for line in path.read_text().splitlines()]
    perinatal = [code.startswith("P") for code in causes]
    assert (read_deaths(path, ["cause"])["cause"] == 0).tolist() == perinatal
