"""Who is visiting, and what the host lets them do. docs/hosting.md lists the settings."""

import ipaddress
import os
import re
from importlib.util import find_spec
from urllib.parse import parse_qs, urlsplit

from flask import has_request_context, request

from neomort import paths
from neomort.errors import NeomortError, quoted
from neomort.web.serving import owner

_FORWARDED = "Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP"
_VERIFY_TLS = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}


def prefix() -> str:
    """Return the path that the site lives under, such as `/health/neomort`, or nothing."""
    path = os.environ.get("NEOMORT_URL_PREFIX", "").strip().strip("/")
    if not re.fullmatch(r"([\w~-][\w.~-]*(/|$))*", path, re.ASCII):
        raise NeomortError(f"NEOMORT_URL_PREFIX is a path such as /neomort, not {quoted(path)}.")
    return f"/{path}" if path else ""


def url(path: str) -> str:
    return prefix() + path


def is_personal() -> bool:
    """Return whether the visitor has proved to be the person who runs this server."""
    return seems_local() and owner.has_cookie()


def is_public() -> bool:
    return bool(prefix()) or is_on("NEOMORT_PUBLIC")


def seems_local() -> bool:
    """Return whether nothing shows that the request comes from elsewhere. That is no proof."""
    if not has_request_context() or is_public():
        return False
    # The name in the request counts too: a stranger's page can point its own at this machine.
    names: tuple[str | None, ...] = (
        request.environ.get("SERVER_NAME"),
        request.remote_addr,
        _host_of(f"//{request.host}"),
    )
    names += (_host_of(request.origin or "//localhost"),)
    if request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0":  # as nginx speaks, and no browser
        return False
    return all(map(is_loopback, names)) and not any(map(request.headers.get, _FORWARDED))


def allows_uploads() -> bool:
    return seems_local() or is_on("NEOMORT_ALLOW_UPLOADS")


def allows_fetch() -> bool:
    return seems_local() or is_on("NEOMORT_ALLOW_FETCH")


def max_stored_bytes() -> int:
    """Return the room for all strangers' uploads together."""
    return _megabytes("NEOMORT_MOST_STORED_MB", 2000)


def max_cached_bytes() -> int:
    return _megabytes("NEOMORT_MOST_CACHED_MB", 500)


def _megabytes(setting: str, default: int) -> int:
    text = os.environ.get(setting, "").strip() or str(default)
    if not text.isdecimal():
        raise NeomortError(f"{setting} must be a whole number, not {quoted(text)}.")
    return int(text) * 10**6


def redis_url() -> str:
    url = os.environ.get("NEOMORT_REDIS_URL", "").strip()
    if url and not url.startswith(("redis://", "rediss://")):
        raise NeomortError("NEOMORT_REDIS_URL must begin with redis:// or rediss://.")
    if url and not (find_spec("redis") and find_spec("celery")):
        raise NeomortError('NEOMORT_REDIS_URL needs the host extra: pip install ".[host]".')
    if url.startswith("rediss://"):  # Celery verifies nothing unless the address asks for it
        for name, value in _VERIFY_TLS.items():
            if name not in parse_qs(url.partition("?")[2]):
                url += f"{'&' if '?' in url else '?'}{name}={value}"
    return url


def for_visitor(message: str) -> str:
    """Return the message without the server's folders, unless the visitor is its owner."""
    if is_personal():
        return message
    for setting in os.environ.get("NEOMORT_FETCH_FROM"), str(paths.home()):
        message = message.replace(setting, "…") if setting else message
    return message


def is_on(setting: str) -> bool:
    return os.environ.get(setting, "").strip().lower() in ("1", "true", "yes", "on")


def is_loopback(name: str | None) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name or "").is_loopback
    except ValueError:
        return False


def _host_of(address: str) -> str | None:
    try:
        return urlsplit(address).hostname
    except ValueError:
        return None
