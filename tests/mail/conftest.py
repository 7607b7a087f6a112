import pytest

from coordination.mail import signals
from tests.mail.letters import NOW
from tests.mailservers import MailServers


@pytest.fixture
def clock(time_machine):
    time_machine.move_to(NOW, tick=False)
    return time_machine


@pytest.fixture
def mail(tmp_path, settings, lva):
    """Both servers, which this installation is set to use. They run within the test's own process."""
    with MailServers(tmp_path) as servers:
        settings.EMAIL_URL = servers.smtp.url
        settings.IMAP_URL = servers.imap.url(lva.addresses[0])
        yield servers


@pytest.fixture
def changes():
    """The messages for which `changed` was sent, in order."""
    heard = []

    def hear(message, **_):
        heard.append(message)

    signals.changed.connect(hear)
    yield heard
    signals.changed.disconnect(hear)
