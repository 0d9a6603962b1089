"""gunicorn with no service beside it: processes that die, and a disk that fills."""

import os
import signal

import pytest

from neomort.datasets import imported
from tests.harness import wait_for
from tests.web.serving.cohorts import ENDLESS, keep_cohort
from tests.web.serving.services import gunicorn, nginx
from tests.web.serving.visitor import Visitor

pytestmark = pytest.mark.slow
resource = pytest.importorskip("resource")


def test_two_visitors_keep_their_own_numbers_across_two_workers_and_a_restart(home):
    cohorts = {"first": 20, "second": 40}
    for name, deaths in cohorts.items():
        keep_cohort(name, deaths)
    with gunicorn(home, workers=2) as server:
        visitors = {name: Visitor(server.url) for name in cohorts}
        wait_for(lambda: len(server.workers()) == 2)
        for turn, name in enumerate([*cohorts] * 25):
            if turn == 20:
                os.kill(server.workers()[0], signal.SIGKILL)
                wait_for(lambda: len(server.workers()) == 3)
            if turn == 35:  # from here on, only processes that saw none of the above can answer
                os.kill(server.workers()[1], signal.SIGKILL)
                wait_for(lambda: len(server.workers()) == 4)
            seen = visitors[name].in_view(f"data={name}&variance={turn // 4 / 100}")
            assert f"1,000 births · {cohorts[name]} deaths" in seen
        assert "Traceback" not in server.log()


def test_the_longest_link_passes_nginx_and_gunicorn_and_a_far_longer_one_does_not(home, tmp_path):
    query = "data=us-infant-by-apgar&utm_source=".ljust(20_000, "/")
    with (
        gunicorn(home, NEOMORT_URL_PREFIX="/health/neomort") as server,
        nginx(tmp_path, server.url) as site,
    ):
        visitor = Visitor(site)
        visitor.open(f"?{query}", with_scripts=False)
        assert visitor.see(query)["notices"] == []
        assert "kitagawa" in visitor.get("recipe", params={"page": "/", "view": query}).json()
        with pytest.raises(OSError, match=r"400|414|Connection"):
            Visitor(server.url).get(f"?{query * 4}")


def test_a_job_that_dies_with_its_process_says_so(home):
    with gunicorn(home, NEOMORT_FETCH_AT_START="1") as server:
        visitor = Visitor(server.url)
        assert "Error: Cannot read" in server.log()  # a failed fetch does not stop the start
        job = visitor.ask(ENDLESS.format(1), "decompose")["job"]
        os.kill(server.workers()[0], signal.SIGKILL)
        wait_for(lambda: len(server.workers()) == 2)
        visitor.see("", "decompose")  # a cold process could answer after the message has lapsed
        wait_for(lambda: not visitor.job(job)["running"])
        assert "has stopped. Reload" in visitor.ask(ENDLESS.format(1), "decompose")["problem"]
        wait_for(lambda: visitor.ask(ENDLESS.format(1), "decompose").get("job"))


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux limits another process")
def test_a_full_disk_gives_messages_and_loses_no_data_set(home):
    keep_cohort("mine", 20)
    stored = imported.path_of("mine").read_bytes()
    content = b"age_start,age_end,at_risk,deaths\n0,1,1000,30\n1,2,970,10\n"
    with gunicorn(home) as server:
        visitor = Visitor(server.url)
        place = visitor.upload(content)
        limits = resource.prlimit(server.workers()[0], resource.RLIMIT_FSIZE)
        resource.prlimit(server.workers()[0], resource.RLIMIT_FSIZE, (0, limits[1]))

        over_it = {"turn": 0, "name": "mine", "replace": True}
        refusal = visitor.send("POST", f"{place}/keeping", json=over_it).json()
        assert "cannot be stored" in refusal["problem"]
        with pytest.raises(OSError, match="507"):
            visitor.send("POST", f"{place}/files", data=content)
        assert "disk is full" in visitor.ask(ENDLESS.format(1), "decompose")["problem"]
        assert "20 deaths" in visitor.in_view("data=mine&model=constant")
        assert [path.read_bytes() for path in imported.folder().iterdir()] == [stored]

        resource.prlimit(server.workers()[0], resource.RLIMIT_FSIZE, limits)
        visitor.send("POST", f"{place}/keeping", json=over_it)
        assert "40 deaths" in visitor.in_view("data=mine&model=constant")
