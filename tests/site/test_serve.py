"""`serve` as a real process."""

import signal

import pytest

from coordination.site import demo
from tests.site.web import Visitor

pytestmark = pytest.mark.servers

PUBLIC = "coordination.example.org"


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_serve_ends_quietly(installation, how):
    server = installation.init("LVA").serve()
    assert Visitor(server.url).get("/static/pages/site.css").headers["Content-Type"].startswith("text/css")
    assert server.stop(how) == 0
    assert "Traceback" not in server.output


def test_behind_a_proxy_cookies_are_secure_and_clients_are_told_apart(installation):
    installation.env["COORDINATION_URL"] = f"https://{PUBLIC}"
    name = installation.init("LVA").adduser("LVA", "admin")
    url = installation.serve().url
    stranger, admin = (Visitor(url, public=PUBLIC, address=a) for a in ("192.0.2.66", "192.0.2.1"))
    assert [stranger.sign_in(name, "guess").status_code for _ in range(5)][-1] == 429
    signed_in = admin.sign_in(name)
    assert all(cookie.secure for cookie in signed_in.cookies)
    assert "max-age=31536000" in signed_in.headers["Strict-Transport-Security"]
    assert "Failed to sign in from 192.0.2.66" in admin.get("/settings/log/").text
    assert admin.get("/", **{"X-Forwarded-Proto": "http"}).headers["Location"] == f"https://{PUBLIC}/"


def test_only_the_proxy_is_believed_about_the_client(installation):
    installation.env |= {"COORDINATION_URL": f"https://{PUBLIC}", "COORDINATION_PROXY": "192.0.2.200"}
    name = installation.init("LVA").adduser("LVA", "admin")
    admin = Visitor(installation.serve().url, public=PUBLIC)
    admin.sign_in(name)
    assert "Signed in from 127.0.0.1" in admin.get("/settings/log/").text


def test_demo_keeps_to_its_folder_and_is_made_again_only_when_out_of_date(installation):
    installation.init("LVA")
    real = (installation.home / "coordination.sqlite3").read_bytes()
    installation.env |= dict.fromkeys(["DATABASE_URL", "REDIS_URL", "EMAIL_URL", "IMAP_URL"], "nonsense")

    def start():
        server = installation.serve("--demo")
        visitor = Visitor(server.url)
        assert visitor.sign_in(demo.LOGINS[0], demo.PASSWORD).status_code == 302
        assert demo.PASSWORD in visitor.get("/login/").text
        server.stop()
        assert all(word in server.output for word in (*demo.LOGINS, demo.PASSWORD))
        return "Making the demo's data" in server.output

    assert (start(), start()) == (True, False)
    (installation.home / "demo" / "complete").write_text("of another release")
    (installation.home / "demo" / "notes.txt").write_text("someone's own")
    assert start()
    assert (installation.home / "demo" / "notes.txt").exists()
    assert (installation.home / "coordination.sqlite3").read_bytes() == real
