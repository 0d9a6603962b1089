"""A library's failure on a damaged file, as a message."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from neomort.errors import DataError, NeomortError


@contextmanager
def read_as(kind: str, file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (NeomortError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # parsers raise anything, and a Rust panic is no Exception
        raise DataError(
            f"{file} cannot be read as {kind}: it is damaged, cut short or of a rare kind. "
            "Get a new copy, or save it as CSV."
        ) from error
