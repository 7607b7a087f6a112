import re
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from coordination.api.schemas import Submit
from coordination.api.submissions import requests_of, submit_once
from coordination.arrangement.check import Context
from coordination.cases.models import ReservedReference
from coordination.drafts import services as drafts
from coordination.formats.cell_table.cells import cell_values
from coordination.formats.exchange import Entry
from coordination.formats.reader import read_cells
from coordination.formats.table.spreadsheet import write_csv
from coordination.parties.models import Party
from coordination.register.models import RegisteredCell
from coordination.requests import files, todo
from coordination.requests.clock import gaps
from coordination.requests.models import Request, Round, Sending
from coordination.requests.outgoing import background, submission
from tests.radio.awkward import hills, write_hgt
from tests.requests.office import keys, statuses
from tests.samples import cell

REFS = [f"C{number}" for number in range(12)]
LIMIT = 80_000  # bytes: twelve cells take more, and one takes less


def draft_of(office, *cells):
    cells = [cell(ref=each) if isinstance(each, str) else each for each in cells]
    return drafts.create(
        office.party, [Entry(ref=c.ref, cell=c) for c in cells], name="a.csv", **office.acting
    )


def limit_to(size):
    Party.objects.filter(code="EST").update(largest_message_mb=size / 1e6)


def meanwhile(change):
    """A `progress` that makes a change once, while the letters are being written."""
    waiting = [change]
    return lambda _share: waiting and waiting.pop()()


def confirmation(page):
    return dict(re.findall(r'name="(previewed|counts)" value="([^"]*)"', page.text)) | {"send": ""}


@pytest.fixture
def client(client, office):
    client.force_login(office.officer, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def ordered(office, client, monkeypatch):
    """A draft that counts as large, which its officer has sent from the preview."""
    monkeypatch.setattr(background, "LARGE_FROM", 1)
    draft = draft_of(office, "A", "B")
    url = reverse("requests:submit", args=[draft.pk])
    page = client.post(url, confirmation(client.get(url)), follow=True)
    assert ("is being sent" in page.text, Request.objects.count()) == (True, 0)
    return draft


def test_a_list_over_the_limit_goes_as_the_whole_requests_that_the_preview_named(office, client):
    limit_to(LIMIT)
    draft = draft_of(office, *REFS)
    url = reverse("requests:submit", args=[draft.pk])
    preview = client.get(url)
    sent = client.post(url, confirmation(preview), follow=True)
    rounds, carried = list(submission.rounds_of(draft)), []
    assert f"This list goes as {len(rounds)} requests" in preview.text
    for number, round in enumerate(rounds, 1):
        read = read_cells(files.export(round, "itu").data, context=Context())
        assert read.reference == round.request.reference == f"LVA-2027-{number:04}"
        assert [entry.ref for entry in read.entries] == list(statuses(round.request))
        assert len(round.letter.raw) <= LIMIT
        assert read.reference in sent.text
        carried += statuses(round.request)
    assert carried == REFS


def test_the_api_makes_one_request_and_warns_unless_it_is_asked_for_parts(office):
    limit_to(LIMIT)
    rows = [[cell_values(cell(ref=mark + ref)) for ref in REFS] for mark in "AB"]
    whole = submit_once(Submit(cells=rows[0]), "one", **office.acting)
    parted = submit_once(Submit(cells=rows[1], parts=True), "two", **office.acting)
    warned = [any(w.kind == "submission.too_large" for w in each.warnings) for each in (whole, parted)]
    assert (len(requests_of(whole)), warned) == (1, [True, False])
    assert len(requests_of(parted)) == Request.objects.count() - 1 > 1


def test_an_amendment_over_the_limit_goes_as_rounds_of_its_request(office, case):
    limit_to(1000)
    draft = submission.start_amendment(case, keys(case, "A", "B"), **office.acting)
    submission.submit(draft, in_parts=True, **office.acting)
    assert list(case.cells().values_list("ref", "round__number", "action")) == [
        ("A", 2, "MODIFY"),
        ("B", 3, "MODIFY"),
    ]


def test_a_preview_writes_nothing_and_locks_nothing(office, client):
    url = reverse("requests:submit", args=[draft_of(office, "A").pk])
    client.get("/")
    with CaptureQueriesContext(connection) as queries:
        assert "LVA-2027-0001" in client.get(url).text
    assert [q["sql"] for q in queries if not q["sql"].startswith("SELECT") or " UPDATE" in q["sql"]] == []


def test_a_cell_that_is_sent_while_the_letters_are_written_is_not_sent_twice(office):
    draft = draft_of(office, "A", "B")
    round = submission.submit(draft, progress=meanwhile(lambda: office.submit("A")), **office.acting)
    assert list(statuses(round.request)) == ["B"]
    assert b"t_adm_ref_id=A" not in files.export(round, "itu").data
    assert not ReservedReference.objects.exists()


def test_a_ref_that_is_taken_while_the_letters_are_written_does_not_overwrite_its_cell(office):
    other = cell(ref="Q", operator="Another", latitude=57.578, longitude=27.025, eirp_dbw=50, azimuth_deg=45)
    draft = draft_of(office, "A", cell(ref="Q", eirp_dbw=20))
    submission.submit(draft, progress=meanwhile(lambda: office.submit(other)), **office.acting)
    namesakes = RegisteredCell.objects.filter(given_ref="Q").order_by("ref")
    assert [each.standing for each in namesakes] == ["waiting", "not_required"]


def test_a_cell_that_is_changed_while_the_letters_are_written_leaves_as_it_is_stored(office):
    draft, louder = draft_of(office, "A"), cell(ref="A", eirp_dbw=50)
    same = type(draft).objects.get(pk=draft.pk)
    change = meanwhile(lambda: drafts.replace_cell(same, "A", louder, **office.acting))
    round = submission.submit(draft, progress=change, **office.acting)
    assert read_cells(files.export(round, "itu").data, context=Context()).entries[0].cell == louder


def test_an_address_that_is_removed_while_the_letters_are_written_stops_them(office):
    change = meanwhile(lambda: Party.objects.filter(code="EST").update(addresses=[]))
    with pytest.raises(ValidationError, match="no e-mail address"):
        submission.submit(draft_of(office, "A"), progress=change, **office.acting)
    assert (Request.objects.count(), ReservedReference.objects.count()) == (0, 0)


def test_a_large_draft_is_sent_without_its_page_even_after_its_worker_died(office, client, ordered):
    Sending.objects.update(claimed_at=timezone.now())
    background.work(timezone.now())
    assert not Request.objects.exists()
    background.work(timezone.now() + background.LEASE + timedelta(seconds=1))
    assert list(statuses(Request.objects.get())) == ["A", "B"]
    assert client.get(reverse("requests:sending_progress", args=[ordered.pk])).json() == {}


def test_a_large_draft_that_is_not_as_previewed_stays_unsent_and_is_on_the_first_page(
    office, client, ordered
):
    office.submit("A")
    background.work(timezone.now())
    assert not submission.rounds_of(ordered).exists()
    assert "“a.csv” was not sent" in [task.title for task in todo.tasks(office.party, timezone.now())]
    assert "changed after the preview" in client.get(reverse("requests:submit", args=[ordered.pk])).text


def test_a_restored_backup_does_not_send_a_waiting_draft_again(office, ordered):
    gaps.open_after_restore(timezone.now() - timedelta(days=1), timezone.now())
    background.work(timezone.now())
    assert (Request.objects.count(), Sending.objects.get().failed) == (0, True)


def test_a_request_of_over_a_thousand_cells_is_reminded_and_marked_on_time(office, monkeypatch):
    """SQLite refuses some queries about so many rows."""
    monkeypatch.setattr(files, "write_all", lambda *_: ())  # the slow part, and none of the clock's
    case = office.submit(*(f"C{number}" for number in range(1001)))
    office.sweep()
    office.sweep(45)
    assert len(office.sent("reminder")) == 1
    office.sweep(66)
    assert set(case.cells().values_list("status", flat=True)) == {"coordinated_by_silence"}


def test_a_crash_between_parts_stores_none_and_the_next_try_sends_each_once(office, monkeypatch):
    limit_to(1000)
    draft, send = draft_of(office, "A", "B", cell(ref="Q", eirp_dbw=20)), submission._send
    with monkeypatch.context() as failing:
        failing.setattr(submission, "_send", lambda *a: 1 / 0 if Request.objects.exists() else send(*a))
        with pytest.raises(ZeroDivisionError):
            submission.submit(draft, in_parts=True, **office.acting)
    assert (Request.objects.count(), RegisteredCell.objects.count()) == (0, 0)
    for _click in range(2):
        submission.submit(draft, in_parts=True, **office.acting)
    office.sweep()
    assert [list(statuses(case)) for case in Request.objects.order_by("pk")] == [["A"], ["B"]]
    assert len(office.sent("request")) == 2


def test_a_large_draft_stays_unsent_if_the_terrain_changes_after_its_preview(ordered, settings, tmp_path):
    write_hgt(tmp_path, hills, 57, 26)
    settings.TERRAIN = tmp_path
    background.work(timezone.now())
    assert (RegisteredCell.objects.count(), Sending.objects.get().failed) == (0, True)


@pytest.mark.parametrize("flags", [[], ["--parts"]])
def test_submit_makes_one_request_and_warns_unless_it_is_asked_for_parts(office, tmp_path, capsys, flags):
    limit_to(LIMIT)
    rows = [cell_values(cell(ref=ref)) for ref in REFS]
    (tmp_path / "a.csv").write_bytes(write_csv(list(rows[0]), (list(row.values()) for row in rows)))
    call_command("submit", tmp_path / "a.csv", "--from=LVA", *flags)
    said, requests = capsys.readouterr(), list(Request.objects.order_by("pk"))
    assert said.out.split() == [request.reference for request in requests]
    assert [ref for request in requests for ref in statuses(request)] == REFS
    fits = all(len(round.letter.raw) <= LIMIT for round in Round.objects.all())
    assert (len(requests) > 1, fits, "--parts" not in said.err) == (bool(flags),) * 3
