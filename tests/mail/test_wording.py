from dataclasses import replace

import pytest

from coordination.mail import wording
from coordination.parties.models import LogEntry, Role
from tests.mail.letters import NOW
from tests.people import make_user

LETTER = wording.Wording(
    "trial", "Trial", "About $reference", "By $day.", {"reference": "Ours", "day": "Day 65"}
)
VALUES = {"reference": "LVA-1", "day": "$17 Mar"}
URL = "/settings/letters/trial/"


@pytest.fixture
def admin(lva, monkeypatch):
    monkeypatch.setitem(wording.registered, LETTER.key, LETTER)
    return make_user(lva, Role.ADMIN)


def test_edit_holds_for_its_own_party_until_it_is_reset_and_both_are_logged(lva, est, admin, as_user):
    client = as_user(admin)
    client.post(URL, {"subject": "Par $reference", "body": "Līdz ${day},\r\n$$5"})
    assert wording.render(lva, LETTER, **VALUES) == ("Par LVA-1", "Līdz $17 Mar,\n$5")
    assert wording.render(est, LETTER, **VALUES) == ("About LVA-1", "By $17 Mar.")
    assert "Par $reference" in client.get("/settings/letters/").text
    client.post(URL, {"reset": ""})
    assert wording.render(lva, LETTER, **VALUES) == ("About LVA-1", "By $17 Mar.")
    assert LogEntry.objects.filter(text__contains="“Trial”").count() == 2


@pytest.mark.parametrize(
    ("subject", "body", "refusal"),
    [
        ("$reference", "By $dya", "no placeholder $dya"),
        ("$reference", "It costs 5 $", "Write $$"),
        ("A letter", "$reference", "Keep $reference in the subject"),
    ],
)
def test_wording_that_would_not_work_is_refused(lva, admin, as_user, subject, body, refusal):
    assert refusal in as_user(admin).post(URL, {"subject": subject, "body": body}).text
    assert wording.in_use(lva, LETTER) == LETTER


def test_edit_that_an_upgrade_has_broken_gives_way_to_the_standard_wording(lva, admin):
    wording.edit(LETTER, subject="Par $reference", body="$day", by=admin, now=NOW)
    upgraded = replace(LETTER, body="Soon.", placeholders={"reference": "Ours"})
    assert wording.render(lva, upgraded, reference="LVA-1") == ("About LVA-1", "Soon.")


def test_standard_wording_with_an_undeclared_placeholder_cannot_be_registered():
    with pytest.raises(ValueError, match="no placeholder"):
        wording.register(replace(LETTER, placeholders={}))
