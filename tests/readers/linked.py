"""Made-up records in NCHS's layouts. The positions are typed here apart from the package's."""

import numpy as np
import pandas as pd

_1995 = {
    "flag": 1,
    "year": 7,
    "restatus": 11,
    "mager": 30,
    "origin": 34,
    "marital": 43,
    "obstetric": 71,
    "lmp": 74,
    "sex": 79,
    "grams": 81,
    "plural": 89,
    "apgar": 90,
    "smokes": 118,
    "anomaly": 186,
    "aged": 211,
    "ager5": 214,
}
_2003 = {
    "year": 15,
    "mager": 89,
    "restatus": 138,
    "origin": 149,
    "marital": 153,
    "meduc": 155,
    "smokes": 294,
    "apgar": 415,
    "plural": 423,
    "sex": 436,
    "obstetric": 446,
    "lmp": 451,
    "grams": 467,
    "anomaly": 525,
    "flag": 751,
    "aged": 755,
    "ager5": 758,
}
_2004 = _2003 | {"flag": 868, "aged": 872, "ager5": 875}
_2014 = {
    "year": 9,
    "mager": 75,
    "restatus": 104,
    "origin": 117,
    "marital": 120,
    "meduc": 124,
    "smokes": 269,
    "apgar": 444,
    "plural": 454,
    "sex": 475,
    "lmp": 490,
    "obstetric": 499,
    "grams": 512,
    "anomaly": 554,
    "flag": 1346,
    "aged": 1356,
    "ager5": 1359,
}
_LINKS = {"number": 365, "death_year": 372}
_WIDTHS = {
    "year": 4,
    "mager": 2,
    "obstetric": 2,
    "lmp": 2,
    "grams": 4,
    "apgar": 2,
    "aged": 3,
    "number": 7,
    "death_year": 4,
}


def layout(year):
    """The positions, and the length of a birth's record."""
    if year >= 2014:
        return (_2014, 1384) if year < 2016 else (_2014 | _LINKS, 1346)
    if year >= 2004:
        return _2004 | ({"anomaly": 503} if year > 2004 else {}), 900
    return (_2003, 783) if year == 2003 else (_1995, 230)


def births(year, count, seed=0, dying=0.2):
    rng = np.random.default_rng([seed, year])

    def some(values, shares):
        return rng.choice(values, count, p=np.divide(shares, sum(shares)))

    weeks = (40 - rng.exponential(1.8, count) - some([0, 10], [98, 2])).clip(20).round()
    died = rng.random(count) < dying
    days = np.where(died, (rng.random(count) ** 6 * 365).astype(int), -1)
    group = np.where(days == 0, rng.integers(1, 3, count), np.digitize(days, [1, 7, 28]) + 2)
    return pd.DataFrame(
        {
            "year": year,
            "restatus": some([1, 2, 3, 4], [730, 244, 21, 5]),
            "mager": rng.normal(28, 6, count).clip(15, 49).astype(int),
            "black": some([False, True], [85, 15]),
            "marital": some([1, 2], [6, 4]),
            "meduc": rng.integers(1, 10, count),
            "smokes": some([False, True], [9, 1]),
            "apgar": some([*range(11), 99], [1, 2, 1, 1, 2, 3, 6, 16, 89, 790, 39, 50]),
            "plural": some([1, 2, 3, 5], [966, 32, 1, 1]),
            "male": some([False, True], [49, 51]),
            "lmp": np.where(rng.random(count) < 0.01, 99, weeks).astype(int),
            "obstetric": (weeks - 1).astype(int),
            "grams": (190 * weeks - 3900 + rng.normal(0, 400, count)).clip(230).astype(int),
            "anomaly": some([False, True], [99, 1]),
            "aged": days,
            "ager5": np.where(died, group, -1),
            "number": np.where(died, died.cumsum() + 50_000 * (days > 180), -1),
            "death_year": np.where(died, year + (days > 180), -1),
        }
    )


def codes(frame, year):
    """Each field as that year spells it; -1 is blank."""

    def either(column, yes, no):
        return np.where(frame[column], yes, no)

    old = year < 2003
    return frame.assign(
        flag=np.where(frame.aged >= 0, 1, 2 if year < 2014 else -1),
        mager=frame.mager - 13 * (year == 2003),
        origin=either("black", *((7, 6) if year < 2014 else (2, 1))),
        sex=either("male", *((1, 2) if old else "MF")),
        smokes=either("smokes", *((1, 2) if old else "YN")),
        anomaly=either("anomaly", *((1, 2) if year < 2005 else "YN")),
    )


def fixed_width(frame, year, length=None):
    positions, usual = layout(year)
    length, coded = length or usual, codes(frame, year)
    lines = np.full((len(frame), length + 2), ord(" "), dtype=np.uint8)
    lines[:, -2:] = list(b"\r\n")
    for name, first in positions.items():
        values, width = coded[name].to_numpy(), _WIDTHS.get(name, 1)
        if first > length:
            continue
        if values.dtype.kind != "i":
            lines[:, first - 1] = values.astype("S1").view(np.uint8)
            continue
        digits = values[:, None] // 10 ** np.arange(width)[::-1] % 10 + ord("0")
        lines[values >= 0, first - 1 : first - 1 + width] = digits[values >= 0]
    return lines.tobytes()
