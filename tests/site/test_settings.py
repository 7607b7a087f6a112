import runpy
import secrets

import pytest
from django.core.exceptions import ImproperlyConfigured

from coordination.site import settings as module

PUBLIC = {"COORDINATION_URL": "https://coordination.example.org/"}


@pytest.fixture
def settings_with(monkeypatch):
    def read(**env):
        monkeypatch.delenv("SECRET_KEY")
        for name, value in env.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(module.__file__)

    return read


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "hunter2"),
        ("DATABASE_URL", "mysql://me:hunter2@db/name"),
        ("DATABASE_URL", "postgres://me:hunter2@db"),
        ("DATABASE_URL", "postgres://me:hunter2@db:port/name"),
        ("DATABASE_URL", "postgres://me:12/hunter2@db/name"),
        ("DATABASE_URL", "postgres://me:hunter2#1@db/name"),
        ("REDIS_URL", "amqp://:hunter2@broker"),
        ("REDIS_URL", "redis://:hunter2@broker/first"),
        ("EMAIL_URL", "smtp://me:hunter2@mail.example.org"),
        ("IMAP_URL", "pop3://me:hunter2@mail.example.org"),
        ("COORDINATION_URL", "coordination.example.org"),
        ("COORDINATION_URL", "https://example.org/coordination"),
        ("COORDINATION_MAP_TILES", "https://tiles.example.org; script-src */{z}"),
        ("COORDINATION_TERRAIN", "/no/such/folder"),
        ("COORDINATION_SESSION_HOURS", "0"),
        ("COORDINATION_LOG_LEVEL", "loud"),
        ("COORDINATION_PROXY", "proxy.example.org"),
        ("SECRET_KEY", "hunter2"),
    ],
)
def test_wrong_setting_is_named_without_its_password(settings_with, name, value):
    with pytest.raises(ImproperlyConfigured, match=f"^{name} is wrong") as raised:
        settings_with(**PUBLIC | {name: value})
    assert "hunter2" not in str(raised.value)


def test_celery_does_not_start_without_redis(installation):
    beat = installation.celery("beat")
    assert beat.popen.wait(60) != 0
    assert "REDIS_URL is not set" in beat.output


def test_wrong_setting_stops_the_start(installation):
    installation.env["EMAIL_URL"] = "pop3://me:hunter2@127.0.0.1"
    message = installation.run("serve", status=1).stderr
    assert message.startswith("Error: EMAIL_URL is wrong")
    assert "hunter2" not in message


def test_reading_the_settings_writes_nothing(settings_with, tmp_path):
    settings_with(COORDINATION_HOME=str(tmp_path / "home"))
    assert not list(tmp_path.iterdir())


def test_demo_ignores_the_installations_servers(settings_with, tmp_path):
    servers = dict.fromkeys(["DATABASE_URL", "REDIS_URL", "EMAIL_URL", "IMAP_URL"], "nonsense")
    read = settings_with(COORDINATION_DEMO="1", COORDINATION_HOME=str(tmp_path), **servers, **PUBLIC)
    assert read["DATABASES"]["default"]["NAME"] == tmp_path / "demo" / "coordination.sqlite3"
    assert [read[name] for name in ("REDIS_URL", "EMAIL_URL", "IMAP_URL", "BASE_URL")] == [""] * 4


def test_tile_server_may_give_only_images(settings_with):
    read = settings_with(COORDINATION_MAP_TILES="https://{s}.tiles.example.org/{z}/{x}/{y}.png")
    directives = read["CONTENT_SECURITY_POLICY"]["DIRECTIVES"]
    assert [name for name in directives if "https://*.tiles.example.org" in directives[name]] == ["img-src"]


@pytest.mark.parametrize("key", ["", secrets.token_hex(32)], ids=["generated key", "given key"])
def test_deployment_check_is_clean_behind_a_tls_proxy(installation, key):
    installation.env |= PUBLIC | {"SECRET_KEY": key, "DJANGO_SETTINGS_MODULE": "coordination.site.settings"}
    done = installation.run("check", "--deploy", "--fail-level=WARNING", module="django")
    assert "no issues (0 silenced)" in done.stdout
