"""What a revision and a cancellation do to requests."""

from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError

from coordination.arrangement.treaty import signed
from coordination.formats.exchange import Entry, Submission
from coordination.requests.clock import deadlines
from coordination.requests.outgoing import submission
from coordination.revisions import services
from tests.operators.agreements import NOW, at, paper, propose, standings
from tests.samples import cell


def send(party, ref, now):
    listed = Submission(entries=(Entry(ref=ref, cell=cell(ref=ref)),))
    return submission.submit_cells(party, listed, name=ref, by=None, now=now).request


def test_running_request_keeps_the_periods_under_which_it_was_sent(hosted_est, lva):
    shorter = replace(signed(), periods=replace(signed().periods, reminder_day=10, days_after_reminder=5))
    services.consent(propose(lva, shorter, day="2027-01-12"), by=None, now=NOW)
    send(lva, "BEFORE", at("2027-01-11", "23:59"))
    send(lva, "AFTER", at("2027-01-12", "00:00"))
    seen = []
    for day in ("2027-01-27", "2027-01-28", "2027-03-17", "2027-03-18"):
        deadlines.advance_due(at(day))
        seen.append(sorted(ref for ref, standing in standings(lva).items() if standing == "waiting"))
    assert seen == [["AFTER", "BEFORE"], ["BEFORE"], ["BEFORE"], []]


def test_cancellation_bars_new_requests_and_lets_running_ones_end(hosted_est, lva):
    proposal = services.propose_cancellation(lva, day=NOW.date(), reason="Replaced", by=None, now=NOW)
    services.consent(proposal, paper=paper(), by=None, now=NOW)
    send(lva, "LAST", at("2027-01-11", "23:59"))
    with pytest.raises(ValidationError, match="has been cancelled"):
        send(lva, "LATE", at("2027-01-12", "00:00"))
    deadlines.advance_due(at("2027-03-18"))
    assert standings(lva) == {"LAST": "coordinated_by_silence"}
