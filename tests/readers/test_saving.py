"""However a file was saved, it gives the clean file's table, or a message that says why not."""

import gzip
import io
import re
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from neomort import NeomortError
from neomort.readers import file
from neomort.readers.options import Options
from neomort.util import progress
from tests.readers.made_up import BREAKS, assert_same, children, life_table, read, written
from tests.readers.test_shapes import FORMATS, WONDER, dated

TABLE = life_table(children(6000))
CLEAN = TABLE.to_csv(index=False)
HEADER, BODY = CLEAN.split("\n", 1)


def with_thousands(separator, by, mark):
    def spelt(value):
        return f"{value:,}".translate({ord(","): by, ord("."): mark})

    numbers = {name: TABLE[name].map(spelt) for name in ("at_risk", "exposure")}
    return TABLE.assign(**numbers).to_csv(index=False, sep=separator)


SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": TABLE.to_csv(index=False, sep=";", decimal=","),
    "1,234.5": with_thousands(",", ",", "."),
    "1.234,5": with_thousands(";", ".", ","),
    "1 234,5": with_thousands("\t", "\u202f", ","),
    "aligned": TABLE.to_string(index=False, col_space=14),
    "padded": CLEAN.replace(",", " , "),
    "loud": HEADER.upper().replace("_", " ") + "\n" + BODY.replace("South", " SOUTH", 1),
    "titles and notes": f"Deaths, by age, 2020\n\n{CLEAN}\n,,,\nSource: the clinic, 2021\nThanks\n",
    "empty rows": CLEAN.replace("\nmale", "\n\n,,,,,,\nmale", 2),
    "rows of dashes": CLEAN.replace("\nmale", "\n,,-,-,-,-,-\n---,---,-,-,-,-,-\nmale", 2),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "header again": CLEAN.replace("\nmale", f"\n{HEADER}\nmale", 1),
    "total": f"{CLEAN}Total,,,,,{TABLE.deaths.sum()},\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_as_people_save_them(tmp_path, name):
    assert_same(read(written(tmp_path, SAVED[name])), TABLE)


def test_the_receipt_names_every_row_set_aside(tmp_path):
    receipt = read(written(tmp_path, f"Title\n{CLEAN}\nTotal,,,,,7,\nSource: us\n")).receipt
    assert sorted(receipt.set_aside) == [
        "row 1: above the table",
        "row 21: empty",
        "row 22: a total of other rows",
        "row 23: notes below the table",
    ]
    assert f"have {TABLE.deaths.sum():,} deaths, but its largest total says 7" in str(receipt)


def test_a_file_of_many_blocks_keeps_its_rows_and_their_numbers(tmp_path):
    records = children(1000).assign(comment_id='a "long", ' + "remark " * 30)
    header, body = records.to_csv(index=False).split("\n", 1)
    text = f"{header}\n{body * 30}"
    table = read(written(tmp_path, f"{text}\n{body}Source: us\n"), breaks=BREAKS)
    assert table.deaths.ravel().tolist() == (31 * life_table(records).deaths).tolist()
    assert table.receipt.set_aside == ["row 30002: empty", "row 31003: notes below the table"]
    with pytest.raises(NeomortError, match="row 12002, column 'age': '-3'"):
        read(written(tmp_path, f"{header}\n{body * 12}male,South,-3,1,x\n{body * 12}"))


LIFE = "age_start,age_end,at_risk,deaths\n"
REFUSED = [
    (LIFE + '0,1,"1,234",5\n', "row 2, column 'at_risk': '1,234' could have .* --decimal"),
    ("age;deaths;births\n0;5;1.234\n", "'1.234' could have .* --decimal"),
    ("birth_date,death_date\n03/04/2020,05/04/2020\n", "row 2.*'03/04/2020' could .* --dates"),
    ("birth_date,death_date\n2020-04-03,2020-04-01\n", "'2020-04-01' is before the date of birth"),
    ("birth_date,death_date\n2020-02-30,\n", "'2020-02-30' is not a date"),
    (LIFE + "0,1,10,-1\n", "own.csv, row 2, column 'deaths': '-1' is negative"),
    (LIFE + "0,1,10,2\n1,7,8,9\n", "row 3, column 'deaths': '9' is more deaths than"),
    (LIFE + "0,1,10,\n", "row 2, column 'deaths': an empty cell is not a number"),
    (LIFE + "0,1,inf,1\n", "'inf' is not a number. Mend"),
    (LIFE + "0,1,10.5,1.5\n1,7,9.0,n/a\n", "'n/a' is not a number. Mend"),
    (LIFE + '0,1,10.5,1.5\n1,7,9.0,"1,5"\n', "'1,5' is not a number with a decimal point"),
    (LIFE + "0,7,10,1\n1,28,9,1\n", "row 2: the ages 0-7 overlap"),
    (LIFE + "0,1,10,1\n0,1,10,1\n", "row 3: the ages 0-1 come a second time"),
    (LIFE + "0,1,10,1\n7,28,5,1\n", "No row covers the ages 1-7"),
    (LIFE + "7,1,10,1\n", "row 2, column 'age_end': '1' ends a group before it begins"),
    (LIFE + "0,1,10,1\n1,7,9", "row 3.* has 3 cells, but the table has 4 columns"),
    (LIFE + "0,1,10,1\nGirls\n1,7,9,1\n", "row 3: 'Girls' is not a row of data"),
    ("age,deaths,exposure\n0,1,0\n", "row 2, column 'exposure': '0' is no exposure"),
    ("age,at_risk,deaths,exposure\n0,1000,5,2.73\n1,995,1,2.72\n", "exposure=person_years"),
    ("age,deaths\n0-6 days,3\n7-27 days,1\n", "4 deaths but no births"),
    ("age,deaths,births\n0,6,10\n1,6,10\n", "row 3.* 12 deaths by here, but only 10 births"),
    ("age,deaths,births\n0,1,10\n1,1,9\n", "row 3.*births=at_risk"),
    ("age,deaths,pop\n0,1,90\n1-4,1,90\n5+,1,90\n", "no unit .* --age-unit"),
    ("births,0-6 days,7-27 days,0-27 days\n90,1,1,5\n", "column '0-27 days': '5' overlaps"),
    ("age,status\n3,1\n28,2\n", "row 3, column 'status': '2' means neither .* --died"),
    ("age,died\n3,1\n28,\n", "row 3, column 'died': an empty cell"),
    ("entry,exit,event\n5,3,1\n", "column 'entry': '5' is later than"),
    ("age,died,weight\n" + "28,0,3300\n" * 12, "looks like birth weight"),
    ("age,died,wt\n28,0,3.3\n28,0,2.9\n1,1,0.8\n", "like birth weight in kilograms"),
    ("age,stay,died\n25,3,1\n31,28,0\n22,28,0\n", "22 to 31, like a mother's age"),
    ("age_at_death,died\n3,1\n,0\n", "row 3.* an empty cell gives no age.* --until 28"),
    ("age_at_death,died\n,1\n", "gives no age for a child who died"),
    ('age,died,place\n3,1,"North\n4,1,South\n5,0,South\n', "row 2: a quote"),
    ("age,died,age\n3,1,25\n", "two columns named 'age'"),
    ("colour,size\nred,3\n", "no column of ages .* --column"),
    ("age,died\n", "no rows of data"),
    ("", "is empty"),
    ("city,age,died\nКиїв,1,1\n".encode("cp1251"), "--encoding cp1251"),
    ("city,age,died\n窜彼慈查,1,1\n".encode("gbk"), "neither UTF-8 nor Western"),
    (b"%PDF-1.4\0\1\2", "holds NUL bytes.* no format that neomort reads"),
    (gzip.compress(CLEAN.encode())[:-20], "damaged or was cut short"),
    (",".join(f"c{i}" for i in range(5001)) + "\n" + "1," * 5000 + "1\n", "5,001 columns"),
    ("age,died," + ",".join("abcefghijklmopqrs") + "\n1,1" + ",x" * 17, "17 factors .* --by"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refusals_name_the_place_and_the_way_out(tmp_path, content, message):
    with pytest.raises(NeomortError, match=message):
        read(written(tmp_path, content))


DOUBTED = {
    "area,age,deaths,births\na,0,1,10\nb,0,2,12\nT,0,3,22\n": "'T' has just as many as all other",
    "time,status\n1,0\n28,1\n28,1\n": "67% of these children die",
    "year,births,neonatal,postneonatal\n2000,1000,3.2,1.5\n": "must not be rates",
    "age,deaths,at_risk,exposure\n0,1,100,300\n1,1,99,98\n": "Row 2 .* more exposure than",
}


@pytest.mark.parametrize(("content", "note"), DOUBTED.items(), ids=DOUBTED.values())
def test_the_receipt_doubts_what_is_possible_but_unlikely(tmp_path, content, note):
    assert re.search(note, str(read(written(tmp_path, content)).receipt))


def test_a_row_of_dashes_is_no_stratum(tmp_path):
    table = read(written(tmp_path, "sex,births,0-6 days,7-27 days\nf,90,2,-\n,-,-,-\nm,80,3,1\n"))
    assert (table.strata.levels, table.deaths.tolist()) == ((("f", "m"),), [[2, 0], [3, 1]])
    assert table.receipt.set_aside == ["row 3: empty"]


def test_a_level_that_only_sounds_like_a_total_is_counted(tmp_path):
    text = "ward,age,deaths,births\nAll Saints,0,1,10\nMercy,0,2,30\nAll wards,0,3,40\n"
    table = read(written(tmp_path, text))
    assert (table.strata.levels, table.births.sum()) == ((("All Saints", "Mercy"),), 40)


def test_grams_with_a_thousands_point_get_the_usual_groups(tmp_path):
    rows = "".join(f"0,5;1;{grams / 1000:.3f}\n" for grams in range(2300, 2700, 10))
    table = read(written(tmp_path, f"age;died;birthweight\n{rows}"))
    assert table.strata.levels == (("Low", "Regular or high"),)
    assert table.births.tolist() == [20, 20]


def test_a_job_that_runs_out_of_time_does_not_blame_the_file(tmp_path):
    def too_late(*_):
        raise TimeoutError

    with progress.listening(too_late), pytest.raises(TimeoutError):
        read(written(tmp_path, CLEAN))


def test_an_option_settles_what_is_ambiguous(tmp_path):
    counts = written(tmp_path, LIFE + '0,1,"1,234",1\n')
    assert [read(counts, decimal=mark).births[0] for mark in ("point", "comma")] == [1234, 1.234]
    dates = written(tmp_path, "birth_date,death_date\n03/04/2020,05/04/2020\n")
    assert [read(dates, dates=order).exposure.sum() for order in ("dmy", "mdy")] == [2.5, 61.5]
    polish = written(tmp_path, "city,age,died\nŁódź,1,1\n".encode("cp1250"))
    assert read(polish, encoding="cp1250").strata.levels == (("Łódź",),)


def test_limits_on_what_unpacks(tmp_path):
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("a.csv", CLEAN * 200)
    for content in archive.getvalue(), gzip.compress(CLEAN.encode() * 200):
        with pytest.raises(NeomortError, match="unpacks to more than"):
            file.read({written(tmp_path, content): "own"}, Options(), max_bytes=100_000)
    book = Workbook()
    book.active["A1"], book.active["XFD1048576"] = "age", "stray"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(NeomortError, match="spans more than"):
        read(tmp_path / "far.xlsx")


def test_too_many_cells_are_refused(monkeypatch):
    monkeypatch.setattr("neomort.readers.factors.MAX_CELLS", 10)
    with pytest.raises(NeomortError, match=r"6 strata × 3 ages.*--by"):
        read(TABLE)


@pytest.fixture(scope="module")
def sound_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    for suffix in "zip", "xlsx", "parquet", "dta", "csv.gz":
        FORMATS[suffix](children(30), folder / suffix)
    texts = CLEAN, WONDER, dated("%d/%m/%Y")[:30].to_csv(index=False), children(30).to_csv()
    texts += "sex;births;<1 day;1-6 days\nm;90;2;1\nf;80;-;1\n", "x lx\n0 1000\n1 990\n7 985\n"
    return [path.read_bytes() for path in sorted(folder.iterdir())] + [t.encode() for t in texts]


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 2**32))
def test_damaged_files_get_only_clean_refusals(sound_files, tmp_path, seed):
    rng = np.random.default_rng(seed)
    content = bytearray(sound_files[rng.integers(len(sound_files))])
    scraps = (
        b"",
        b'"',
        b",",
        b"\n",
        b"-",
        b"\xff",
        b"\0",
        b"9e99",
        b"Total",
        b" ",
        b"0",
        b"\t",
        b";",
    )
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(content) + 1)
        content[at : at + rng.choice([0, 1, 1, 5, 10**6])] = scraps[rng.integers(len(scraps))]
    try:
        table = read(written(tmp_path, bytes(content)))
    except NeomortError as error:
        message = str(error)
    else:
        message = str(table.receipt)
        assert (table.deaths <= table.at_risk).all()
        assert np.isfinite(table.exposure).all()
    assert str(tmp_path) not in message
