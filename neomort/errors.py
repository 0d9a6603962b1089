"""Expected failures. The command line and the page show their text as it is."""

from collections.abc import Iterable
from difflib import get_close_matches

MAX_NAMES_LISTED = 14
_JOINERS = "\u200c\u200d"  # invisible, but part of Persian and Indic spelling


class NeomortError(Exception):
    """The root of every failure that a user can cause and mend."""


class ChoiceError(NeomortError):
    """One option has a value that cannot be used."""

    def __init__(self, option: str, message: str, value: object = None) -> None:
        super().__init__(message)
        self.option = option
        self.value = value  # the culprit, where the option holds several values

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return ChoiceError, (self.option, str(self), self.value)


class DataError(NeomortError):
    """The counts are impossible, unreadable, or too few for the question."""


class FitError(NeomortError):
    """A model has no estimate, and the question needs one."""


class FetchError(NeomortError):
    """The observed tables could not be fetched."""


class Caveat(str):
    """A note about something that may make the numbers wrong. It is shown as a warning."""


def labelled(note: str) -> str:
    """Return a note as people read it, beginning with "Note:" or "Warning:"."""
    return f"{'Warning' if isinstance(note, Caveat) else 'Note'}: {note}"


def quoted(text: object) -> str:
    """Return someone's input, made short and printable for a message."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def printable(text: str) -> str:
    """Return the text without the characters that would steer a terminal."""
    return (
        text if text.isprintable() else "".join(c for c in text if c.isprintable() or c in _JOINERS)
    )


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Return the message for a name that is not among the known ones."""
    names = list(known)
    message = f"Unknown {kind} {quoted(name)}."
    if not names:
        return f"{message} This data set has none."
    if close := get_close_matches(str(name)[:60], names, n=1, cutoff=0.75):
        message += f" Did you mean {close[0]!r}?"
    separator = "; " if any("," in known_name for known_name in names) else ", "
    if len(names) > MAX_NAMES_LISTED:
        names = [*names[: MAX_NAMES_LISTED - 2], "...", names[-1]]
    return f"{message} Choose from: {separator.join(names)}."
