"""With `rediss://`, the cache and Celery both verify the certificate of a real Redis."""

import subprocess

import pytest

from neomort.web import hosting
from neomort.web.cache.redis_cache import BoundedRedis
from neomort.web.jobs import queues
from tests.web.serving.services import program, redis_server

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("issued_to", "trusted", "connects"),
    [("IP:127.0.0.1", True, True), ("IP:127.0.0.1", False, False), ("DNS:a.invalid", True, False)],
    ids=["trusted", "unknown issuer", "another name"],
)
def test_only_a_trusted_certificate_for_the_right_name_is_accepted(
    tmp_path, monkeypatch, issued_to, trusted, connects
):
    from kombu.exceptions import OperationalError

    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = f"req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName={issued_to}"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([program("openssl"), *request.split(), *files], check=True, capture_output=True)
    tls = "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"
    with redis_server(*tls, port_option="--tls-port") as server:
        query = f"?ssl_ca_certs={certificate}" if trusted else ""
        monkeypatch.setenv("NEOMORT_REDIS_URL", f"rediss://127.0.0.1:{server.port}/0{query}")
        assert BoundedRedis(hosting.redis_url(), "test/", 10**6, 60).set("key", 1) == connects
        celery = queues.celery_app(hosting.redis_url(), max_retries=0)
        if connects:
            celery.send_task(queues.NAME, retry=False)
        else:
            with pytest.raises(OperationalError, match="certificate verify failed"):
                celery.send_task(queues.NAME, retry=False)
