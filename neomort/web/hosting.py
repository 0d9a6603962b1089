"""Who is visiting, and what the host lets them do. docs/hosting.md lists the settings."""

import ipaddress
import os
import re
from urllib.parse import urlsplit

from flask import has_request_context, request

from neomort.errors import NeomortError, quoted

_FORWARDED = "Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP"


def prefix() -> str:
    """The path that the site lives under, such as `/health/neomort`, or nothing."""
    path = os.environ.get("NEOMORT_URL_PREFIX", "").strip().strip("/")
    if not re.fullmatch(r"([\w~-][\w.~-]*(/|$))*", path, re.ASCII):
        raise NeomortError(f"NEOMORT_URL_PREFIX is a path such as /neomort, not {quoted(path)}.")
    return f"/{path}" if path else ""


def url(path: str) -> str:
    return prefix() + path


def is_personal() -> bool:
    """Whether the visitor is the person at this machine, with no proxy in between."""
    if not has_request_context() or prefix() or is_on("NEOMORT_PUBLIC"):
        return False
    # The name in the request counts too: a stranger's page can point its own at this machine.
    names = request.environ.get("SERVER_NAME"), request.remote_addr, _host_asked()
    return all(map(is_loopback, names)) and not any(map(request.headers.get, _FORWARDED))


def allows_uploads() -> bool:
    return is_personal() or is_on("NEOMORT_ALLOW_UPLOADS")


def allows_fetch() -> bool:
    return is_personal() or is_on("NEOMORT_ALLOW_FETCH")


def most_stored_bytes() -> int:
    """Of all visitors' uploads together."""
    text = os.environ.get("NEOMORT_MOST_STORED_MB", "").strip() or "2000"
    if not text.isdecimal():
        raise NeomortError(f"NEOMORT_MOST_STORED_MB must be a whole number, not {quoted(text)}.")
    return int(text) * 10**6


def is_on(setting: str) -> bool:
    return os.environ.get(setting, "").strip().lower() in ("1", "true", "yes", "on")


def is_loopback(name: str | None) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name or "").is_loopback
    except ValueError:
        return False


def _host_asked() -> str | None:
    try:
        return urlsplit(f"//{request.host}").hostname
    except ValueError:
        return None
