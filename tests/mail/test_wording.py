from dataclasses import replace
from datetime import date
from string import Template

import pytest
from django.utils import translation

from coordination.mail import wording
from coordination.mail.models import OwnWording
from coordination.parties.models import LogEntry, Role
from coordination.requests.letters import REMINDER
from coordination.site.letters import LETTERS
from coordination.words import say
from tests.mail.letters import NOW
from tests.people import make_user

URL = "/settings/letters/reminder/"
VALUES = {
    "reference": "LVA-1",
    "sender": "R&D <office>",
    "received_on": date(2027, 3, 1),
    "count": "2 cells",
    "cells": ["  A $1", "  {{ B }}"],
    "item": "3.2",
    "last_day": date(2027, 5, 5),
}
STANDARD = (
    "Reminder: coordination request LVA-1",
    "Dear colleagues,\n\nYou received our request LVA-1 on 1 Mar 2027. We have no reply yet for 2 cells:\n\n"
    "  A $1\n  {{ B }}\n\nThis is the reminder under item 3.2. The last day for a reply is 5 May 2027.\n\n"
    "Yours faithfully,\nR&D <office>\n",
)


@pytest.fixture
def admin(lva):
    return make_user(lva, Role.ADMIN)


def test_edit_holds_for_its_own_party_until_it_is_reset_and_both_are_logged(lva, est, admin, as_user):
    client = as_user(admin)
    client.post(URL, {"subject": "Par $reference", "body": "Līdz ${last_day},\r\n$$5"})
    assert wording.render(lva, REMINDER, **VALUES) == ("Par LVA-1", "Līdz 5 May 2027,\n$5")
    assert wording.render(est, REMINDER, **VALUES) == STANDARD
    assert "Par $reference" in client.get("/settings/letters/").text
    client.post(URL, {"reset": ""})
    assert wording.render(lva, REMINDER, **VALUES) == STANDARD
    assert sum("“Reminder”" in str(entry.text) for entry in LogEntry.objects.all()) == 2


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
    assert wording.in_use(lva, REMINDER) == wording.standard(REMINDER)


def test_edit_that_an_upgrade_has_broken_gives_way_to_the_standard_wording(lva, admin):
    earlier = replace(REMINDER, placeholders={**REMINDER.placeholders, "day": "Day 65"})
    wording.edit(earlier, subject="Par $reference", body="$day", by=admin, now=NOW)
    assert wording.render(lva, REMINDER, **VALUES) == STANDARD


def test_stored_wording_is_never_run_as_a_template(lva):
    body = "{{ sender }} {% now 'Y' %} {# kept #}"
    OwnWording.objects.create(party=lva, key="reminder", subject="$reference", body=f"{body} $item")
    assert wording.render(lva, REMINDER, **VALUES) == ("LVA-1", f"{body} 3.2")


def test_dates_and_statements_are_english_whatever_language_is_active(lva):
    count = say("words.and", others=[date(2027, 3, 2)], last=date(2027, 10, 3))
    with translation.override("et"):
        assert "Mar" not in str(count)
        text = wording.render(lva, REMINDER, **VALUES | {"count": count})
    assert text.body == STANDARD[1].replace("2 cells", "2 Mar 2027 and 3 Oct 2027")


@pytest.mark.parametrize("letter", LETTERS.values(), ids=LETTERS)
def test_template_uses_exactly_the_placeholders_that_its_letter_offers(letter):
    everything = {name: "" for each in LETTERS.values() for name in each.placeholders}
    text = wording.standard(replace(letter, placeholders=everything))
    used = set(Template("\n".join(text)).get_identifiers())
    # An admin's own wording may name the addressee, and list the cells where ours sums them up.
    only_for_admins = {"addressee", "cells"} if "summary" in used else {"addressee"}
    if letter.key.startswith("application-"):  # only an opening: the names stand in the letter's frame
        only_for_admins = {"operator", "sender"}
    assert used <= set(letter.placeholders) <= used | only_for_admins
    assert ("$reference" in text.subject) == ("reference" in letter.placeholders)
