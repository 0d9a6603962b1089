"""How a browser proves that it is the owner's: by a cookie, which it gets from a secret link.

Nothing else in a request can prove it. A proxy on the same machine may pass on a stranger's
request with the very address and headers that the owner's own would have.
"""

import hashlib
import os
import secrets
from contextlib import suppress

from flask import request
from werkzeug.wrappers import Response

from neomort import paths

_SETTING = "NEOMORT_OWNER_KEY"
_COOKIE_SECONDS = 400 * 86_400  # the most that browsers allow


def key() -> str:
    return os.environ.get(_SETTING, "").strip()


def provide_key() -> None:
    """Unless a key is set, take the one in the user's folder, where a restart finds it again."""
    if key():
        return
    file, stored = paths.home() / "owner-key", ""
    with suppress(OSError):
        stored = file.read_bytes().decode("ascii", "ignore").strip()
    if len(stored) < 32 or not stored.isalnum():
        stored = secrets.token_hex(16)
        with suppress(OSError):  # then it lasts only as long as this process
            file.parent.mkdir(parents=True, exist_ok=True)
            file.touch(0o600)
            file.write_text(stored)
    os.environ[_SETTING] = stored


def is_key(text: str) -> bool:
    return bool(key()) and secrets.compare_digest(text.encode(errors="replace"), key().encode())


def has_cookie() -> bool:
    return is_key(request.cookies.get(cookie_name(key()), ""))


def cookie_name(key: str) -> str:
    """Return a name of this key's own, as all servers on one machine share their cookies."""
    return f"neomort-owner-{hashlib.sha256(key.encode()).hexdigest()[:8]}"


def give_cookie(response: Response) -> Response:
    response.set_cookie(cookie_name(key()), key(), _COOKIE_SECONDS, httponly=True, samesite="Lax")
    return response
