"""The real msal, whose HTTP client is replaced by a token source that opens no connection."""

import json
from functools import partial
from types import SimpleNamespace

import msal
import pytest

from coordination.mail import mailbox, oauth, outbox
from tests.mail.letters import NOW, OURS, fresh, queue
from tests.mailservers import TOKEN

pytestmark = pytest.mark.usefixtures("clock")
APPLICATION = {"tenant": "lva", "client_id": "app", "password": "client-secret"}


class TokenSource:
    def __init__(self):
        self.asked, self.token = [], TOKEN

    def get(self, url, **_):
        base = url.partition("/v2.0/")[0]
        endpoints = {"authorization_endpoint": f"{base}/authorize", "token_endpoint": f"{base}/token"}
        return self._answer(200, endpoints | {"issuer": f"{base}/v2.0"})

    def post(self, _url, data, **_):
        self.asked.append((data["grant_type"], data["client_id"], data["scope"]))
        if data["client_secret"] != "client-secret":
            return self._answer(
                401, {"error": "invalid_client", "error_description": "The secret has expired."}
            )
        return self._answer(200, {"access_token": self.token, "token_type": "Bearer", "expires_in": 3600})

    def _answer(self, status, body):
        return SimpleNamespace(
            status_code=status, text=json.dumps(body), headers={}, raise_for_status=lambda: None
        )


@pytest.fixture
def source(monkeypatch):
    source = TokenSource()
    application = partial(msal.ConfidentialClientApplication, http_client=source)
    monkeypatch.setattr(msal, "ConfidentialClientApplication", application)
    oauth._application.cache_clear()
    return source


def use(mail, settings, **changes):
    settings.EMAIL_URL = mail.smtp.url_with(OURS, **APPLICATION | changes)
    settings.IMAP_URL = mail.imap.url(OURS, **APPLICATION | changes)


def test_mail_is_sent_and_read_with_a_token_that_is_kept_until_it_expires(lva, mail, settings, source):
    use(mail, settings)
    for _ in range(2):
        queue(lva)
        outbox.deliver(NOW)
        mailbox.read(NOW)
    assert (len(mail.smtp.messages), mailbox.problem(NOW)) == (2, "")
    assert source.asked == 2 * [("client_credentials", "app", "https://outlook.office365.com/.default")]


@pytest.mark.parametrize("fault", ["secret", "token"])
def test_refused_secret_or_token_is_an_outage_and_no_bounce(lva, mail, settings, source, fault):
    use(mail, settings, **({"password": "old"} if fault == "secret" else {}))
    source.token = "revoked"
    message = queue(lva)
    outbox.deliver(NOW)
    mailbox.read(NOW)
    assert fresh(message).unsent
    assert ("has expired" if fault == "secret" else "535") in message.last_error
    assert ("has expired" if fault == "secret" else "AUTHENTICATIONFAILED") in mailbox.problem(NOW)
