"""Counts whose columns do not say what they count: `2019`, `Females` or `Value`.

Their meaning comes from --counts, or else from the title, the other columns or the file's name.
"""

import re

import polars as pl

from neomort.readers.age_labels import read_label
from neomort.readers.number_words import without_accents
from neomort.readers.numbers import loosely
from neomort.readers.options import Options
from neomort.readers.sheet import Sheet, key_of
from neomort.readers.symbols import letter_of
from neomort.readers.synonyms import is_year, rank_of, role_named

SEXES = (
    "males?|females?|men|women|boys|girls|m|f|hombres?|mujer(?:es)?|varones|homens|mulheres"
    "|masculino|fem[ei]nino|masc|fem|hommes|femmes|garcons|filles|mannlich|weiblich|manner|frauen"
    "|man|kvinnor|menn|kvinner|mænd|kvinder|maschi|femmine|mannen|vrouwen|mezczyzni|kobiety"
    "|miehet|naiset"
)
BOTH = (
    "totale?s?|totaal|totalt|both(_sexes)?|all|persons|ambos(_sexos)?|ensemble|insgesamt|zusammen"
)
_BOTH = re.compile(BOTH)
_ANOTHERS_AGE = re.compile(r"mother|matern|father|madre|mae|mere|mutter|mor_|gest|durat|interval")
_LEVEL = re.compile(rf"(?:^|_)(?:({SEXES})|(?:[xy]|year|yr)?((?:1[6-9]|2[01])\d\d))(?=_|$)")
_VALUE = re.compile(r"(obs_)?value|valor|valeur|wert|number|anzahl|antal|cantidad|quantidade|casos")
_COUNT = re.compile(r"count|n|num|freq|frequency|total")  # of records, these are weights
# Rates come first, since their titles also speak of deaths.
_RATES = {
    "probability": r"probabili\w*|\w*wahrscheinlichkeit\w*|n?qx|death_?probs\w*|quotients?",
    "rate": r"rates?|n?mx|tasas?|taxas?|taux|\w*ziffern?",
}
# Eurostat names its deaths `magec` and `minf`, and its population `pjan`.
_COUNTS = {
    "deaths": r"deaths?|obitos|defunciones|muertes|deces|gestorbene|sterbefalle|doda|d[oø]de"
    r"|decessi|morti|overledenen|sterfte|zgony|kuolleet|magec|minf",
    "births": r"births|nascidos|nascimentos|nacimientos|nacidos|naissances|geburten|\w*geborene"
    r"|fodda|f[oø]dte|nati|urodzenia",
    "person_years": r"exposures?|population|pop|poblacion|populacao|bevolkerung|befolkning"
    r"|folkmangd|popolazione|bevolking|ludnosc|pjan",
    "survivors": r"survivors|lx",
}
_MAX_STUBS = 12  # columns of labels, before the numbers begin
RATE_ROLES = (*_RATES, "hazard")
COUNT_ROLES = (*_COUNTS, *RATE_ROLES, "exposure", "at_risk", "censored", "ax")


def meaning_of(text: str) -> str | None:
    """Return what a title says is counted. Of several things, it is the first."""
    words = without_accents(key_of(text)).split("_")
    for meanings in _RATES, _COUNTS:
        for word in words:
            for role, pattern in meanings.items():
                if re.fullmatch(pattern, word):
                    return role
    return None


def given_meaning(sheet: Sheet, options: Options) -> str | None:
    for name, meaning in options.counts.items():
        if sheet.file == name or sheet.file.startswith(f"{name} ("):
            return meaning
    return options.counts.get("")


def constant_texts(sheet: Sheet) -> list[str]:
    """Return the text of each column that has but one, such as a table's kind or unit."""
    cells = sheet.head.cells.values()
    return [texts[0] for texts in cells if len(texts) > 1 and (texts == texts[0]).all()]


def stated_meaning(sheet: Sheet, options: Options) -> str | None:
    """Return what the user or the file says that its numbers count."""
    if meaning := given_meaning(sheet, options):
        return meaning
    texts = [*constant_texts(sheet), sheet.title, sheet.file]
    return next(filter(None, map(meaning_of, texts)), None)


def age_column(sheet: Sheet, options: Options) -> int | None:
    """Return the column of ages: as the user says, or by its name, or by its labels."""
    given = (sheet.find(name) for name, role in options.column.items() if role == "age")
    named = [column for column, key in enumerate(sheet.keys) if role_named(key) == "age"]
    found = [c for c in given if c is not None] or sorted(
        named, key=lambda c: rank_of(sheet.keys[c])
    )
    return found[0] if found else labelled_ages(sheet)


def labelled_ages(sheet: Sheet) -> int | None:
    """Return the first column whose labels are ages with a unit, beginning at birth."""
    for column, key in enumerate(sheet.keys[:_MAX_STUBS]):
        texts = sheet.head.cells[column].unique()
        if role_named(key) or _ANOTHERS_AGE.search(key) or not 1 < len(texts) < 200:
            continue
        if not texts.str.contains(r"\d.*[^\W\d]|[^\W\d].*\d").any():
            continue
        labels = [label for text in texts if (label := read_label(text))]
        is_worded = 2 * sum(bool(label.low_unit) for label in labels) > len(texts)
        if is_worded and min(label.low for label in labels) == 0:
            return column
    return None


def split_heading(name: str) -> tuple[str, dict[str, str]]:
    """Split `Male deaths 2019` into the key of what is counted, and its sex and year."""
    key = without_accents(key_of(name))
    levels = {"sex" if m[1] else "year": m[1] or m[2] for m in _LEVEL.finditer(key)}
    rest = _LEVEL.sub("", key).strip("_")
    if list(levels) == ["sex"] and not rest:
        levels["sex"] = name
    return rest, levels


def across_roles(sheet: Sheet, free: list[int], meaning: str) -> dict[int, str]:
    """Return the roles of the columns that each hold one year's or one sex's counts."""
    roles = {}
    for column in free:
        rest, levels = split_heading(sheet.names[column])
        if levels and is_numeric(sheet, column):
            role = role_named("qx" if rest == "q" else rest) if rest else meaning
            if any(letter_of(word) == "L" for word in re.split(r"[ ._]", sheet.names[column])):
                role = "exposure"
            elif rest == "ex":  # life expectancy, as often as not
                role = "ignore"
            if _BOTH.fullmatch(rest):
                role = "ignore"
            if role in (*COUNT_ROLES, "ignore"):
                roles[column] = str(role)
    counts = [column for column, role in roles.items() if role != "ignore"]
    if not counts or _are_dummies(sheet, counts):
        return {}
    if len(counts) == 1 and not is_year(sheet.names[counts[0]]):
        return {}
    return roles | dict.fromkeys(total_columns(sheet, free), "ignore")


def total_columns(sheet: Sheet, columns: list[int]) -> list[int]:
    """Return the columns such as `Both sexes` and `Total deaths`."""

    def is_total(key: str) -> bool:
        parts = key, key.partition("_")[0], key.rpartition("_")[2]
        return any(_BOTH.fullmatch(part) for part in parts)

    return [c for c in columns if is_total(sheet.keys[c]) and is_numeric(sheet, c)]


def value_columns(sheet: Sheet, free: list[int], options: Options) -> list[int]:
    """Return the column that is called something like `Value`; or, on request, all of numbers."""
    numeric = [column for column in free if is_numeric(sheet, column)]
    is_given = bool(given_meaning(sheet, options))
    is_table = is_given or meaning_of(sheet.title) or _has_age_groups(sheet, options)
    names = [_VALUE, _COUNT] if is_table else [_VALUE]
    for name in names:
        if found := [column for column in numeric if name.fullmatch(sheet.keys[column])]:
            return found[:1]
    if not is_given:
        return []
    return [c for c in numeric if not all(map(is_year, sheet.sample(c).unique()))]


def _has_age_groups(sheet: Sheet, options: Options) -> bool:
    if (age := age_column(sheet, options)) is None:
        return False
    texts = sheet.sample(age).unique(maintain_order=True).head(200)
    return any(label and label.kind != "single" for label in map(read_label, texts))


def is_numeric(sheet: Sheet, column: int) -> bool:
    starts = sheet.sample(column).str.contains(r"^[-–—:\d.\[]|^inf")
    return 2 * starts.sum() >= len(starts)


def _are_dummies(sheet: Sheet, columns: list[int]) -> bool:
    """Say whether each row has a 1 in just one of the columns, as records code a factor."""
    values = pl.DataFrame({str(c): loosely(sheet.head.cells[c]) for c in columns})
    return bool(((values.sum_horizontal() == 1) & (values.max_horizontal() == 1)).all())
