"""The same children give the same table in every shape and format."""

import bz2
import gzip
import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
import rdata

import neomort
from neomort.util.safe_csv import safe_csv
from tests.readers.made_up import BREAKS, LABELS, assert_same, children, life_table, read, written

RECORDS = children()
EXPECTED = life_table(RECORDS)
COUNTS = "sex", "region", "age_start", "age_end", "at_risk", "deaths"
GROUPS = ["sex", "region"]


def zipped(frame, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", "About these files")
        archive.writestr("__MACOSX/._a.csv", b"\0\0")
        for i, part in enumerate((frame[:7], frame[7:])):
            archive.writestr(f"data/{i}.csv", part.to_csv(index=False))


FORMATS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "indexed.csv": lambda frame, path: frame.to_csv(path),
    "tsv": lambda frame, path: frame.to_csv(path, index=False, sep="\t"),
    "dat": lambda frame, path: frame.to_csv(path, index=False, sep=" "),
    "csv.gz": lambda frame, path: path.write_bytes(gzip.compress(frame.to_csv().encode())),
    "csv.bz2": lambda frame, path: path.write_bytes(bz2.compress(frame.to_csv().encode())),
    "zip": zipped,
    "xlsx": lambda frame, path: frame.to_excel(path, index=False, startrow=2, startcol=1),
    "parquet": lambda frame, path: pl.DataFrame(frame.to_dict("list")).write_parquet(path),
    "dta": lambda frame, path: frame.astype({"sex": "category"}).to_stata(path, version=118),
    "old.dta": lambda frame, path: frame.to_stata(path, write_index=False),
    "sav": lambda frame, path: pyreadstat.write_sav(
        frame.assign(sex=frame.sex.map({"female": 1, "male": 2})),
        str(path),
        variable_value_labels={"sex": {1: "female", 2: "male"}},
    ),
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, str(path), compress=True),
    "xpt": lambda frame, path: pyreadstat.write_xport(frame, str(path)),
    "rds": lambda frame, path: rdata.write_rds(path, frame.astype({"sex": "category"})),
    "rda": lambda frame, path: rdata.write_rda(path, {"kids": frame}, compression="xz"),
}


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("frame", [RECORDS, EXPECTED], ids=["records", "life table"])
def test_every_format(tmp_path, frame, suffix):
    FORMATS[suffix](frame, path := tmp_path / f"own.{suffix}")
    assert_same(read(path, breaks=BREAKS), EXPECTED)


def test_a_data_frame_and_a_plain_path(tmp_path):
    assert_same(neomort.load(RECORDS, breaks=BREAKS), EXPECTED)
    path = written(tmp_path, RECORDS.to_csv(index=False))
    assert_same(neomort.load(str(path), breaks=BREAKS), EXPECTED)
    assert_same(neomort.load(path).merge_ages(BREAKS), EXPECTED)


def dated(spelling):
    born = pd.Timestamp("2019-11-20") + pd.to_timedelta(np.arange(len(RECORDS)) % 200, "D")
    dead = (born + pd.to_timedelta(RECORDS.age, "D")).where(RECORDS.died == 1)
    if spelling:
        born, dead = born.strftime(spelling), dead.dt.strftime(spelling)
    return RECORDS[GROUPS].assign(birth_date=born, death_date=dead)


OTHER_RECORDS = {
    "frequencies": (RECORDS.groupby(list(RECORDS)).size().reset_index(name="freq"), {}),
    "synonyms": (RECORDS.rename(columns={"age": "TIME ", "died": "Status"}), {}),
    "words": (RECORDS.assign(died=RECORDS.died.map({0: "Alive", 1: "dead"})), {}),
    "alive": (RECORDS.assign(died=1 - RECORDS.died).rename(columns={"died": "alive"}), {}),
    "coded": (RECORDS.assign(died=RECORDS.died + 1), {"died": 2}),
    "named": (RECORDS.set_axis([*GROUPS, "A", "B"], axis=1), {"column": ["a=age", "B=died"]}),
    "hours": (
        RECORDS.assign(age=RECORDS.age * 24 + RECORDS.died * 12),
        {"age_unit": "hours", "age_kind": "exact"},
    ),
    "weeks": (
        RECORDS.assign(age=(RECORDS.age + RECORDS.died / 2) / 7).rename(
            columns={"age": "Age (weeks)"}
        ),
        {},
    ),
    "with ids": (RECORDS.assign(id=range(600), name=[f"child {i}" for i in range(600)]), {}),
    **{
        f"dates {spelling}": (dated(spelling), {"until": 28})
        for spelling in (None, "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d%b%Y", "%B %d, %Y", "%Y%m%d")
    },
}


@pytest.mark.parametrize("name", OTHER_RECORDS)
def test_records_in_other_words(tmp_path, name):
    frame, options = OTHER_RECORDS[name]
    path = written(tmp_path, frame.to_csv(index=False))
    assert_same(read(path, breaks=BREAKS, **options), EXPECTED)


@pytest.mark.parametrize("suffix", ["xlsx", "dta"])
def test_dates_of_a_format_s_own_type(tmp_path, suffix):
    FORMATS[suffix](dated(None), path := tmp_path / f"own.{suffix}")
    assert_same(read(path, breaks=BREAKS), EXPECTED)


LABELLED = EXPECTED.assign(age=LABELS * 6)
BIRTHS = EXPECTED.query("age_start == 0")[[*GROUPS, "at_risk"]].rename(
    columns={"at_risk": "births"}
)
WIDE = LABELLED.pivot(index=GROUPS, columns="age", values="deaths").reset_index()
AT_THE_END = EXPECTED.query("age_end == 28").eval("age_start = 28\nat_risk = at_risk - deaths")
OTHER_TABLES = {
    "labels": [LABELLED[[*GROUPS, "age", "at_risk", "deaths"]]],
    "ends excluded": [
        LABELLED.assign(age=["0-1", "1-7", "7-28"] * 6)[[*GROUPS, "age", "at_risk", "deaths"]]
    ],
    "ends included": [EXPECTED.assign(age_end=EXPECTED.age_end - 1)],
    "demographers'": [
        EXPECTED.eval("age_end = age_end - age_start").set_axis(
            [*GROUPS, "x", "nx", "Nx", "nDx", "nEx"], axis=1
        )
    ],
    "births on each row": [LABELLED[[*GROUPS, "age", "deaths"]].merge(BIRTHS)],
    "with remarks": [
        LABELLED[[*GROUPS, "age", "deaths"]]
        .merge(BIRTHS)
        .assign(remark=["checked"] + [""] * 17, per_mille=np.arange(18) / 7)
    ],
    "wide": [WIDE.merge(BIRTHS).assign(Total=WIDE[list(LABELS)].sum(axis=1))],
    "wide and births": [WIDE, BIRTHS],
    "long and births": [BIRTHS, LABELLED[[*GROUPS, "age", "deaths"]]],
    "survivors": [
        pd.concat([EXPECTED, AT_THE_END])[[*GROUPS, "age_start", "at_risk"]].set_axis(
            [*GROUPS, "x", "lx"], axis=1
        )
    ],
    "by cause": [
        pd.concat(
            [
                EXPECTED.assign(cause=c, deaths=(EXPECTED.deaths + i) // 2)
                for i, c in enumerate("AB")
            ]
        )
    ],
    "with totals": [
        pd.concat(
            [
                EXPECTED,
                EXPECTED.groupby(["age_start", "age_end"])
                .sum()
                .reset_index()
                .assign(sex="Total", region="All regions"),
            ]
        )
    ],
}


@pytest.mark.parametrize("name", OTHER_TABLES)
def test_tables_in_other_shapes(tmp_path, name):
    paths = [
        written(tmp_path, f.to_csv(index=False), f"{i}.csv")
        for i, f in enumerate(OTHER_TABLES[name])
    ]
    assert_same(read(*paths), EXPECTED, COUNTS)


def test_survivors_need_no_age_at_death():
    records = RECORDS.assign(age=RECORDS.age.where(RECORDS.died == 1))
    for frame in records, records.drop(columns="died"):
        assert_same(read(frame, until=28, breaks=BREAKS), EXPECTED)


def test_a_date_of_exit_stands_in_for_a_date_of_death():
    born = pd.Timestamp("2020-01-01") + pd.to_timedelta(RECORDS.index, "D")
    exits = RECORDS.assign(dob=born, exit_date=born + pd.to_timedelta(RECORDS.age, "D"))
    assert_same(read(exits.drop(columns="age"), breaks=BREAKS), EXPECTED)


def test_records_of_deaths_with_their_births(tmp_path):
    deaths = written(tmp_path, RECORDS.query("died == 1").drop(columns="died").to_csv(index=False))
    births = written(tmp_path, BIRTHS.to_csv(index=False), "births.csv")
    assert_same(read(deaths, births=births, breaks=BREAKS), EXPECTED)
    assert_same(read(deaths, births=600, until=28), read(RECORDS, by=()))


@pytest.mark.parametrize(
    "selection",
    [
        {"data": "us-neonatal-2008-2012", "by": "apgar,gestation", "breaks": "0,1h,1,7,28"},
        {"data": "us-infant-by-gestation", "by": "gestation", "ages": "30-40"},
        {"data": RECORDS.assign(entry=RECORDS.age // 3), "by": "region", "breaks": "0,7,28"},
        {"data": RECORDS.assign(region=RECORDS.region.map({"Côte": "=1+1", "South": "Total"}))},
    ],
)
def test_what_neomort_writes_reads_back_the_same(tmp_path, selection):
    table = neomort.load(**selection)
    assert_same(read(written(tmp_path, safe_csv(table.to_frame()))), table)


def test_numbers_are_cut_and_missing_is_a_level(tmp_path):
    frame = pd.DataFrame(
        {
            "gestation": [27, 28, 36.9, 37, 99, None, 40],
            "birth_weight": [999, 1000, 2499, 2500, 9999, 4300, 3000],
            "share": ["a", "A ", "a", "", "NA", "b", "b"],
            "age": 5,
            "died": 1,
        }
    )

    def births(factor, **options):
        table = read(frame, by=factor, **options)
        return dict(zip(table.strata.levels[0], table.births, strict=True))

    preterm = {"Extremely preterm": 1, "Very preterm": 1, "Moderate to late preterm": 1}
    assert births("gestation") == preterm | {"Term or post-term": 2, "(Missing)": 2}
    draft = births("gestation", cut="gestation=draft")
    assert draft == preterm | {"Early term": 1, "Full term": 1, "(Missing)": 2}
    assert list(births("Birth Weight").values()) == [1, 1, 1, 3, 1]
    assert births("birth_weight", cut="birth_weight=2500") == {
        "<2500": 3,
        "2500+": 3,
        "(Missing)": 1,
    }
    assert births("share_group") == {"a": 3, "b": 2, "(Missing)": 2}


WONDER = """"Notes"\t"Sex"\t"Sex Code"\t"Age of Infant at Death"\t"Age of Infant at Death Code"\t"Cause of death"\t"Cause of death Code"\tDeaths\tBirths
\t"Female"\t"F"\t"Under 1 hour"\t"1"\t"Sepsis"\t"P36"\t10\t9000
\t"Female"\t"F"\t"Under 1 hour"\t"1"\t"Asphyxia"\t"P21"\t12\t9000
\t"Female"\t"F"\t"1 - 23 hours"\t"2"\t"Sepsis"\t"P36"\tSuppressed\tSuppressed
\t"Female"\t"F"\t"28 - 364 days"\t"5"\t"Sepsis"\t"P36"\t15\t9000
"Total"\t"Female"\t"F"\t\t\t\t\t42\t9000
"Total"\t\t\t\t\t\t\t42\t9000
"---"
"Show Totals: True"
"""  # noqa: E501


def test_wonder_pools_causes_and_leaves_suppressed_rows_unknown(tmp_path):
    table = read(written(tmp_path, WONDER))
    assert (table.factors, table.births.tolist()) == (("sex",), [9000])
    assert table.breaks.tolist() == [0, 1 / 24, 1, 7, 28, 365]
    assert table.deaths.tolist() == [[22, 0, 0, 0, 15]]
    assert np.isnan(table.rates[0]).tolist() == [False, True, True, True, False]
    assert "a gap of 5" in str(table.receipt)
    assert "Cause of death describes deaths" in str(table.receipt)
