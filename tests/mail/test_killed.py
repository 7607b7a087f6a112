"""A real sweep, killed at each stage of sending."""

from datetime import timedelta

import pytest

from tests.installation import Installation
from tests.mail.letters import NOW
from tests.mailservers import MailServers

pytestmark = pytest.mark.servers

QUEUE = """
from coordination.parties.models import Party
from tests.mail.letters import queue
queue(Party.objects.get(code="LVA"))
"""
SHOW = "from coordination.mail.models import Outgoing; print(Outgoing.objects.get().sent_at)"


@pytest.mark.parametrize(("stage", "copies"), [("greeting", 1), ("data", 1), ("accepted", 2)])
def test_killed_sweep_loses_no_message_and_at_worst_repeats_it(tmp_path, stage, copies):
    with MailServers(tmp_path) as mail, Installation(tmp_path, EMAIL_URL=mail.smtp.url) as latvia:

        def shell(code):
            return latvia.run("shell", "--no-imports", "-c", code, module="manage").stdout

        latvia.init("LVA")
        shell(QUEUE)
        mail.smtp.hang_at = stage
        sweep = latvia.start("tick", at=NOW)
        assert mail.smtp.hanging.wait(60), sweep.output
        sweep.kill()

        mail.smtp.hang_at = None
        for hours in (1, 2):
            latvia.run("tick", at=NOW + timedelta(hours=hours))
        assert shell(SHOW).startswith("2027-01-11 11:0")
    assert len(mail.smtp.messages) == copies
    assert len({delivery.raw for delivery in mail.smtp.messages}) == 1
