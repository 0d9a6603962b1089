"""NCHS's linked files, made up in each year's layout and counted independently."""

import csv
import re
import struct
import zipfile
import zlib

import inflate64
import numpy as np
import pandas as pd
import pytest

import neomort
from neomort import NeomortError
from neomort.cli import main
from neomort.paths import PACKAGE
from neomort.readers.nchs.layouts import layout_of
from tests.readers import linked
from tests.readers.made_up import assert_same, read, written

GROUPS = "0,1h,1,7,28,365"


def deaths_of(frame):
    return np.bincount(frame.query("aged >= 0 and restatus < 4").ager5, minlength=6)[1:].tolist()


def files_of(folder, frame, year):
    paths = [written(folder, linked.fixed_width(frame, year), f"births{year}")]
    if year >= 2016:
        for died, deaths in frame.query("aged >= 0").groupby("death_year"):
            paths.append(written(folder, linked.fixed_width(deaths, year, 1743), f"deaths{died}"))
    return paths


@pytest.mark.parametrize("year", [1995, 2002, 2003, 2004, 2010, 2015, 2016, 2023])
def test_every_layout(tmp_path, year):
    everyone = linked.births(year, 1500)
    frame = everyone.query("restatus < 4")
    table = read(*files_of(tmp_path, everyone, year), breaks=GROUPS)
    assert table.pool().deaths[0].tolist() == deaths_of(frame)
    expected = {
        ("gestation", "Very preterm"): frame.lmp.between(28, 31),
        ("gestation", "(Missing)"): frame.lmp == 99,
        ("birthweight", "Low"): frame.grams.between(1500, 2499),
        ("apgar", "10"): frame.apgar == 10,
        ("anomalies", "Present"): frame.anomaly,
        ("plurality", "Twin"): frame.plural == 2,
        ("sex", "Male"): frame.male,
        ("origin", "Non-Hispanic Black"): frame.black,
        ("marital", "Unmarried"): frame.marital == 2,
        ("residence", "Interstate nonresident"): frame.restatus == 3,
        ("mother_age", "[16, 20)"): frame.mager.between(16, 19),
        ("alcohol_tobacco", "Yes"): frame.smokes,
    } | ({("education", "College"): frame.meduc.between(4, 8)} if year > 2002 else {})
    for level, members in expected.items():
        own = table.filter([level]).pool()
        assert (own.births[0], own.deaths[0].tolist()) == (members.sum(), deaths_of(frame[members]))


def test_positions_are_those_of_the_transcriptions(files):
    items = {
        "birth year": "year",
        "resident status": "residence",
        "mother's age": "mother_age",
        "mother's race": "origin",
        "mother's education": "education",
        "marital": "marital",
        "gestation (o": "obstetric",
        "gestation (c": "lmp",
        "sex": "sex",
        "birth weight": "birthweight",
        "plurality": "plurality",
        "five-minute": "apgar",
        "tobacco": "alcohol_tobacco",
        "alcohol": "alcohol_tobacco",
        "birth injury": "injury",
        "congenital": "anomalies",
        "match": "flag",
        "age at death in": "days",
        "age at death, five": "five_groups",
    }
    checked = 0
    with (files / "samples" / "nchs-layouts.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            item = next((v for k, v in items.items() if row["field"].startswith(k)), None)
            for year in row["years"].split("-") if item and row["kind"] == "cohort" else ():
                spans = [(f.start + 1, f.start + f.width) for f in layout_of(int(year)).items[item]]
                assert (int(row["start"]), int(row["end"])) in spans, row
                checked += 1
    assert checked > 190


def test_years_pool_and_options_apply(tmp_path):
    frames = {year: linked.births(year, 800) for year in (2013, 2014)}
    paths = [path for year, frame in frames.items() for path in files_of(tmp_path, frame, year)]
    table = read(*paths, by="year,gestation", foreign_residents=True, gestation="obstetric")
    both = pd.concat(frames.values())
    assert table.pool(["year"]).births.tolist() == [800, 800]
    assert (
        table.filter([("gestation", "Term or post-term")]).births.sum()
        == (both.obstetric >= 37).sum()
    )
    time = np.select(
        [both.ager5 == 1, both.ager5 == 2, both.aged > 0], [1 / 48, 25 / 48, both.aged + 0.5], 365
    )
    assert table.exposure.sum() == pytest.approx(time.sum())


def test_the_manual_s_way_to_the_paper_s_strata(tmp_path):
    frames = {year: linked.births(year, 400) for year in range(2008, 2013)}
    for year, frame in frames.items():
        with zipfile.ZipFile(tmp_path / f"LinkCO{year % 100:02}US.zip", "w") as archive:
            archive.writestr("DENOM", linked.fixed_width(frame, year))
    manual = (PACKAGE.parent / "docs" / "own-data.md").read_text("utf-8")
    pattern, *options = (
        re.search(r"neomort import (LinkCO[^`]*)", manual)[1].replace("\\", "").split()
    )
    with pytest.raises(SystemExit, match="0"):
        main(["import", *map(str, tmp_path.glob(pattern)), *options])
    own, published = neomort.load("paper"), neomort.load("us-neonatal-2008-2012")
    assert (own.factors, own.breaks.tolist()) == (published.factors, published.breaks.tolist())
    for found, levels in zip(own.strata.levels, published.strata.levels, strict=True):
        assert list(found) == [level for level in levels if level in found]
    assert (own.births.sum(), own.deaths.sum()) == (
        2000,
        pd.concat(frames).aged.between(0, 27).sum(),
    )


def deflate64_zip(content):
    deflater, name = inflate64.Deflater(), b"VS13LKBC.DUSDENOM"
    packed = deflater.deflate(content) + deflater.flush()
    facts = struct.pack(
        "<5H3L2H", 21, 0, 9, 0, 33, zlib.crc32(content), len(packed), len(content), len(name), 0
    )
    member, entry = b"PK\3\4" + facts + name + packed, b"PK\1\2\x15\0" + facts + bytes(14) + name
    return (
        member + entry + b"PK\5\6" + struct.pack("<4H2LH", 0, 0, 1, 1, len(entry), len(member), 0)
    )


def test_straight_from_the_zip(tmp_path):
    frame = linked.births(2013, 300)
    content = linked.fixed_width(frame, 2013)
    plain = read(written(tmp_path, content), by="sex")
    with zipfile.ZipFile(tmp_path / "lzma.zip", "w", zipfile.ZIP_LZMA) as archive:
        archive.writestr("NUMPUB", linked.fixed_width(frame.query("aged >= 0"), 2013, 1259))
        archive.writestr("DENOM", content)
        archive.writestr("guide.pdf", b"%PDF")
    trimmed = b"\n".join(line.rstrip() for line in content.splitlines())
    for path in (
        tmp_path / "lzma.zip",
        written(tmp_path, deflate64_zip(content), "64.zip"),
        written(tmp_path, trimmed),
    ):
        assert_same(read(path, by="sex"), plain)
    damaged = bytearray(deflate64_zip(content))
    damaged[500] ^= 1
    for broken in bytes(damaged), deflate64_zip(content)[:-300]:
        with pytest.raises(NeomortError):
            read(written(tmp_path, broken))


def test_archives_from_2016_overlap_and_hold_an_unfinished_cohort(tmp_path):
    frames = {year: linked.births(year, 300) for year in (2016, 2017, 2018)}
    deaths = pd.concat(frames.values()).query("aged >= 0")
    for cohort in 2016, 2017:
        with zipfile.ZipFile(tmp_path / f"{cohort}.zip", "w") as archive:
            for year in cohort, cohort + 1:
                archive.writestr(f"den{year}", linked.fixed_width(frames[year], year))
                archive.writestr(
                    f"num{year}", linked.fixed_width(deaths[deaths.death_year == year], year, 1743)
                )
    table = read(tmp_path / "2016.zip", tmp_path / "2017.zip", by="year", breaks=GROUPS)
    assert table.deaths.tolist() == [deaths_of(frames[2016]), deaths_of(frames[2017])]
    assert "births of 2018 need the deaths of 2019" in str(table.receipt)


def test_nber_s_form_gives_the_same_table(tmp_path):
    frame = linked.births(2015, 500)
    names = {
        "year": "dob_yy",
        "origin": "mracehisp",
        "marital": "dmar",
        "smokes": "cig_rec",
        "apgar": "apgar5",
        "plural": "dplural",
        "lmp": "combgest",
        "grams": "brthwgt",
        "anomaly": "ca_hypo",
        "flag": "flgnd",
    }
    text = linked.codes(frame, 2015).rename(columns=names).to_csv(index=False).replace(",-1", ",")
    expected = read(*files_of(tmp_path, frame, 2015), breaks=GROUPS)
    assert_same(read(written(tmp_path, text), breaks=GROUPS), expected)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda content: content[:-400], {}, "row 200: the last record has 502 characters"),
        (lambda content: content.replace(b"M", b"Q"), {}, "position 436: 'Q' is no code for sex"),
        (lambda content: content, {"layout": "nchs-1999"}, "natality|no code for|no year"),
        (lambda content: content, {"layout": "nchs-1950"}, "nchs-1995 to nchs-2023"),
        (
            lambda content: b"\n".join(line[:868] for line in content.splitlines()),
            {},
            "period file",
        ),
    ],
)
def test_implausible_files_are_refused(tmp_path, change, options, message):
    content = linked.fixed_width(linked.births(2010, 200), 2010)
    with pytest.raises(NeomortError, match=message):
        read(written(tmp_path, change(content)), **options)


def test_a_forced_layout_reads_a_year_that_has_none(tmp_path):
    frame = linked.births(2025, 200)
    path = written(tmp_path, linked.fixed_width(frame, 2015))
    table = read(path, layout="nchs-2015", by=(), breaks=GROUPS)
    assert table.deaths[0].tolist() == deaths_of(frame)
    assert "far from the 5 to 8" in str(table.receipt)


def test_births_from_2016_need_their_deaths(tmp_path):
    with pytest.raises(NeomortError, match="numerator files of 2017 and 2018"):
        read(files_of(tmp_path, linked.births(2017, 200), 2017)[0])
