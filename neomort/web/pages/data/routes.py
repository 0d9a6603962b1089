"""What the page asks of the server.

A fault of the files is an ordinary answer, with a `problem`. A request that the page would not
have made gets an error status as well.
"""

import re
import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial, wraps
from typing import Any

from flask import Flask, Response, request

from neomort.datasets import CATALOGUE, find, finest_table, imported
from neomort.errors import ChoiceError, NeomortError
from neomort.web import hosting, jobs
from neomort.web.pages.data import drafts, form, owners, reading
from neomort.web.pages.data.export import csv_of
from neomort.web.pages.data.page import UPLOADS_OFF, links_to

Json = dict[str, Any]
_MAX_JSON_BYTES = 100_000
_SWEEP_SECONDS = 60


class _Forbidden(NeomortError):
    pass


class _Unknown(NeomortError):
    def __init__(self) -> None:
        super().__init__("You have no such data set here.")


_STATUS = {form.Malformed: 400, _Forbidden: 403, _Unknown: 404}
_UPLOAD_STATUS = _STATUS | {drafts.Gone: 404, drafts.TooLarge: 413, drafts.NoRoom: 507}


def register(server: Flask) -> None:
    for method, path, view in (
        ("POST", "drafts", _make_room),
        ("DELETE", "drafts/<draft>", _discard),
        ("POST", "drafts/<draft>/files", _upload),
        ("DELETE", "drafts/<draft>/files/<file>", _remove),
        ("POST", "drafts/<draft>/reading", _read),
        ("POST", "drafts/<draft>/keeping", _keep),
        ("GET", "sets", _list),
        ("GET", "sets/<name>.csv", _export),
        ("DELETE", "sets/<name>", _delete),
    ):
        statuses = _UPLOAD_STATUS if view is _upload else _STATUS
        server.add_url_rule(f"/data/{path}", view_func=_answering(view, statuses), methods=[method])

    due = [0.0]

    @server.before_request
    def sweep() -> None:
        if time.monotonic() > due[0]:
            due[0] = time.monotonic() + _SWEEP_SECONDS
            drafts.sweep()


def _answering(view: Callable[..., Any], statuses: dict[Any, int]) -> Callable[..., Any]:
    @wraps(view)
    def answer(**parts: str) -> tuple[Any, int, dict[str, str]]:
        try:
            body, status = view(**parts), 200
        except NeomortError as error:
            body = {"problem": str(error), "option": getattr(error, "option", "")}
            status = statuses.get(type(error), 200)
        if isinstance(body, dict) and "problem" in body:
            body["problem"] = hosting.for_visitor(body["problem"])
        return body, status, {"Cache-Control": "private, no-store"}

    return answer


def _ceiling() -> int | None:
    """Return the most bytes that uploads may take, and refuse those who may not upload."""
    if not hosting.allows_uploads():
        raise _Forbidden(UPLOADS_OFF)
    return None if hosting.is_personal() else hosting.max_stored_bytes()


def _body() -> Json:
    request.max_content_length = _MAX_JSON_BYTES
    try:
        body = request.get_json(silent=True)
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        raise form.Malformed
    return body


def _make_room() -> Json:
    """Check for room before each file is sent, so that a refusal does not wait for it."""
    ceiling, body = _ceiling(), _body()
    if type(size := body.get("bytes")) is not int:
        raise form.Malformed
    drafts.require_room(max(size, 1), ceiling)
    return {
        "draft": drafts.folder(str(body["draft"])).name if body.get("draft") else drafts.start()
    }


def _discard(draft: str) -> Json:
    drafts.discard(draft)
    return {}


def _upload(draft: str) -> Json:
    ceiling = _ceiling()
    # Without a stated length, a body could be of any size.
    if request.content_length is None:
        raise form.Malformed
    return {"file": drafts.receive(draft, request.stream, request.content_length, ceiling)}


def _remove(draft: str, file: str) -> Json:
    drafts.file_in(draft, file).unlink(missing_ok=True)
    return {}


def _read(draft: str) -> Json:
    """Start or poll the reading. The page repeats this until it has a receipt or a problem."""
    ceiling = _ceiling()
    asked = form.reading_in(draft, _body())
    drafts.folder(draft)
    try:
        jobs.result_of(asked, partial(reading.read, asked, ceiling), patience=0.4)
    except jobs.Pending as pending:
        preview = reading.state_of(draft, asked.turn).get("preview")
        return jobs.state_of(pending.job) | {"job": pending.job, "preview": preview}
    return reading.state_of(draft, asked.turn)


def _keep(draft: str) -> Json:
    _ceiling()  # the counts were let in when they were read, and now the raw files go
    body = _body()
    title, replace = owners.title_of(body.get("name")), body.get("replace") is True
    name = owners.new_id(title, replace)
    owners.keep(name, title, reading.stored_table(draft, form.turn_in(body)), replace)
    drafts.discard(draft)
    return {"kept": _described(imported.entry(name))}


def _list() -> Json:
    entries = sorted(owners.entries(), key=lambda entry: entry.title.casefold())
    return {"sets": list(map(_described, entries))}


def _described(entry: imported.Entry) -> Json:
    return {
        "id": entry.id,
        "title": entry.title,
        "receipt": entry.receipt and asdict(entry.receipt),
        "damage": hosting.for_visitor(entry.problem),
        "links": list(links_to(entry.id).items()),
    }


def _export(name: str) -> Response:
    if name not in CATALOGUE and not owners.may_export(name):
        raise _Unknown
    try:
        table = finest_table(find(name))
    except ChoiceError:
        raise _Unknown from None
    title = name if name in CATALOGUE else imported.entry(name).title
    file = re.sub(r"[^a-zA-Z0-9]+", "-", title).strip("-") or "data"
    saved = f'attachment; filename="{file}{"-graduated" if table.stand_in else ""}.csv"'
    return Response(csv_of(table), mimetype="text/csv", headers={"Content-Disposition": saved})


def _delete(name: str) -> Json:
    if not owners.owns(name):
        raise _Unknown
    imported.delete(name)
    return {}
