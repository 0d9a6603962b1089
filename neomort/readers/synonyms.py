"""The names that columns usually have."""

import re

from neomort.readers.units import UNIT_PATTERN, unit_named

_NAMES = {
    "age": "age_start start_age age_from from_age age x age_group agegroup age_interval interval "
    "age_at_death age_at_exit exit_age exit stop tstop time t futime survtime survival_time "
    "survival_days survival_months days_to_death days_survived days_alive days_lived followup "
    "follow_up followup_time follow_up_time time_to_death time_to_event "
    "duration age_of_infant_at_death age_of_infant idade edad alter day",
    "age_end": "age_end end_age age_to to_age end",
    "width": "width interval_width",
    "deaths": "deaths dx ndx d death dead n_deaths number_of_deaths death_count infant_deaths "
    "events n_event obitos óbitos defunciones décès",
    "births": "births live_births livebirths n_births number_of_births nascidos_vivos "
    "nascimentos nacimientos naissances geburten",
    "at_risk": "at_risk atrisk n_risk n_at_risk number_at_risk nx",
    "survivors": "survivors lx",
    "exposure": "exposure exposures ex nex nlx person_time persontime person_days",
    "person_years": "person_years personyears pyears py population pop",
    "censored": "censored cx ncx n_censor lost withdrawn",
    "ax": "ax nax",
    "died": "died event status vital_status outcome is_dead deceased",
    "alive": "alive survived is_alive",
    "entry": "entry enter entry_age age_at_entry age_entry tstart start",
    "weight": "weight weights wt freq frequency count num n sample_weight survey_weight",
    "birth_date": "birth_date date_of_birth birthdate dob born",
    "death_date": "death_date date_of_death deathdate dod",
    "end_date": "end_date exit_date censor_date last_seen follow_up_date interview_date",
    "cause": "cause cause_of_death underlying_cause icd icd10 icd_10",
}
# Where several columns could have one role, the one whose name stands first here has it.
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_RANKS = {name: rank for rank, name in enumerate(_ROLES)}
_AGES = "age", "age_end", "width", "entry", "exposure", "ax"
_WITH_UNIT = re.compile(rf"(.+?)_(?:in_)?(?:completed_)?({UNIT_PATTERN})")

# Columns that are computed from the counts, and so are no factors.
DERIVED = re.compile(
    r"(.*_)?rates?(_.*)?|survival|n?[mqp]x|tx|hazard|surv|std_err(or)?|(lower|upper)(_ci)?"
)
IDENTIFIER = re.compile(r"(.*_)?id|index|row|unnamed_\d+|_*index_level_\d+")
# Results have columns of these names, so a factor cannot.
RESERVED = re.compile(
    r"age|(age|rate|share|selection)_(start|end|from|to|low|high|within|between)|at_risk|deaths"
    r"|exposure|rate|survival|model|parameter|estimate|low|high|deviance|log_likelihood|status"
    r"|detail|total|direct|selection|share|hazard|slope|level|factor|births|expected|residual"
    r"|fitted|timing|rank|coefficients|individual|population|frailty|method|risk|none"
)


def _bare(key: str) -> str:
    match = _WITH_UNIT.fullmatch(key)
    return match[1] if key not in _ROLES and match and _ROLES.get(match[1]) in _AGES else key


def role_named(key: str) -> str | None:
    if key.startswith("nascim_"):  # DATASUS adds how the births were counted
        return "births"
    return "age" if key in ("days", "hours", "weeks", "months") else _ROLES.get(_bare(key))


def rank_of(key: str) -> int:
    return _RANKS.get(_bare(key), len(_RANKS))


def unit_in(key: str) -> float | None:
    """Return the unit that a name such as age_months ends with."""
    last = key.rpartition("_")[2]
    return unit_named(last) if len(last) > 1 or (last != key and last != "m") else None
