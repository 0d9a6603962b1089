"""The image, a wheel and `pip install git+file://` each run the dashboard outside the checkout."""

import re
import subprocess
import sys

import pytest
import yaml

from neomort.cli import main
from tests.harness import free_port
from tests.web.serving.dockerfile import Image, instructions
from tests.web.serving.services import ROOT, Service, program
from tests.web.serving.visitor import Visitor


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return Image(tmp_path_factory.mktemp("image"))


def expect_dashboard(url, counts):
    visitor = Visitor(url)
    own = re.findall(r'"/(assets/[^"]+)"', visitor.get("").text)
    styles, script = (visitor.get(path).text for path in own)
    assert "dash_clientside" in script
    font = re.search(r"fonts/[\w-]+\.woff2", styles)[0]
    assert visitor.get(f"assets/{font}").content.startswith(b"wOF2")
    scene = visitor.see()
    assert scene["mixture"]
    assert scene["counts"] == "observed"
    assert visitor.see(page="gestational")["counts"] == counts
    assert "printed numbers" in str(visitor.see(page="replicate")["answer"])


@pytest.mark.slow
def test_hadolint_finds_nothing():
    subprocess.run([program("hadolint"), ROOT / "Dockerfile"], check=True)


@pytest.mark.slow
def test_the_images_steps_give_a_healthy_public_server_with_observed_tables(files, image):
    port, check = free_port(), image.command("HEALTHCHECK")
    assert image.env["NEOMORT_BIND"] == f"0.0.0.0:{image.stated['EXPOSE']}"
    assert image.env["NEOMORT_HOME"] == image.inside(image.stated["VOLUME"])
    assert image.stated["USER"] == re.search(r"-o ([1-9]\d*) /data", image.stated["RUN"])[1]
    env = image.env | {
        "NEOMORT_BIND": f"127.0.0.1:{port}",
        "NEOMORT_FETCH_AT_START": "1",
        "NEOMORT_FETCH_FROM": str(files / "data"),
    }
    with Service(image.command("CMD"), port, env, image.workdir) as server:
        expect_dashboard(server.url, "observed")
        assert subprocess.run(check, env=env).returncode == 0
        with pytest.raises(OSError, match="403"):
            Visitor(server.url).send("POST", "data/drafts", json={"bytes": 1})
    assert subprocess.run(check, env=env, capture_output=True).returncode == 1
    assert list((image.root / "home").iterdir()) == []  # the image's user has no home to write to


def wheel(folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    return next(folder.glob("*.whl"))


def repository(_):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, repository])
def test_an_install_runs_outside_the_checkout(image, source, tmp_path):
    """It borrows the image's dependencies, and comes before the image's own neomort."""
    target, port = tmp_path / "site", free_port()
    install = [image.python, "-m", "pip", "install", "--no-deps", "--target", target]
    subprocess.run([*install, source(tmp_path)], cwd=tmp_path, env=image.building, check=True)
    env = image.env | {"PYTHONPATH": str(target), "NEOMORT_HOME": str(tmp_path / "home")}
    where = [image.python, "-c", "from neomort.paths import *; print(ASSETS, PRECOMPUTED)"]
    found = subprocess.check_output(where, cwd=tmp_path, env=env, text=True).split()
    assert found == [str(target / "neomort" / name) for name in ("assets", "precomputed")]
    serve = [target / "bin/neomort", "serve", "--no-browser", "--port", str(port)]
    with Service(serve, port, env, tmp_path) as server:
        expect_dashboard(server.url, "graduated")


def test_compose_shares_the_volume_and_keeps_redis_private(monkeypatch):
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    web, worker, stated = services["web"], services["worker"], dict(instructions())
    assert web["volumes"] == worker["volumes"] == [f"data:{stated['VOLUME']}"]
    assert web["environment"] == worker["environment"]
    assert web["environment"]["NEOMORT_REDIS_URL"].startswith("redis://redis:")
    assert web["ports"][0].endswith(f":{stated['EXPOSE']}")
    assert "ports" not in services["redis"]
    started = []
    monkeypatch.setattr("neomort.web.jobs.worker.work", started.append)
    with pytest.raises(SystemExit):
        main(worker["command"][1:])
    assert started == [4]


def test_the_manual_lists_every_setting():
    sources = [ROOT / "gunicorn.conf.py", *ROOT.glob("neomort/**/*.py")]
    used = {
        name for path in sources for name in re.findall(r"NEOMORT_\w+", path.read_text("utf-8"))
    }
    manual = (ROOT / "docs/hosting.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(NEOMORT_\w+)`", manual, re.M)) == used
