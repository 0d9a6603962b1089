"""The columns of surveys: DHS's, under its own names or IPUMS's, and any file's clusters."""

from neomort.errors import ChoiceError, DataError
from neomort.readers.factors import factor_name
from neomort.readers.options import Options
from neomort.readers.sheet import Sheet

_IPUMS = {
    "b3": "kiddobcmc",
    "b5": "kidalive",
    "b6": "kidagedeath",
    "b7": "kidagediedimp",
    "v008": "intdatecmc",
    "v005": "perweight",
}
_ROLES = {
    "b3": "birth_date",
    "b5": "alive",
    "b6": "age",
    "b7": "age_end",
    "v008": "end_date",
    "v005": "weight",
}
# The factors that a birth history has unless --by says otherwise. IPUMS's `sample` is the survey.
DHS_FACTORS = {"b4": "sex", "b0": "twin", "v025": "residence", "sample": "sample"}
DHS_FACTORS |= {"kidsex": "sex", "kidtwin": "twin", "urban": "residence"}
DHS_NAMES = DHS_FACTORS | {"v106": "education", "v190": "wealth", "v024": "region"}
DHS_NAMES |= {"educlvl": "education", "wealthq": "wealth"}

_CLUSTERS = "cluster", "cluster_id", "psu"
_DHS_CLUSTERS = "v021", "idhspsu", *_CLUSTERS, "v001"
MIN_CLUSTERS = 10  # a column named like clusters that has fewer values is a factor


def dhs_columns(sheet: Sheet) -> dict[str, int]:
    """Return the column of each of DHS's variables that the sheet has."""
    return {
        variable: sheet.keys.index(key)
        for variable, alias in _IPUMS.items()
        for key in (alias, variable)
        if key in sheet.keys
    }


def is_dhs(sheet: Sheet) -> bool:
    return {"b3", "b7", "v008"} <= dhs_columns(sheet).keys()


def dhs_roles(sheet: Sheet) -> dict[int, str]:
    return {column: _ROLES[variable] for variable, column in dhs_columns(sheet).items()}


def cluster_column(sheet: Sheet, options: Options) -> int | None:
    """Return the column of records that names their clusters, unless it is wanted as a factor."""
    taken = {sheet.find(name) for name in (*options.column, *options.cut)}
    wanted = set(map(factor_name, options.by or ()))
    names = _DHS_CLUSTERS if is_dhs(sheet) else _CLUSTERS
    columns = [sheet.keys.index(key) for key in names if key in sheet.keys]
    if "cluster" in options.column.values() or (columns and columns[0] in taken):
        return None
    for column in columns:
        is_free = column not in taken and sheet.keys[column] not in wanted
        if is_free and sheet.sample(column).n_unique() >= MIN_CLUSTERS:
            return column
    return None


def refuse_misfits(sheet: Sheet, options: Options, can_be_weighted: bool) -> None:
    """Refuse a survey's options for a file that they cannot apply to, and DHS's other files."""
    if is_dhs(sheet):
        return
    if {"b3_01", "v008"} <= set(sheet.keys):
        raise DataError(
            f"{sheet.file} has one row for each woman, as DHS's individual recode (IR) has. Give "
            "the same survey's births recode (BR), which has one for each birth."
        )
    if options.period:
        raise ChoiceError(
            "period",
            f"--period is for a DHS birth history, with the columns b3, b7 and v008. {sheet.file} "
            "is none, so leave it out.",
        )
    if options.weight_kind == "survey" and not can_be_weighted:
        raise ChoiceError(
            "weight_kind",
            f"{sheet.file} holds counts, which do not tell how many people were sampled. Give the "
            "survey's records, each with its weight.",
        )
