"""The built-in data sets and the files they come from."""

from dataclasses import dataclass

from neomort.lifetable.ages import GESTATIONAL, SINCE_BIRTH, AgeScale

CREDIT = (
    "Deaths from the US National Center for Health Statistics' linked birth and infant death "
    "files and fetal death files; births and life tables by Jonas Schöley."
)


@dataclass(frozen=True)
class Source:
    name: str
    repository: str
    commit: str
    folder: str
    size: int
    sha256: str

    @property
    def url(self) -> str:
        place = f"{self.repository}/{self.commit}/{self.folder}/{self.name}"
        return f"https://raw.githubusercontent.com/{place}"


_AGEPAT = "jschoeley/fimort-agepat", "ca7003c5106b4967530ac3ec1cb00e24eefbd41a"

LIFETAB = Source(
    "lifetab.rds",
    "jschoeley/imort_select",
    "f1f9a9cc6ebc345b2a5aa334d6b2ac2003aad7bd",
    "out",
    340_433,
    "fa95b60c5857dde8eb24470154a718032e1d731889d7c04d32cc3284fb1b98dd",
)
ILTS = Source(
    "ilts.Rdata",
    "jschoeley/parametric_infant_mortality",
    "220299cb45ecef576c6c248536f5c45f0cdf7dfb",
    "data",
    3_048_304,
    "e6e78e3002a300397fda6545ef55cf802c1a1b4da9c5cd98134139e00e834545",
)
FETAL_INFANT = Source(
    "filt_doc_sex.csv",
    *_AGEPAT,
    "out/data/lifetables",
    1_093_244,
    "8ce8a3f60ff285f583ec9af868e07e2f42679fe85d18930ca032d9e8ed1cb881",
)
CONCEPTION = Source(
    "ilt_doc_sex.csv",
    *_AGEPAT,
    "out/data/lifetables",
    1_987_207,
    "36f855beeb7f71f8f5d5b89cbc0ec8f3af22e2855577a53161c82bd50c9468f0",
)
# Only `precompute` reads this one, for its numbers of births.
CLINICAL_BIRTHS = Source(
    "2017-09-01-ilt_multi_strata.dta",
    "jschoeley/imort_select",
    "52be90e2f8a0fc706f4c64f60038828476d348a0",
    "out",
    683_533,
    "3f4daf3ac1d177dfae06c56fe30cda4f025e39119dfc262b08c740ed180d79de",
)
SOURCES = LIFETAB, ILTS, FETAL_INFANT, CONCEPTION
DOWNLOAD_BYTES = sum(source.size for source in SOURCES)


@dataclass(frozen=True)
class DataSet:
    id: str
    title: str
    source: Source | None = None  # the file that `fetch` takes it from, if any
    part: str = ""  # the table's name inside an R file
    factors: tuple[str, ...] = ()
    group: str = ""  # its heading in a list of data sets
    years: tuple[int, ...] = ()  # the births whose death records it is tabulated from
    days: int = 365
    scale: AgeScale = SINCE_BIRTH
    # Published by whole days, though the first hour can be told apart on request.
    hides_first_hour: bool = False
    year_long: bool = True  # whether its default model is the first year's law
    deaths_off: int = 0  # how many of the fetched table's deaths the records lack
    cohort_caveat: str = ""  # for any comparison of its cohorts

    @property
    def has_stand_in(self) -> bool:
        """Whether smoothed counts ship in its place, for want of death records."""
        return self.source is not None and not self.years


_RISK, _TIME = "By risk at birth", "Whole cohorts and months"
_TWO_COHORTS, _ONE_FACTOR = "1995–1999 against 2005–2009", "2005–2010, by one factor"
_CONCEPTION = "From conception"
_2005_2009, _2005_2010 = tuple(range(2005, 2010)), tuple(range(2005, 2011))
_2008_2012 = tuple(range(2008, 2013))

CLINICAL = DataSet(
    "us-infant-clinical-2005-2010",
    "Five clinical factors, US 2005–2010",
    factors=("gestation", "birthweight", "apgar", "anomalies", "plurality"),
    group=_RISK,
    years=_2005_2010,
    hides_first_hour=True,
    year_long=False,
)


def _by_cohort_and_sex(
    factor: str, words: str, part: str, deaths_off: int, caveat: str = ""
) -> DataSet:
    return DataSet(
        f"us-infant-by-{factor}",
        f"First year by {words}",
        ILTS,
        f"ilt_cohort_sex_{part}",
        ("cohort", "sex", factor),
        _TWO_COHORTS,
        (*range(1995, 2000), *_2005_2009),
        deaths_off=deaths_off,
        cohort_caveat=caveat,
    )


def _by_one_factor(factor: str, words: str) -> DataSet:
    return DataSet(
        f"us-infant-2005-2010-by-{factor}",
        f"{words}, US 2005–2010",
        factors=(factor,),
        group=_ONE_FACTOR,
        years=_2005_2010,
    )


_DATASETS = (
    DataSet(
        "us-neonatal-2008-2012",
        "First four weeks, US 2008–2012",
        LIFETAB,
        "neonatal_jk",
        ("gestation", "birthweight", "apgar"),
        _RISK,
        _2008_2012,
        days=28,
        hides_first_hour=True,
        year_long=False,
    ),
    CLINICAL,
    DataSet(
        "us-infant-2008-2012",
        "First year, US 2008–2012",
        LIFETAB,
        "infant_j",
        group=_TIME,
        years=_2008_2012,
        hides_first_hour=True,
    ),
    DataSet(
        "us-infant-2005-2010",
        "First year, US 2005–2010",
        ILTS,
        "ilt_complete",
        group=_TIME,
        years=_2005_2010,
    ),
    DataSet(
        "us-infant-by-month",
        "First year by month of birth",
        ILTS,
        "ilt_month_sex",
        ("year", "month", "sex"),
        _TIME,
        _2005_2009,
    ),
    DataSet(
        "us-infant-by-month-gestation",
        "First year by month and gestation",
        ILTS,
        "ilt_month_sex_gestation",
        ("year", "month", "sex", "gestation"),
        _TIME,
        _2005_2009,
    ),
    _by_cohort_and_sex("apgar", "Apgar score", "apgar", 30),
    _by_cohort_and_sex(
        "gestation",
        "gestation",
        "prematurity",
        35,
        "The two cohorts measure gestation differently: 1995-1999 by the clinical estimate, and "
        "2005-2009 from the last menstrual period. Each leaves out the births that lack its "
        "measure. A comparison of them mixes that with real change.",
    ),
    _by_cohort_and_sex("origin", "mother's origin", "origin", 37),
    _by_cohort_and_sex("education", "mother's education", "education", 32),
    _by_one_factor("sex", "Sex"),
    _by_one_factor("injury", "Birth injury"),
    _by_one_factor("education", "Mother's education"),
    _by_one_factor("origin", "Mother's origin"),
    _by_one_factor("marital", "Mother's marital status"),
    _by_one_factor("residence", "Mother's residence"),
    _by_one_factor("mother_age", "Mother's age"),
    _by_one_factor("alcohol_tobacco", "Alcohol or tobacco"),
    DataSet(
        "us-conception-infant",
        "First year by year of conception",
        CONCEPTION,
        factors=("cohort", "sex"),
        group=_CONCEPTION,
    ),
    DataSet(
        "us-fetal-infant",
        "By gestational week, fetuses included",
        FETAL_INFANT,
        factors=("cohort", "sex"),
        group=_CONCEPTION,
        scale=GESTATIONAL,
    ),
)
CATALOGUE = {dataset.id: dataset for dataset in _DATASETS}
FETCHABLE = tuple(dataset for dataset in _DATASETS if dataset.source)
DEFAULT_DATA = _DATASETS[0].id
