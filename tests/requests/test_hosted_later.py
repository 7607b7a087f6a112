"""A request that came by mail, from a Party that is hosted here only afterwards."""

import pytest
from django.urls import reverse
from django.utils import timezone

from coordination.mail import inbox
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.requests.models import Request
from coordination.requests.outgoing import withdrawal
from tests.people import make_user
from tests.requests.office import estonian, failure_report, keys, letter, notice, statuses


def host(party):
    party.hosted = True
    party.save()
    return make_user(party, Role.OFFICER)


@pytest.mark.parametrize(
    ("act", "standing"), [(withdrawal.withdraw, "withdrawn"), (withdrawal.give_up, "out_of_service")]
)
def test_its_cells_can_be_withdrawn_whether_or_not_they_were_checked(office, est, act, standing):
    data = notice(estonian("E"), estonian("UNREAD", frequency_mhz=3790))
    message = office.receive(letter("Cells", files={"t12.txt": data}))
    requester = host(est)
    case = Request.objects.get(filings__message=message)

    sent = act(case, keys(case, "E", "UNREAD"), by=requester, now=timezone.now())

    assert statuses(case) == {"E": "withdrawn", "UNREAD": "withdrawn"}
    assert RegisteredCell.objects.get(party=office.party, ref="E").standing == standing
    assert b"No agreement holds" not in bytes(sent.raw)  # its own register cannot know


def test_a_reply_that_was_in_the_outbox_counts_once_it_has_left_and_not_after_a_bounce(office, est):
    case = office.take_request("E")
    office.server_up = False
    reply = office.answer(case, E="refused")
    host(est)
    office.sweep()
    assert statuses(case) == {"E": "waiting"}

    office.server_up = True
    office.sweep(1)
    assert statuses(case) == {"E": "refused"}

    office.receive(failure_report(reply))
    office.sweep()
    assert statuses(case) == {"E": "waiting"}


def test_the_requester_gets_a_replys_pdf_and_no_other_letter_by_that_address(office, est, as_user):
    case, other = office.take_request("E"), office.take_request("F")
    reply = office.answer(case, E="refused")
    office.sweep()
    client = as_user(host(est))

    def fetch(case, pk):
        return client.get(reverse("requests:reply_file", args=[case.reference, pk]))

    assert fetch(case, reply.pk).content == inbox.attachments(reply)[-1].data
    assert fetch(other, reply.pk).status_code == 404
    others = type(reply).objects.exclude(pk=reply.pk)
    assert {fetch(case, each.pk).status_code for each in others} == {404}
