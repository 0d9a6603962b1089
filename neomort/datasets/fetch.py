"""Get the source files, verify them, and store the observed tables."""

import hashlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

import requests

from neomort.datasets import store
from neomort.datasets.catalogue import DOWNLOAD_BYTES, SOURCES, Source
from neomort.datasets.convert import convert
from neomort.errors import FetchError
from neomort.util.progress import Listener

TIMEOUT_SECONDS = 20
_CHUNK_BYTES = 1 << 16
_DOWNLOAD_PART = 0.9


def fetch(origin: str | None = None, progress: Listener = lambda *_: None) -> None:
    """Fetch from the author's repositories, or from a folder or URL that holds the four files.

    Everything is verified and converted aside first, so a failure leaves the store as it was.
    """
    target = store.folder()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="fetching-", dir=target.parent) as temporary:
            staging = Path(temporary)
            _gather(origin, staging, progress)
            progress("Converting the tables", _DOWNLOAD_PART)
            for dataset, counts in convert(staging):
                store.write(staging, dataset, counts)
            target.mkdir(exist_ok=True)
            for path in list(staging.iterdir()):
                path.replace(target / path.name)
    except FetchError as error:
        raise FetchError(f"{error} Nothing was changed.") from error
    except OSError as error:
        raise FetchError(
            f"Cannot store the tables in {target}: {error.strerror}. "
            "Set NEOMORT_HOME to a folder that can be written to."
        ) from error
    progress("Done", 1)


def _gather(origin: str | None, staging: Path, progress: Listener) -> None:
    done = 0
    for source in SOURCES:
        place = _place_of(source, origin)
        content = bytearray()
        for chunk in _download(place) if isinstance(place, str) else _read(place):
            content += chunk
            if len(content) > source.size:
                break
            progress(
                f"Getting {source.name}", _DOWNLOAD_PART * (done + len(content)) / DOWNLOAD_BYTES
            )
        _verify(source, content, place)
        (staging / source.name).write_bytes(content)
        done += source.size


def _place_of(source: Source, origin: str | None) -> str | Path:
    if origin is None:
        kept = store.folder() / source.name
        intact = kept.is_file() and hashlib.sha256(kept.read_bytes()).hexdigest() == source.sha256
        return kept if intact else source.url
    if origin.lower().startswith(("http://", "https://")):
        return f"{origin.rstrip('/')}/{source.name}"
    if not Path(origin).expanduser().is_dir():
        raise FetchError(f"{origin} is neither a folder nor an http(s) address.")
    return Path(origin).expanduser() / source.name


def _read(path: Path) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            yield from iter(lambda: file.read(_CHUNK_BYTES), b"")
    except OSError as error:
        names = ", ".join(source.name for source in SOURCES)
        message = f"Cannot read {path}: {error.strerror}. The folder must hold {names}."
        raise FetchError(message) from error


def _download(url: str) -> Iterator[bytes]:
    try:
        response = requests.get(url, stream=True, timeout=TIMEOUT_SECONDS)
    except ValueError as error:
        raise FetchError(f"{url} is not a valid address.") from error
    except requests.RequestException as error:
        raise FetchError(
            f"Cannot reach {urlsplit(url).hostname}. Check the network connection, or get the "
            "files another way and run `neomort fetch --from FOLDER`."
        ) from error
    with response:
        if not response.ok:
            raise FetchError(f"The server answered {response.status_code} for {url}.")
        try:
            yield from response.iter_content(_CHUNK_BYTES)
        except requests.RequestException as error:
            raise FetchError(f"The download of {url} was cut short. Try again.") from error


def _verify(source: Source, content: bytearray, place: str | Path) -> None:
    if hashlib.sha256(content).hexdigest() == source.sha256:
        return
    if len(content) < source.size:
        cause = f"it has {len(content):,} of {source.size:,} bytes, so it may have been cut short"
    else:
        cause = "it is not the published file"
    raise FetchError(f"{place} has the wrong checksum: {cause}. Get a fresh copy and try again.")
