import io
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import CommandError, call_command

from coordination.mail.models import Incoming
from tests.formats.mime.build import eml
from tests.mail.letters import NOW

pytestmark = pytest.mark.usefixtures("clock", "lva")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "m.eml").write_bytes(eml())
    return tmp_path / "m.eml"


@pytest.mark.parametrize("stated", ["2027-01-10T09:30+02:00", "2027-01-10T07:30Z", "2027-01-10 09:30"])
def test_arrival_without_an_offset_is_local_time(path, stated):
    call_command("receive", path, f"--arrived={stated}")
    assert Incoming.objects.get().arrived_at == datetime(2027, 1, 10, 7, 30, tzinfo=UTC)


def test_message_on_standard_input_arrives_now(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(eml())))
    call_command("receive", "-")
    message = Incoming.objects.get()
    assert (bytes(message.raw), message.arrived_at) == (eml(), NOW)


@pytest.mark.parametrize(("stated", "refusal"), [("2027-02-01", "in the future"), ("May", "is not a time")])
def test_impossible_arrival_stores_nothing(path, stated, refusal):
    with pytest.raises(CommandError, match=refusal):
        call_command("receive", path, f"--arrived={stated}")
    assert not Incoming.objects.exists()


def test_mail_servers_clock_may_be_a_little_ahead_of_ours(path):
    call_command("receive", path, f"--arrived={(NOW + timedelta(seconds=30)).isoformat()}")
    assert Incoming.objects.get().arrived_at == NOW + timedelta(seconds=30)
