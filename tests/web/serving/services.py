"""Real processes on loopback, for the hosting tests and the benchmarks."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.harness import OWNER_KEY, free_port, wait_for

ROOT = Path(__file__).parents[3]


def program(name):
    folders = [str(Path(sys.executable).parent), os.environ["PATH"], "/usr/sbin"]
    return shutil.which(name, path=os.pathsep.join(folders)) or pytest.skip(f"{name} is missing")


class Service:
    """A process with its children. It can be killed and started again."""

    def __init__(self, command, port=None, env=None, cwd=ROOT, ready=None):
        self.command, self.port, self.env, self.cwd = command, port, env, cwd
        self.url, self.ready = f"http://127.0.0.1:{port}/", ready or Service.listens

    def start(self):
        self.output = tempfile.TemporaryFile("a+")  # noqa: SIM115
        self.process = subprocess.Popen(
            self.command,
            env=self.env,
            cwd=self.cwd,
            stdout=self.output,
            stderr=self.output,
            start_new_session=True,
        )
        try:
            wait_for(lambda: self.process.poll() is not None or self.ready(self))
            assert self.process.poll() is None, self.log()
        except BaseException:
            self.kill()
            raise
        return self

    def kill(self, *_):
        if not self.output.closed:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            self.output.close()
            # A child may outlive its parent for a moment.
            wait_for(lambda: not (self.port and self.listens()))

    __enter__, __exit__ = start, kill

    def listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def log(self):
        return os.pread(self.output.fileno(), 10**7, 0).decode()

    def workers(self):
        """Returns the ids of gunicorn's workers, the dead included."""
        return [int(pid) for pid in re.findall(r"Booting worker with pid: (\d+)", self.log())]


def _environment(home, settings):
    # Unless a test says otherwise, a fetch looks in a folder, never on the network.
    folders = {"NEOMORT_HOME": str(home), "NEOMORT_FETCH_FROM": str(home)}
    return os.environ | folders | {"NEOMORT_OWNER_KEY": OWNER_KEY} | settings


def waitress(home, **settings):
    port = free_port()
    command = [sys.executable, "-m", "neomort", "serve", "--no-browser", "--port", str(port)]
    return Service(
        command, port, _environment(home, settings), ready=lambda s: "running" in s.log()
    )


def gunicorn(home, workers=1, app="app:server", **settings):
    port = free_port()
    settings |= {"NEOMORT_BIND": f"127.0.0.1:{port}", "WEB_CONCURRENCY": str(workers)}
    return Service([sys.executable, "-m", "gunicorn", app], port, _environment(home, settings))


def celery_worker(home, **settings):
    command = [sys.executable, "-m", "neomort", "worker", "--processes", "1"]
    return Service(command, env=_environment(home, settings), ready=lambda s: "ready." in s.log())


def redis_server(*options, port_option="--port"):
    port = free_port()
    options = ["--bind", "127.0.0.1", "--port", "0", port_option, str(port), "--save", "", *options]
    redis = Service([program("redis-server"), *options], port, cwd=tempfile.gettempdir())
    redis.url = f"redis://127.0.0.1:{port}/0"
    return redis


@contextmanager
def nginx(folder, upstream, strips=False, edit=lambda block: block):
    """Runs the manual's own example. Yields the site's address, under its prefix."""
    block = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text("utf-8"), re.S)[1]
    block = block.replace("http://127.0.0.1:8050", upstream if strips else upstream.rstrip("/"))
    block = edit(block)
    kinds, port = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"), free_port()
    spools = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {spools} server {{ listen 127.0.0.1:{port};\n{block} }} }}"
    )
    command = [program("nginx"), "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"]
    with Service(command, port) as proxy:
        yield proxy.url + re.search(r"location /(\S*)", block)[1]
