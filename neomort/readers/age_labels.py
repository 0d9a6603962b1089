"""Age groups as they are labelled: `Under 1 hour`, `7-27 days`, `0-1/12`, `85+`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from neomort.lifetable.ages import HOUR, MONTH, SAME_AGE, YEAR
from neomort.readers.number_words import with_figures, without_accents
from neomort.readers.units import UNIT_PATTERN, UNITS, unit_named


@dataclass(frozen=True)
class Label:
    """A `range` may or may not include its end; `below` does not; `open` and `single` have none."""

    kind: str
    low: float
    high: float = math.nan
    low_unit: float | None = None
    high_unit: float | None = None


def _bound(name: str) -> str:
    number = r"[0-9]{1,6}(?:[.,][0-9]+)?(?:/[1-9][0-9]?)?"
    return rf"(?P<{name}>{number}) ?(?P<{name}_unit>{UNIT_PATTERN})?"


_LOW, _HIGH = _bound("low"), _bound("high")
_UNDER = (
    "(?:under|less than|below|<|menor(?:es)?(?: de| que| a)?|menos de|moins d[e']|unter|meno di) ?"
)
_OVER = (
    r"(?:\+|plus|-|(?:or|and|&|e|y|o|ou|et|und|oder|och|eller|og|of|en) "
    r"(?:over|more|older|above|mais|mas|plus|mehr|alter|aldre|mer|derover|oltre|piu|ouder|meer))"
)
_UNIT = rf"(?: ?\(?(?P<unit>{UNIT_PATTERN})\)?)?"
_FORMS = [
    (kind, re.compile(rf"(?P<before>\D*?){form}(?: old| of age| deaths)?"))
    for kind, form in (
        ("below", rf"\[{_LOW}[,;] ?{_HIGH}\){_UNIT}"),
        ("below", rf"{_LOW} ?(?:and|to|-|a|bis) ?{_UNDER}{_HIGH}"),
        ("below", rf"{_UNDER}{_HIGH}"),
        ("range", rf"{_LOW} ?(?:-|to|a|bis|til|till|tot) ?{_HIGH}"),
        ("range", rf"{_LOW} {_HIGH}(?<=[a-z])"),  # its dash was lost in a column's name
        ("open", rf"{_LOW} ?{_OVER}{_UNIT}"),
        ("open", rf"(?:>=|≥) ?{_LOW}"),
        ("single", _LOW),
    )
]
_NAMED = {
    "early neonatal": (0, 7),
    "late neonatal": (7, 28),
    "neonatal": (0, 28),
    "postneonatal": (28, 365),
    "post-neonatal": (28, 365),
    "post neonatal": (28, 365),
    "infant": (0, 365),
    "under5": (0, 1826),
    "under-5": (0, 1826),
    "neonatal precoce": (0, 7),
    "neonatal precoz": (0, 7),
    "neonatal temprana": (0, 7),
    "neonatal tardia": (7, 28),
    "pos-neonatal": (28, 365),
    "posneonatal": (28, 365),
}
# Words that may stand before an age. Any others make it something else, such as `Apgar 0-3`.
_AGE_WORDS = re.compile(
    r"(?:(?:early|late|(?:post)?neonatal|infant|child(?:hood)?|deaths?|died|aged?|at|on|in|de|von|ages"
    rf"|(?P<unit>{UNIT_PATTERN}))(?: |$))*"
)
_FIRST = re.compile(r"(?:(?:in|on|during) )?(?:the )?(?:1st|first) (\w+)(?: of life)?")
_LAST_OF_THEIR_UNIT = {(23, HOUR), (6, 1), (27, 1), (364, 1), (11, MONTH), (23, MONTH), (59, MONTH)}
_PREAMBLE = re.compile(r"^(?:total [a-z ]+, )?age at (?:time of )?death[,:] ")
_YEARS_OLD = re.compile(r"-jahrige?$|[歳岁歲]")
_EUROSTAT, _EUROSTAT_SIGNS = re.compile(r"([ymd]) (lt|ge)([0-9]+)"), {"lt": "<", "ge": ">="}


def read_label(text: str) -> Label | None:
    """Return what an age or an age group says, or None if the text is neither."""
    if len(text) >= 80:
        return None
    text = re.sub(r"[‐-―−]|(?<=\d)_(?=\d)", "-", without_accents(text.lower()))
    text = _YEARS_OLD.sub(" years", _PREAMBLE.sub("", text)).replace("以上", "+")
    if re.fullmatch(r"x[0-9][0-9.]*\.[a-z.]+", text):  # as R renames a column
        text = text[1:].replace(".", " ")
    text = with_figures(" ".join(text.replace("_", " ").split()))
    if match := _EUROSTAT.fullmatch(text):
        text = f"{match[1]} {_EUROSTAT_SIGNS[match[2]]}{match[3]}"
    if (match := _FIRST.fullmatch(text)) and (length := unit_named(match[1])):
        return Label("below", 0, 1, length, length)
    if days := _NAMED.get(text.removesuffix(" deaths")):
        return Label("below", *days, 1, 1)
    for kind, form in _FORMS:
        if (match := form.fullmatch(text)) and (before := _AGE_WORDS.fullmatch(match["before"])):
            parts = match.groupdict()
            words = parts.get("high_unit"), parts.get("unit"), parts.get("low_unit"), before["unit"]
            unit = unit_named(next(filter(None, words), ""))
            low, high = _value(parts.get("low") or "0"), _value(parts.get("high") or "nan")
            return Label(kind, low, high, unit_named(parts.get("low_unit") or "") or unit, unit)
    return None


def _value(text: str) -> float:
    top, _, bottom = text.replace(",", ".").partition("/")
    return float(top) / float(bottom or 1)


def bounds_of(labels: Mapping[str, Label], unit: float) -> dict[str, tuple[float, float]]:
    """Return each group's bounds in days. `unit` is for labels that name none."""
    units = {u or unit for label in labels.values() for u in (label.low_unit, label.high_unit)}

    def days(value: float, own: float | None) -> float:
        # Beside days or weeks, 3 months are 91 days and a year 365, as in vital statistics.
        length = own or unit
        is_rounded = length >= UNITS["months"] and min(units) < UNITS["months"]
        return math.floor(value * length) if is_rounded else value * length

    starts = {round(days(label.low, label.low_unit) / SAME_AGE) for label in labels.values()}

    def meeting(added: int) -> int:
        ranges = (label for label in labels.values() if label.kind == "range")
        return sum(round(days(r.high + added, r.high_unit) / SAME_AGE) in starts for r in ranges)

    # 1-6 then 7-27 include their ends; 1-7 then 7-28 do not.
    included = meeting(1) >= meeting(0)

    def end(label: Label) -> float:
        if label.kind in ("open", "single"):
            return math.inf if label.kind == "open" else days(label.low + 1, label.low_unit)
        is_alike = label.low_unit == label.high_unit
        is_last = (label.high, label.high_unit) in _LAST_OF_THEIR_UNIT  # 28 days to 11 months
        adds = label.kind == "range" and (included if is_alike else is_last)
        return days(label.high + (adds and label.high % 1 == 0), label.high_unit)

    bounds = {text: (days(label.low, label.low_unit), end(label)) for text, label in labels.items()}
    # Where `1-11 months` follows `7-27 days`, the first month is the neonatal period.
    if not any(label.kind != "single" and bounds[t][1] == 28 for t, label in labels.items()):
        return bounds
    if any(28 <= start < 30 for start, _ in bounds.values()):
        return bounds
    return {
        text: (
            28 if (label.low, label.low_unit) == (1, MONTH) else bounds[text][0],
            bounds[text][1],
        )
        for text, label in labels.items()
    }


def implied_unit(texts: list[str]) -> float | None:
    """Return a year if the ages are in twelfths, which can be of nothing else."""
    return YEAR if any("/12" in text for text in texts) else None
