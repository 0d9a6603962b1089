"""`neomort serve`."""

import errno
import logging
import os
import socket
import sys
import threading
import webbrowser
from urllib.parse import quote

from neomort.errors import ChoiceError, quoted

THREADS = 8


def serve(host: str, port: int, open_browser: bool) -> None:
    # Listening comes first: a busy port is reported at once, and early visitors wait their turn.
    listener = _listen(host, port)

    import waitress

    from neomort.web import hosting
    from neomort.web.app import create_app
    from neomort.web.serving import owner

    app = create_app()
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}"
    url += hosting.url("/")
    greeting = f"neomort is running at {url} (Ctrl+C stops it)"
    if hosting.is_loopback(host) and not hosting.is_public():
        owner.provide_key()
        url += f"owner/{quote(owner.key())}"
        greeting += f"\nTo list and delete your data sets in a browser, open this once: {url}"
    print(greeting, file=sys.stderr, flush=True)
    if open_browser and _has_screen():
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    waitress.serve(
        app.server,
        sockets=[listener],
        threads=THREADS,
        server_name=host,
        clear_untrusted_proxy_headers=False,  # they never grant anything, and they mark a stranger
        _quiet=True,
    )


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            other = port + 1 if port < 65535 else 8050
            message = f"Port {port} is already in use. Stop what uses it, or try --port {other}."
        elif code == errno.EACCES:
            message = f"Port {port} is reserved. Choose one from 1024 up with --port."
        else:
            message = f"Cannot listen on {quoted(host)}. Give --host an address of this machine."
        raise ChoiceError("port", message) from error


def _has_screen() -> bool:
    """Return whether there is a screen. Without one, `webbrowser` starts a text browser here."""
    return sys.platform != "linux" or bool(
        {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ)
    )
