"""redis-py, kombu and Celery's result backend must all reach the same database, and check the same certificate."""

import shutil
import ssl

import pytest
from celery import Celery
from kombu.exceptions import OperationalError
from redis import ConnectionError, Redis

from scheduler_site.redis_url import redis_server
from tests.support.certificates import make_certificate
from tests.support.installation import Installation, free_port

PASSWORD, CODED = "p@ss/w:rd", "p%40ss%2Fw%3Ard"


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    program = shutil.which("redis-server") or pytest.skip("redis-server is not installed")
    folder, port, tls_port = tmp_path_factory.mktemp("redis"), free_port(), free_port()
    certificate, key = make_certificate(folder)
    options = {"bind": "127.0.0.1", "port": port, "unixsocket": folder / "s", "save": "", "requirepass": PASSWORD}
    options |= {"tls-port": tls_port, "tls-cert-file": certificate, "tls-key-file": key, "tls-auth-clients": "no"}
    with Installation(folder, program=[program]) as site:
        words = [word for name, value in options.items() for word in (f"--{name}", value)]
        site.start(*words).wait_to_print("(?i)ready to accept")
        yield {"port": port, "tls_port": tls_port, "socket": folder / "s", "ca": certificate, "password": CODED}


@pytest.fixture
def clients(redis, load):
    """Gives three functions, each of which writes a key through one library with the real settings."""

    def clients(url):
        settings = load(REDIS_URL=url.format(**redis))
        app = Celery(set_as_current=False)
        app.config_from_object({name: settings[name] for name in settings if name.isupper()}, namespace="CELERY")

        def broker():
            with app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0).default_channel.client.set("broker", 1)

        return (
            lambda: Redis.from_url(settings["REDIS_URL"], **settings["REDIS"].tls).set("workers", 1),
            broker,
            lambda: app.backend.client.set("results", 1),
        )

    return clients


@pytest.mark.parametrize(
    "url",
    [
        "redis://:{password}@127.0.0.1:{port}/3",
        "redis://:{password}@127.0.0.1:{port}?db=3",
        "redis://default:{password}@127.0.0.1:{port}/?db=3",
        "unix://:{password}@{socket}?db=3",
        "unix://{socket}?db=3&password={password}",
        "redis+socket://:{password}@{socket}?virtual_host=3",
        "rediss://:{password}@localhost:{tls_port}/3?ssl_ca_certs={ca}",
        "rediss://:{password}@localhost:{tls_port}/3?ssl_cert_reqs=CERT_NONE",
    ],
)
def test_every_client_uses_the_database_named(redis, clients, url):
    third = Redis("127.0.0.1", redis["port"], 3, PASSWORD)
    third.flushdb()
    for write in clients(url):
        write()
    assert {b"broker", b"results", b"workers"} <= set(third.keys())


@pytest.mark.parametrize(
    "url",
    ["rediss://:{password}@localhost:{tls_port}/3", "rediss://:{password}@127.0.0.1:{tls_port}/3?ssl_ca_certs={ca}"],
    ids=["unknown signer", "another name"],
)
def test_every_client_refuses_a_bad_certificate(clients, url):
    for write in clients(url):
        with pytest.raises((ConnectionError, OperationalError), match="certificate verify failed"):
            write()


def test_certificates_are_checked_unless_the_address_says_otherwise():
    assert redis_server("rediss://[::1]").tls == {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    assert redis_server("rediss://[::1]").url == "rediss://[::1]:6379/0"


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("redis://localhost/1?db=2", "one database number"),
        ("redis://localhost/first", "one database number"),
        ("redis://localhost?ssl_cert_reqs=none", "takes no option “ssl_cert_reqs”"),
        ("rediss://localhost?ssl_cert_reqs=never", "required, optional or none"),
        ("rediss://localhost?ssl_ca_certs=/nowhere", "no file"),
        ("unix://run/redis.sock", "use an address"),
    ],
)
def test_an_unclear_address_is_refused(url, cause):
    with pytest.raises(ValueError, match=cause):
        redis_server(url)
