"""Each visitor's share of the jobs, so that one of them cannot fill the queue for all."""

import hashlib
import secrets

from flask import Flask, Response, has_request_context, request

from neomort.web import hosting
from neomort.web.cache import states
from neomort.web.jobs import running

MAX_JOBS = 6
COOKIE = "neomort-visitor"


def admit(job: str) -> None:
    """Count the job as one of this visitor's, or raise `Unavailable` if they have too many."""
    if not has_request_context():
        return
    # A class may share one address, so that counts only for a browser that keeps no cookie.
    name = request.cookies.get(COOKIE) or (request.access_route or [""])[-1]
    visitor = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:16]
    for number in range(MAX_JOBS):
        place = f"visitor/{visitor}/{number}"
        holder = states.get(place)
        if holder and (holder == job or not _is_active(holder)):
            states.delete(place)
        if states.add(place, job, timeout=running.MAX_SECONDS):
            return
    raise running.Unavailable(
        f"You have {MAX_JOBS} computations running, which is the most for one visitor. "
        "Wait for one to end, or cancel one, and then reload this page."
    )


def _is_active(job: str) -> bool:
    return states.has(f"job/{job}") and not running.is_cancelled(job)


def register(server: Flask) -> None:
    @server.after_request
    def name_visitor(response: Response) -> Response:
        if response.mimetype == "text/html" and COOKIE not in request.cookies:
            response.set_cookie(
                COOKIE, secrets.token_hex(8), path=hosting.url("/"), httponly=True, samesite="Lax"
            )
        return response
