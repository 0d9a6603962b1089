"""Plotly's script, without the kinds of chart that no page draws.

Starting its maps, 3-D scenes and forty other kinds takes longer than all else in a first visit.
The installed script is a list of modules that each run when first called, so those that nothing
calls can be left out. That is done only to the build that the browser tests run.
Any other is served whole.
"""

import hashlib
import re
from functools import cache
from importlib.resources import files

TRACES = {"scatter", "bar"}  # the first is part of Plotly's core
_TESTED_BUILD = "3b6e15d45dbb7fca"  # the digest of plotly.js 4.1.1

# In that build, a module is `name=W(code)` or `name=Ea(code)`, and `name()` calls it.
_ARROW = r"\((?:\([\w$,]*\)|[\w$]+)=>"
_MODULE = re.compile(rf"(?<![\w$])[\w$]+(?==(?:W|Ea){_ARROW})")
_CALL = re.compile(r"(?<![\w$])[\w$]+(?=\(\))")
_REGISTERED = re.compile(r"(?<=\.register\(\[)[\w$(),]+(?=\]\))")


def installed() -> bytes:
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()


@cache
def script() -> bytes:
    whole = installed()
    if hashlib.sha256(whole).hexdigest()[:16] != _TESTED_BUILD:
        return whole
    return _trimmed(whole.decode()).encode()


def _trimmed(text: str) -> str:
    start, *pieces, end = re.split(rf"(?=var [\w$]+=W{_ARROW})", text)
    places = {name: i for i, piece in enumerate(pieces) for name in _MODULE.findall(piece)}

    def is_drawn(call: str) -> bool:
        inner = _CALL.findall(pieces[places[call.removesuffix("()")]])[0]
        return any(f'moduleType:"trace",name:"{name}"' in pieces[places[inner]] for name in TRACES)

    end = _REGISTERED.sub(lambda calls: ",".join(filter(is_drawn, calls[0].split(","))), end)
    needed: set[int] = set()
    unread = [end]
    while unread:
        called = {places[name] for name in _CALL.findall(unread.pop()) if name in places}
        unread += [pieces[i] for i in called - needed]
        needed |= called
    return "".join([start, *(pieces[i] for i in sorted(needed)), end])
