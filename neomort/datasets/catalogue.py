"""The built-in data sets and the files they come from."""

from dataclasses import dataclass

from neomort.lifetable.ages import GESTATIONAL, SINCE_BIRTH, AgeScale

CREDIT = (
    "Life tables by Jonas Schöley, from the US National Center for Health Statistics' "
    "linked birth and infant death files and fetal death files."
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
SOURCES = LIFETAB, ILTS, FETAL_INFANT, CONCEPTION
DOWNLOAD_BYTES = sum(source.size for source in SOURCES)


@dataclass(frozen=True)
class DataSet:
    id: str
    title: str
    source: Source | None  # an imported one has none
    part: str = ""  # the table's name inside an R file
    factors: tuple[str, ...] = ()
    scale: AgeScale = SINCE_BIRTH
    # Published by whole days, though the first hour can be told apart on request.
    hides_first_hour: bool = False
    year_long: bool = True


def _by_cohort_and_sex(factor: str, words: str, part: str) -> DataSet:
    title = f"First year by {words}"
    factors = "cohort", "sex", factor
    return DataSet(f"us-infant-by-{factor}", title, ILTS, f"ilt_cohort_sex_{part}", factors)


_DATASETS = (
    DataSet(
        "us-neonatal-2008-2012",
        "First four weeks, US 2008–2012",
        LIFETAB,
        "neonatal_jk",
        ("gestation", "birthweight", "apgar"),
        hides_first_hour=True,
        year_long=False,
    ),
    DataSet(
        "us-infant-2008-2012",
        "First year, US 2008–2012",
        LIFETAB,
        "infant_j",
        hides_first_hour=True,
    ),
    DataSet("us-infant-2005-2010", "First year, US 2005–2010", ILTS, "ilt_complete"),
    _by_cohort_and_sex("apgar", "Apgar score", "apgar"),
    _by_cohort_and_sex("gestation", "gestation", "prematurity"),
    _by_cohort_and_sex("origin", "mother's origin", "origin"),
    _by_cohort_and_sex("education", "mother's education", "education"),
    DataSet(
        "us-infant-by-month",
        "First year by month of birth",
        ILTS,
        "ilt_month_sex",
        ("year", "month", "sex"),
    ),
    DataSet(
        "us-infant-by-month-gestation",
        "First year by month and gestation",
        ILTS,
        "ilt_month_sex_gestation",
        ("year", "month", "sex", "gestation"),
    ),
    DataSet(
        "us-conception-infant",
        "First year by year of conception",
        CONCEPTION,
        factors=("cohort", "sex"),
    ),
    DataSet(
        "us-fetal-infant",
        "By gestational week, fetuses included",
        FETAL_INFANT,
        factors=("cohort", "sex"),
        scale=GESTATIONAL,
    ),
)
CATALOGUE = {dataset.id: dataset for dataset in _DATASETS}
DEFAULT_DATA = _DATASETS[0].id
