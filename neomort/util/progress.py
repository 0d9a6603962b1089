"""Slow loops say how far they are. Whoever listens may also stop them, by raising."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Told what is being done, and the part of it that is finished, if that is known.
Listener = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str = "", done: float | None = None) -> None:
    """Tell the listener of progress. Without a stage, only give it a chance to stop the work."""
    if listener := _listener.get():
        listener(stage, done)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def as_one_stage() -> Iterator[None]:
    """Keep the stages of the work inside from the listener, who can still stop it."""
    outer = _listener.get()
    with listening(lambda *_: outer("", None) if outer else None):
        yield
