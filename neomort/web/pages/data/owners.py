"""Whose data sets are whose.

The person at the machine names theirs, as on the command line. A visitor's gets an id that nobody
can guess, and the digest of a secret that only their browser holds.
"""

import hashlib
import re
import secrets
import unicodedata

from flask import Response, after_this_request, request

from neomort.datasets import imported
from neomort.datasets.imported import Entry
from neomort.errors import ChoiceError, printable
from neomort.lifetable import LifeTable
from neomort.web import hosting
from neomort.web.pages.data.drafts import TOKEN, UPLOAD_PREFIX

COOKIE = "neomort-uploader"
MAX_TITLE_LENGTH = 64
_COOKIE_SECONDS = 400 * 86_400  # the most that browsers allow


def entries() -> list[Entry]:
    return list(filter(_is_own, imported.entries())) if _secret() or hosting.is_personal() else []


def owns(name: str) -> bool:
    return imported.has(name) and _is_own(imported.entry(name))


def may_export(name: str) -> bool:
    """A local script has no cookie. It gets the counts that a link to the data set would show."""
    return owns(name) or (
        hosting.seems_local() and imported.has(name) and not imported.entry(name).owner
    )


def new_id(title: str, replace: bool) -> str:
    """Return the id under which a data set of this title will be kept."""
    if not title:
        raise ChoiceError("name", "Give the data set a name.")
    if hosting.is_personal():
        plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
        return imported.checked_id(re.sub(r"[^\w-]+", "-", plain).strip("-_") or title, replace)
    for entry in entries():
        if entry.title == title:
            if not replace:
                raise ChoiceError("replace", f"The name {title} is in use.")
            return entry.id
    return UPLOAD_PREFIX + secrets.token_hex(16)


def title_of(name: object) -> str:
    return printable(" ".join(str(name or "").split()))[:MAX_TITLE_LENGTH]


def keep(name: str, title: str, table: LifeTable, replace: bool) -> None:
    imported.write(name, table, replace, title, "" if hosting.is_personal() else _digest(_issued()))


def _is_own(entry: Entry) -> bool:
    if not entry.owner:
        return hosting.is_personal()
    return bool(_secret()) and secrets.compare_digest(entry.owner, _digest(_secret()))


def _secret() -> str:
    secret = request.cookies.get(COOKIE, "")
    return secret if TOKEN.fullmatch(secret) else ""


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def _issued() -> str:
    secret = _secret() or secrets.token_hex(16)

    @after_this_request
    def remember(response: Response) -> Response:
        response.set_cookie(
            COOKIE,
            secret,
            _COOKIE_SECONDS,
            path=hosting.url("/data"),
            secure=request.is_secure or str(request.origin).startswith("https:"),
            httponly=True,
            samesite="Lax",
        )
        return response

    return secret
