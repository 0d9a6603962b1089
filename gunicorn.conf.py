"""Settings for `gunicorn app:server`, which reads this file by itself. See docs/hosting.md."""

import os
import subprocess
import sys

from gunicorn.http import message

# A server's cores are better spent on several visitors than on one's matrices.
os.environ.setdefault("OMP_NUM_THREADS", "1")

bind = os.environ.get("NEOMORT_BIND") or "127.0.0.1:8050"
workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
threads = 8  # requests wait for jobs and for each other, mostly idle
keepalive = 30
graceful_timeout = 8  # Docker kills after 10 seconds
control_socket_disable = True

# A link may have 20,000 characters, and three times that where it is quoted inside another. The
# setting alone stops at 8,190, unless it is 0, which would let one request fill the memory.
limit_request_line = message.MAX_REQUEST_LINE = 65_536
limit_request_field_size = 32_768  # a browser may repeat the link as the referrer


def on_starting(_: object) -> None:
    """If the fetch fails, it says why, and the site opens on graduated counts."""
    from neomort.datasets import store
    from neomort.web.hosting import is_on

    if is_on("NEOMORT_FETCH_AT_START") and not store.is_complete():
        subprocess.run([sys.executable, "-m", "neomort", "fetch"], check=False)
