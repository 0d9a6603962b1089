"""Users' own data sets: one NumPy archive of counts each. docs/own-data.md has the format."""

import json
import lzma
import os
import re
import tempfile
import time
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from neomort import paths
from neomort.datasets.catalogue import CATALOGUE
from neomort.datasets.migration import corrected
from neomort.errors import ChoiceError, DataError, quoted
from neomort.lifetable import LifeTable, Receipt, Strata
from neomort.lifetable.survey import Survey

FORMAT = 1
_ARRAYS = "breaks", "at_risk", "deaths", "exposure", "births", "survival", "time_lived"
_FLAGS = "imputed_exposure", "open_cohort", "open_ended", "synthetic"
_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")  # no file can have these names on Windows
_ABANDONED_SECONDS = 3600
# One changed bit can also make a member seem encrypted, huge, or packed in an unknown way.
_DAMAGE = (
    *(OSError, ValueError, KeyError, TypeError, EOFError, RuntimeError, MemoryError, SyntaxError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, tokenize.TokenError),
)


@dataclass(frozen=True)
class Entry:
    """What a list shows of a data set, without loading its counts."""

    id: str
    title: str
    factors: tuple[str, ...] = ()
    receipt: Receipt | None = None
    owner: str = ""  # a digest of its uploader's secret, where a visitor uploaded it
    problem: str = ""  # why it cannot be read


def folder() -> Path:
    return paths.home() / "imported"


def path_of(name: str) -> Path:
    return folder() / f"{name}.npz"


def has(name: str) -> bool:
    return bool(_ID.fullmatch(name)) and os.path.isfile(path_of(name))  # noqa: PTH113 (never raises)


def checked_id(name: str, replace: bool) -> str:
    """Return the id under which a new data set can be kept."""
    name = name.strip().lower()
    if not _ID.fullmatch(name) or _DEVICES.fullmatch(name):
        raise ChoiceError(
            "name",
            f"{quoted(name)} cannot be a name. Use up to 64 of a-z, 0-9, - and _, as in my-cohort.",
        )
    if name in CATALOGUE:
        raise ChoiceError("name", f"{name} is a built-in data set. Choose another name.")
    if has(name) and not replace:
        raise _in_use(name)
    return name


def _in_use(name: str) -> ChoiceError:
    return ChoiceError("replace", f"The name {name} is in use. Choose another, or add --replace.")


def save(path: Path, table: LifeTable, title: str = "", owner: str = "") -> None:
    about = {
        "format": FORMAT,
        "title": title,
        "owner": owner,
        "levels": dict(zip(table.factors, table.strata.levels, strict=True)),
        "receipt": asdict(table.receipt) if table.receipt else None,
    } | {flag: getattr(table, flag) for flag in _FLAGS}
    arrays = {array: getattr(table, array) for array in _ARRAYS}
    if table.survey:
        arrays |= table.survey.to_arrays(len(table.strata))
    about["members"] = list(arrays)
    with path.open("wb") as file:
        np.savez_compressed(file, about=json.dumps(about), codes=table.strata.codes, **arrays)
        file.flush()
        os.fsync(file.fileno())


def write(name: str, table: LifeTable, replace: bool, title: str = "", owner: str = "") -> None:
    """Store a data set. The archive is finished aside and then takes its name in one step."""
    try:
        with _staged() as draft:
            save(draft, table, title or name, owner)
            if not replace:
                _claim(draft, name)
            draft.replace(path_of(name))
    except OSError as error:
        raise DataError(
            f"The data set cannot be stored: {error.strerror}. Nothing was changed. Make room, or "
            "set NEOMORT_HOME to a folder that can be written to."
        ) from error


@contextmanager
def _staged() -> Iterator[Path]:
    folder().mkdir(parents=True, exist_ok=True)
    for left in folder().glob(".*.part"):  # by a process that was killed
        with suppress(OSError):
            if left.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                left.unlink()
    handle, name = tempfile.mkstemp(".part", ".", folder())
    os.close(handle)
    try:
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


def _claim(draft: Path, name: str) -> None:
    """Take the name by a link, which fails even if another process has only just taken it."""
    try:
        path_of(name).hardlink_to(draft)
    except OSError:  # or else the disk has no links
        if has(name):
            raise _in_use(name) from None


def delete(name: str) -> None:
    if name in CATALOGUE:
        raise ChoiceError("data", f"{quoted(name)} is built in, and cannot be deleted.")
    if not has(name):
        why = "is no imported data set. `neomort datasets` lists them."
        raise ChoiceError("data", f"{quoted(name)} {why}")
    try:
        path_of(name).unlink(missing_ok=True)
    except OSError as error:
        raise DataError(f"{name} cannot be deleted: {error.strerror}.") from error


def entries() -> list[Entry]:
    return [entry(path.stem) for path in sorted(folder().glob("*.npz")) if has(path.stem)]


def entry(name: str) -> Entry:
    try:
        with _opened(path_of(name)) as (about, _):
            levels = tuple(about["levels"])
            return Entry(name, about["title"], levels, _receipt(about), about["owner"])
    except DataError as error:
        return Entry(name, name, problem=str(error))


def read(name: str) -> LifeTable:
    try:
        status = path_of(name).stat()
    except OSError:
        raise DataError(f"The data set {name} has been deleted.") from None
    return _read_version(name, (folder(), status.st_ino, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=2)  # a large one takes 250 MB
def _read_version(name: str, _version: object) -> LifeTable:
    return load(path_of(name))


def load(path: Path) -> LifeTable:
    with _opened(path) as (about, archive):
        levels = about["levels"]
        strata = Strata(tuple(levels), tuple(map(tuple, levels.values())), archive["codes"])
        stored = {array: archive[array] for array in _ARRAYS}
        stored |= {flag: about.get(flag, False) for flag in _FLAGS}  # older files lack some
        survey = Survey.from_arrays(archive)
        table = LifeTable(strata, **stored, receipt=_receipt(about), survey=survey)
        return table if "open_ended" in about else corrected(table)


def _receipt(about: dict[str, Any]) -> Receipt | None:
    return Receipt(**about["receipt"]) if about["receipt"] else None


@contextmanager
def _opened(path: Path) -> Iterator[tuple[dict[str, Any], Any]]:
    name = path.stem
    try:
        with path.open("rb") as file, np.load(file) as archive:
            about = json.loads(str(archive["about"]))
            if about["format"] > FORMAT:
                raise DataError(f"{name} was imported by a later neomort. Upgrade to read it.")
            # Checksums cover the contents, but not the list that names them.
            for member in archive.zip.namelist():
                archive.zip.open(member).close()
            if not set(about.get("members", ())) <= set(archive.files):
                raise zipfile.BadZipFile
            yield about, archive
    except PermissionError as error:
        raise DataError(
            f"The stored data set {name} cannot be read: {error.strerror}. Give your user the "
            f"right to read {path}."
        ) from error
    except _DAMAGE as error:
        raise DataError(
            f"The stored data set {name} is damaged. Restore {path} from a backup; or delete the "
            f"data set, on the Data page or with `neomort delete {name}`, and import it again."
        ) from error
