"""What a Party that is not hosted is told of our steps, and who may cancel."""

import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.urls import reverse

from coordination.formats import mime
from coordination.mail.models import Outgoing
from coordination.parties.models import Role
from coordination.revisions import services, todo
from coordination.treaty.models import Proposal
from tests.operators.agreements import NOW, on, paper, propose
from tests.people import make_user


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(NOW):
        yield


def letters():
    return list(Outgoing.objects.filter(kind="proposal").order_by("pk"))


def read(letter):
    return mime.read(bytes(letter.raw))


def test_a_revision_is_mailed_with_its_changes_and_a_pdf(lva):
    propose(lva)
    (letter,) = letters()
    assert letter.recipients == ["coordination@est.example"]
    assert "79 dB(µV/m) → 70 dB(µV/m)" in read(letter).text
    assert [file.data[:4] for file in read(letter).attachments] == [b"%PDF"]


def test_a_cancellation_is_mailed_and_its_withdrawal_follows_it(lva):
    proposal = services.propose_cancellation(lva, day=on("2027-06-30"), reason="Replaced", by=None, now=NOW)
    services.withdraw(proposal, note="Too soon", by=None, now=NOW)
    first, second = letters()
    assert first.subject == "Proposal to end the Arrangement on 30 Jun 2027"
    assert ["Replaced" in read(first).text, "Too soon" in read(second).text] == [True, True]
    assert list(second.follows.all()) == [first]


def test_a_notice_goes_with_its_signed_paper(lva):
    services.give_notice(lva, day=on("2028-01-11"), reason="Notice", paper=paper(), by=None, now=NOW)
    assert read(letters()[0]).attachments[-1].data == b"%PDF letter"


@pytest.mark.parametrize(
    ("answer", "words"), [(services.consent, "We consent"), (services.decline, "do not")]
)
def test_their_proposal_is_not_mailed_back_and_our_answer_is(est, answer, words):
    proposal = services.propose_cancellation(
        est, day=on("2027-06-30"), reason="Replaced", paper=paper(), by=None, now=NOW
    )
    assert not letters()
    answer(proposal, by=None, now=NOW)
    assert words in read(letters()[0]).text


def test_a_hosted_party_gets_no_letter(hosted_est, lva):
    propose(lva)
    assert not letters()


def test_a_letter_that_reached_nobody_is_on_the_first_page_until_it_is_sent_again(lva, officer, as_user):
    url = reverse("revisions:send-letter", args=[propose(lva).pk])
    Outgoing.objects.update(bounced_at=NOW, due_at=None)
    assert "No letter about it has reached" in todo.tasks(lva, NOW)[0].detail
    for _press in range(2):
        as_user(officer).post(url)
    assert len(letters()) == 2
    assert not any(task.urgent for task in todo.tasks(lva, NOW))


def test_a_missing_address_does_not_stop_a_proposal_and_its_page_says_so(lva, est, officer, as_user):
    est.addresses = []
    est.save()
    page = as_user(officer).get(reverse("revisions:proposal", args=[propose(lva).pk])).text
    assert "No letter about the latest step has reached Estonia" in page


@pytest.mark.parametrize("service", [services.propose_cancellation, services.give_notice])
def test_an_officer_cannot_enter_a_cancellation(lva, officer, service):
    with pytest.raises(ValidationError, match="Only an admin"):
        service(lva, day=on("2029-01-01"), reason="End", paper=paper(), by=officer, now=NOW)


def test_only_an_admin_is_offered_the_cancellation(lva, officer, as_user):
    url = reverse("revisions:cancel")
    values = {"party": "LVA", "kind": "cancellation", "day": "2027-06-30", "reason": "Replaced"}
    clients = as_user(officer), as_user(make_user(lva, Role.ADMIN))
    assert [url in client.get(reverse("revisions:current")).text for client in clients] == [False, True]
    assert [client.post(url, values).status_code for client in clients] == [403, 302]
    assert Proposal.objects.count() == 1
