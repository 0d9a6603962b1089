"""The names that columns usually have."""

import re

from neomort.readers.number_words import without_accents
from neomort.readers.units import UNIT_PATTERN, unit_named

# Without accents. Where several columns could have one role, the first name here has it.
_NAMES = {
    "age": "age_start start_age age_from from_age lower_age age_lower age_min agegrpstart age x "
    "age_group agegroup agegrp age_interval interval exact_age age_x age_class age_band "
    "age_at_time_of_death age_revolu age2_revolu eta altersjahre vollendetes_alter "
    "age_at_death death_age age_death age_at_exit exit_age exit stop tstop time t futime survtime "
    "survival_time survival_days survival_months days_to_death days_survived days_alive days_lived "
    "followup follow_up followup_time follow_up_time time_to_death time_to_event aval "
    "duration age_of_infant_at_death age_of_infant idade faixa_etaria edad edad_cant "
    "grupo_de_edad alter altersgruppe alder leeftijd wiek day",
    "age_end": "age_end end_age age_to to_age upper_age age_upper age_max end",
    "width": "width interval_width age_width ageint age_int agegrpspan age_span interval_length "
    "age_interval_n",
    "age_unit": "age_unit age_units age_type edad_tipo tipo_edad cod_edad tiempo_edad unidad_edad "
    "cod_idade tp_idade",
    "deaths": "deaths dx ndx d death dead n_deaths number_of_deaths death_count infant_deaths "
    "events n_event obitos defunciones muertes deces gestorbene sterbefalle doda dode decessi "
    "morti overledenen zgony no_of_deaths num_deaths number_deaths deaths_count nbdec",
    "births": "births live_births livebirths n_births number_of_births nascidos_vivos "
    "nascimentos nacimientos nacidos_vivos naissances geburten lebendgeborene fodda nati urodzenia",
    "at_risk": "at_risk atrisk n_risk n_at_risk number_at_risk nx",
    "survivors": "survivors lx",
    "exposure": "exposure exposures ex nex nlx person_time persontime person_days",
    "person_years": "person_years personyears pyears py population pop nkx kx nnx poblacion "
    "populacao bevolkerung befolkning folkmangd popolazione bevolking",
    "censored": "censored cx ncx n_censor lost withdrawn lost_to_follow_up withdrawals cnsr",
    "ax": "ax nax",
    "probability": "qx nqx probability_of_death probability_of_dying death_probability "
    "death_prob prob probability",
    "rate": "mx nmx death_rate mortality_rate central_death_rate rate hazard",
    "died": "died event status vital_status outcome is_dead deceased death_event "
    "event_observed fustat delta",
    "alive": "alive survived is_alive",
    "entry": "entry enter entry_age age_at_entry age_entry ageentry entryage tstart start",
    "last_age": "last_age age_at_discharge discharge_age age_last_seen age_at_last_contact "
    "age_at_censoring age_at_last_follow_up days_to_last_followup days_to_last_follow_up "
    "last_contact_days_to",
    "weight": "weight weights wt freq frequency count num n sample_weight survey_weight",
    "birth_date": "birth_date date_of_birth birthdate dob born dtnasc data_de_nascimento "
    "fecha_nacimiento fecha_de_nacimiento date_de_naissance geburtsdatum",
    "death_date": "death_date date_of_death deathdate dod dtobito data_do_obito fecha_defuncion "
    "fecha_de_defuncion date_de_deces sterbedatum",
    "end_date": "end_date exit_date censor_date last_seen follow_up_date interview_date",
    "cause": "cause cause_of_death underlying_cause icd icd10 icd_10 causabas place_of_death",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_RANKS = {name: rank for rank, name in enumerate(_ROLES)}
_AGES = "age", "age_end", "width", "entry", "last_age", "exposure", "ax"
_WITH_UNIT = re.compile(rf"(.+?)_(?:in_|en_|em_)?(?:completed_)?({UNIT_PATTERN})")
_PER = re.compile(r"(?:per|por|pour|je|pro)_(1[0_]*0)(?:_.*)?$")
# A life table's symbol as q(x) or q(x,n), or after a prefix as in aa.nDx.
_SYMBOL = re.compile(r"(?:.*_)?(?:n_?)?([a-z])_x(?:_n)?|(?:.*_)?(n[a-z]x)")
_SCALED_SYMBOL = re.compile(r"(10{2,5})_?(n?[qm]_?x)")
THOUSANDS = re.compile(
    r"(?<!per_)(?<![a-z0-9])(?:in_)?(?:thousands|000s|miles|milliers|tausend|in_1_?000s?)(?:_|$)"
)
# A published life table's columns, where words stand in for their symbols.
_IN_WORDS = {
    "T": r"total_number_of_person_years",
    "L": r"(number_of_)?(person|life)_years_lived",
    "l": r"number_(surviving|of_(lives|survivors))",
    "d": r"number_dying",
    "q": r"probability_of_dying",
    "e": r"expectation_of_life|life_expectancy",
}

# Columns that are computed from the counts, and so are no factors.
DERIVED = re.compile(
    r"(.*_)?rates?(_.*)?|survival|n?[mqp]_?x|t_?x|hazard|surv|std_err(or)?|(lower|upper)(_ci)?"
    r"|(expectation_of_life|life_expectancy).*|percent(age)?"
)
IDENTIFIER = re.compile(r"(.*_)?id|index|row|unnamed_\d+|_*index_level_\d+")
# An identifier that no two children share, unlike their mother's or their hospital's.
OWN_ID = re.compile(
    r"id|pid|u?subjid|subject|(child|kid|baby|infant|patient|person|subject|record|study|participant)_?id"
    r"|(patient|subject|record)_?(no|nr|number)"
)
PERSONAL = re.compile(
    r"((first|last|full|given|family|child|baby|mother|father|patient)_?(s_)?)names?|surname"
)
# Results have columns of these names, so a factor cannot.
RESERVED = re.compile(
    r"age|(age|rate|share|selection)_(start|end|from|to|low|high|within|between)|at_risk|deaths"
    r"|exposure|rate|survival|model|parameter|estimate|low|high|deviance|log_likelihood|status"
    r"|detail|total|direct|selection|share|hazard|slope|level|factor|births|expected|residual"
    r"|fitted|timing|rank|coefficients|individual|population|frailty|method|risk|none"
)


def letter_in_words(key: str) -> str:
    """Return the letter of a life table's column that has a name such as `Number dying`."""
    return next((letter for letter, words in _IN_WORDS.items() if re.match(words, key)), "")


def _bare(key: str) -> str:
    """Return a column's name without its unit, and without what surrounds a symbol."""
    key = without_accents(key)
    if key in _ROLES:
        return key
    if (match := _WITH_UNIT.fullmatch(key)) and _ROLES.get(match[1]) in _AGES:
        return match[1]
    if (letter := letter_in_words(key)) in ("L", "l", "d", "q"):
        return "nlx" if letter == "L" else f"{letter}x"
    if match := _SCALED_SYMBOL.fullmatch(key):
        return match[2].replace("_", "")
    if match := _SYMBOL.fullmatch(key):
        return match[2] or f"{match[1]}x"
    if THOUSANDS.search(key):
        return THOUSANDS.sub("", key).strip("_")
    unscaled = _PER.sub("", key).removesuffix("_")
    return unscaled if _ROLES.get(unscaled) in ("probability", "rate") else key


def role_named(key: str) -> str | None:
    if key.startswith("nascim_"):  # DATASUS adds how the births were counted
        return "births"
    return "age" if key in ("days", "hours", "weeks", "months") else _ROLES.get(_bare(key))


def rank_of(key: str) -> int:
    return _RANKS.get(_bare(key), len(_RANKS))


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(1[6-9]|2[01])[0-9]{2}", text.strip()))


def unit_in(key: str) -> float | None:
    """Return the unit that a name such as age_months ends with."""
    last = without_accents(key).rpartition("_")[2]
    is_word = len(last) > 1 or (last != key and last != "m")
    return unit_named(last) if is_word and last != "min" else None


def scale_in(key: str) -> float | None:
    """Return the 1,000 of a name or a title such as `rate per 1,000`."""
    if re.search(r"(per|por|pour)_(thousand|mil|mille)(_|$)", key):
        return 1000
    match = _PER.search(key) or _SCALED_SYMBOL.fullmatch(key)
    return float(match[1].replace("_", "")) if match else None
