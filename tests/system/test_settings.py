import stat

import pytest
from django.core.exceptions import ImproperlyConfigured

from scheduler_site.data_folder import LONGEST_SOCKET_PATH, broker_socket
from tests.support.installation import Installation


def test_production_settings_pass_djangos_deployment_checks(tmp_path):
    done = Installation(tmp_path, CREWPLAN_URL="https://plan.example.com").run("check", "--deploy")
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_each_installation_makes_and_keeps_its_own_secret_key(load, tmp_path):
    first, again, other = load(), load(), load(CREWPLAN_DATA_DIR=str(tmp_path / "other"))
    assert first["SECRET_KEY"] == again["SECRET_KEY"] != other["SECRET_KEY"]
    assert load(SECRET_KEY="$starts-like-a-variable")["SECRET_KEY"] == "$starts-like-a-variable"


def test_an_empty_data_folder_is_made_private(load, tmp_path):
    tmp_path.chmod(0o755)
    load()
    assert stat.S_IMODE(tmp_path.stat().st_mode) == 0o700


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CREWPLAN_DATA_DIR", "/dev/null/data"),
        ("CREWPLAN_DEBUG", "maybe"),
        ("CREWPLAN_LOG_LEVEL", "loud"),
        ("CREWPLAN_NIGHTLY", "25:00"),
        ("CREWPLAN_OIDC_CLIENT_ID", "without an issuer"),
        ("CREWPLAN_OIDC_ISSUER", "http://id.example.com"),
        ("CREWPLAN_PROXIES", "proxy.example.com"),
        ("CREWPLAN_THREADS", "0"),
        ("CREWPLAN_URL", "plan.example.com"),
        ("CREWPLAN_URL", "https://example.com/plan"),
        ("DATABASE_URL", "mysql://localhost/crewplan"),
        ("EMAIL_URL", "localhost"),
        ("EMAIL_URL", "smtp+ssl://mail?email_use_tls=1"),
        ("REDIS_URL", "redis://localhost:port"),
    ],
)
def test_a_bad_setting_is_refused_by_name(load, name, value):
    with pytest.raises(ImproperlyConfigured, match=name):
        load(**{name: value})


def test_the_address_is_kept_as_browsers_write_it(load):
    assert load(CREWPLAN_URL="https://Plan.example.com:443/")["CSRF_TRUSTED_ORIGINS"] == ["https://plan.example.com"]


@pytest.mark.parametrize("name", ["long" * 40, "what? #1"])
def test_the_socket_moves_out_of_an_awkward_folder(tmp_path, name):
    socket = broker_socket(tmp_path / name)
    assert len(bytes(socket)) <= LONGEST_SOCKET_PATH
    assert socket == broker_socket(tmp_path / name) != tmp_path / name / "broker.sock"
    socket.parent.chmod(0o777)
    with pytest.raises(ImproperlyConfigured, match="not private"):
        broker_socket(tmp_path / name)
    socket.parent.rmdir()


def test_pages_forbid_inline_scripts_and_other_hosts(client, db):
    policy = client.get("/sign-in/").headers["Content-Security-Policy"].split("; ")
    assert {"default-src 'self'", "frame-ancestors 'none'", "base-uri 'none'"} <= set(policy)
    assert [rule for rule in policy if "unsafe" in rule] == ["style-src-attr 'unsafe-inline'"]
