import pytest
from hypothesis import given
from hypothesis import strategies as st

from neomort.lifetable.ages import GESTATIONAL, SINCE_BIRTH, parse_age, write_age


@pytest.mark.parametrize(
    ("text", "days", "words"),
    [
        ("0", 0, "birth"),
        ("1h", 1 / 24, "1 hour"),
        ("0.5", 0.5, "0.5 days"),
        ("365", 365, "365 days"),
        ("487", 487, "487 days"),  # 16 months, too
        ("3mo", 91.3125, "3 months"),
        ("1y", 365.25, "1 year"),
        ("4y", 1461, "4 years"),
    ],
)
def test_an_age_is_read_written_and_said(text, days, words):
    assert (parse_age(text), write_age(days), SINCE_BIRTH.exact(days)) == (days, text, words)


@given(st.integers(0, 2000), st.sampled_from(["", "h", "mo", "y"]))
def test_writing_loses_nothing(count, unit):
    age = parse_age(f"{count}{unit}")
    assert parse_age(write_age(age)) == pytest.approx(age, abs=1e-9)


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("7", "28", "days 7–27"),
        ("0", "1mo", "month 0"),
        ("3mo", "1y", "months 3–11"),
        ("1y", "5y", "years 1–4"),
        ("28", "2mo", "28 days to 2 months"),
    ],
)
def test_intervals_are_named_in_completed_units(start, end, words):
    assert SINCE_BIRTH.interval(parse_age(start), parse_age(end)) == words


def test_gestational_ages_are_weeks():
    assert (GESTATIONAL.exact(30), GESTATIONAL.interval(23, 37)) == ("week 30", "weeks 23–36")
