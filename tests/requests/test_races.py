"""Threads with a connection each, on whichever database the suite runs."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import partial
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from coordination.drafts import services as drafts
from coordination.drafts.models import Draft
from coordination.formats.exchange import Entry
from coordination.mail import inbox
from coordination.requests import replies
from coordination.requests.models import Reply, Request
from coordination.requests.outgoing import submission
from tests.requests.office import decisions, estonian, events, letter, notice, on_day, statuses
from tests.samples import cell

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*calls):
    """Gives each call's result, or its refusal."""
    start = Barrier(len(calls))

    def run(call):
        try:
            start.wait()
            return call()
        except ValidationError as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_six_sweeps_at_once_do_everything_once(office, case):
    inbox.receive(letter(files={"n.txt": notice(estonian("E"))}), arrived_at=on_day(0), now=on_day(0))
    for day in (0, 45, 66):
        office.go_to(day)
        at_once(*[office.sweep] * 6)
    assert Request.objects.count() == 2
    assert [len(office.sent(kind)) for kind in ("request", "acknowledgement", "reminder", "notice")] == [
        1
    ] * 4
    assert [len(events(each, "silence")) for each in Request.objects.all()] == [1, 1]


@pytest.mark.parametrize("attempt", range(3))
def test_a_timely_reply_that_races_the_deadline_wins(office, case, attempt):
    office.go_to(66, "00:00")
    at_once(office.sweep, partial(office.record, case, date(2027, 3, 17), A="refused"), office.sweep)
    assert statuses(case) == {"A": "refused", "B": "coordinated_by_silence"}
    assert len(events(case, "silence")) == 1


def test_of_two_officers_who_save_at_once_one_is_told(office, case):
    def record(outcome):
        page = Request.objects.get()
        given = decisions(page, A=outcome)
        replies.record(page, given, received_on=date(2027, 1, 11), seen=case.edition, **office.acting)

    results = at_once(partial(record, "agreed"), partial(record, "refused"))
    assert sorted(type(result).__name__ for result in results) == ["NoneType", "ValidationError"]
    assert Reply.objects.count() == 1


def test_submissions_at_once_get_a_reference_each_and_a_double_click_only_one(office):
    made = [
        drafts.create(office.party, [Entry(ref=r, cell=cell(ref=r))], name=r, **office.acting) for r in "ABC"
    ]

    def submit(pk):
        return submission.submit(Draft.objects.get(pk=pk), **office.acting).request.reference

    references = at_once(*(partial(submit, draft.pk) for draft in made * 2))
    assert references[:3] == references[3:]
    assert sorted(references[:3]) == ["LVA-2027-0001", "LVA-2027-0002", "LVA-2027-0003"]


@pytest.mark.parametrize("attempt", range(3))
def test_two_drafts_with_the_same_cell_send_it_once(office, attempt):
    entries = [Entry(ref="A", cell=cell(ref="A"))]
    made = [drafts.create(office.party, entries, name=name, **office.acting) for name in "12"]
    at_once(*(partial(submission.submit, draft, **office.acting) for draft in made))
    assert Request.objects.count() == 1
