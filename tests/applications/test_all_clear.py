"""Office work after which an operator must not believe that a cell is cleared."""

from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from coordination.applications import letters_due, opening, sending
from coordination.applications.letters import wordings
from coordination.applications.models import Application, LetterKind
from coordination.arrangement.conditions import Limits
from coordination.cases.models import Filing
from coordination.drafts import services
from coordination.drafts.models import Draft
from coordination.formats import mime
from coordination.formats.exchange import Entry
from coordination.mail import wording
from coordination.operators import contacts
from coordination.register.rechecks import sweeping
from coordination.requests import replies
from coordination.requests.decisions import Decision
from tests.applications.planners import free, over, parts, pdf_text, table
from tests.applications.test_letters import to_tell
from tests.replay import replayed
from tests.requests.office import THEIRS, estonian, events, letter, notice, on_day

EARLIER = "This is for the values of your earlier list"


@pytest.fixture
@replayed
def application(office, planner):
    return planner.mail(over("M-1"), free("M-2"))


@pytest.fixture
def asked(planner, application):
    case = planner.submit(application)
    planner.tell(application)
    return case


def due(application):
    return letters_due.letter_due(application, timezone.now())


def preview(application, kind="decision"):
    application.refresh_from_db()
    return sending.prepare(application, LetterKind(kind), now=timezone.now())


def reply(office, case, decision):
    decisions = {cell.pk: decision for cell in case.cells()}
    replies.record(case, decisions, received_on=timezone.localdate(), **office.acting)


def test_a_cell_that_an_officer_mended_is_never_listed_as_plainly_free(office, planner, application):
    draft = application.drafts().get()
    mended = replace(draft.cells.get(ref="M-1").assessment.cell, eirp_dbw=30)
    services.replace_cell(draft, "M-1", mended, **office.acting)
    planner.submit(application)
    found = parts(planner.tell(application))
    assert all("M-1 No coordination needed, only with our values" in text for text in found.values())
    assert all(title in found["pdf"] for title in ("Free, only with our values (1)", "Free (1)"))


def test_the_last_date_of_a_condition_prepares_one_correction(office, planner, application, asked):
    reply(office, asked, Decision("agreed_with_conditions", "", Limits(last_date=on_day(30).date())))
    assert "Coordinated (1)" in parts(planner.tell(application))["text"]
    office.go_to(30)
    assert due(application) is None
    office.go_to(31)
    assert due(application) == "correction"
    assert "Corrected (1)" in parts(planner.tell(application))["text"]
    assert due(application) is None


def test_a_mark_is_not_told_while_a_timely_message_is_unjudged(office, planner, application, asked):
    office.sweep(66)
    office.receive(letter(text="We refuse.", answering=asked.rounds.get().letter), arrived=on_day(60))
    text = parts(planner.tell(application))["text"]
    assert ("M-1 Not yet decided" in text, "silence" in text, due(application)) == (True, False, None)
    asked.filings.update(meaning=Filing.Meaning.OTHER)
    assert due(application) == "decision"
    assert "M-1 Coordinated by silence" in parts(planner.tell(application))["text"]


def test_a_cell_is_not_told_free_until_it_is_checked_on_a_new_basis(planner, application, monkeypatch):
    planner.submit(application)
    monkeypatch.setattr(sweeping, "METHOD", "a later one")
    assert "M-2 Not yet decided" in parts(planner.tell(application))["text"]
    assert due(application) is None
    sweeping.recheck(timezone.now())
    assert due(application) == "decision"
    assert "M-2 No coordination needed" in parts(planner.tell(application))["text"]


def test_a_decision_in_the_outbox_is_stopped_once_its_mark_is_undone(office, planner, application, asked):
    office.sweep(66)
    office.server_up = False
    planner.tell(application)
    office.record(asked, received_on=on_day(60).date(), **{"M-1": "refused"})
    office.server_up = True
    office.sweep(67)
    assert (office.sent("decision"), due(application)) == ([], "correction")


def test_a_letter_says_that_a_corrected_list_with_errors_was_not_taken(planner, application, asked):
    planner.mail(over("M-2", eirp_dbw=95), subject=f"RE: {application}")
    assert "We have not taken cells.csv" in preview(application).text.body


def test_a_cell_whose_corrected_row_was_not_checked_is_free_only_as_it_was(planner, application, asked):
    planner.mail(estonian("M-2"), free("M-3"), subject=f"RE: {application}")
    assert [each.ref for each in preview(application).content.outcomes if EARLIER in each.ground] == ["M-2"]


def test_a_cell_that_came_again_outside_the_thread_is_free_only_as_it_was(planner, application, asked):
    planner.mail(over("M-1"), over("M-2"))
    assert [each.ref for each in preview(application).content.outcomes if EARLIER in each.ground] == ["M-2"]


def shared_draft(office, *cells):
    entries = [Entry(ref=each.ref, cell=each) for each in cells]
    return services.create(office.party, entries, name="All operators", **office.acting)


def test_a_corrected_list_takes_the_old_values_out_of_a_shared_draft(office, planner):
    draft = shared_draft(office, free("M-1", operator="Example Mobile LV"), free("R-1", operator="Rival"))
    application = opening.from_draft(draft, planner.operator, **office.acting)
    planner.mail(over("M-1"), subject=f"RE: {application}")
    assert [row.ref for row in draft.cells.all()] == ["R-1"]
    assert [each.group for each in preview(application, "findings").content.outcomes] == ["to_be_sent"]


def test_another_operators_application_never_takes_a_cell_over(office, planner, rival, application, asked):
    office.go_to(1)
    draft = shared_draft(
        office, over("M-2", operator="Example Mobile LV"), free("R-1", operator="Rival Radio")
    )
    rival.submit(opening.from_draft(draft, rival.operator, **office.acting))
    assert "no longer holds. M-2 Sent to Estonia" in parts(planner.tell(application))["text"]


def test_other_operators_are_blanked_in_any_case_and_figures_stay(office, planner, rival):
    others = (
        over("7654321", operator="Third"),
        over("Third-9", operator="Third"),
        over("40", operator="Third"),
    )
    case = office.submit(over("M-1", operator="Example Mobile LV"), *others)
    office.sweep()
    application = opening.from_draft(Draft.objects.get(), planner.operator, **office.acting)
    reply(office, case, Decision("refused", "Like 7654321, THIRD-9 and RIVAL RADIO: over 40 dBW."))
    assert "Like […], […] and […]: over 40 dBW." in parts(planner.tell(application))["text"]


def test_staff_are_warned_when_a_list_comes_with_the_neighbours_words(planner, application, asked):
    planner.mail(free("M-3"), subject=f"RE: {application}", text=f"As for {asked}, see our list.")
    assert events(asked, "warning") == []
    planner.mail(free("M-4"), subject=f"RE: {application}", text=f"From: {THEIRS}\nWe refuse {asked}.")
    assert len(events(asked, "warning")) == 1


def test_the_neighbours_reply_holds_the_mark_when_it_is_enclosed_beside_a_list(office, planner, asked):
    enclosed = letter(text="We refuse.", answering=asked.rounds.get().letter)
    planner.write(files={"cells.csv": table(free("M-3")), "reply.eml": enclosed})
    office.sweep(66)
    assert asked.cells().get().status == "waiting"


def test_the_neighbours_notice_stays_a_possible_request_when_an_operator_passes_it_on(planner):
    message = planner.write("FW: new cells", files={"t12.txt": notice(estonian("E-1"))})
    assert (message.state, message.unmatched.is_request) == ("queued", True)


def test_mail_from_an_address_that_we_asked_is_never_an_operators_list(office, planner, asked, est, as_user):
    est.addresses, est.domains = ["new@elsewhere.example"], []
    est.save()
    message = office.receive(letter("Cells", files={"a.csv": table(over("X-1"))}))
    url = reverse("applications:from_message", args=[message.pk])
    as_user(office.officer).post(url, {"operator": planner.operator.pk})
    office.sweep(66)
    assert (Application.objects.count(), asked.cells().get().status) == (1, "waiting")


def test_an_operator_without_a_contact_is_told_on_paper(office, planner, application, as_user):
    contacts.save(planner.operator, contacts=[], postal_address="1 Mast Road", **office.acting)
    planner.submit(application)
    client, url = as_user(office.officer), to_tell(office)[0].url
    page = client.post(
        url, {"paper": "", "previewed": client.get(url).context["prepared"].digest}, follow=True
    )
    case = page.context["case"]
    address = reverse("cases:document", args=[case.reference, case.paper.documents.earliest("pk").pk])
    assert address in page.text
    assert "1 Mast Road" in pdf_text(client.get(address).content)
    assert len(to_tell(office)) == 1
    client.post(reverse("applications:posted", args=[case.reference]), {"seen": case.edition})
    assert (to_tell(office), office.sent("findings")) == ([], [])


def test_a_correction_stays_urgent_and_a_correction_until_it_has_gone(office, planner, application, asked):
    office.sweep(66)
    sending.put_on_paper(preview(application), **office.acting)
    office.record(asked, received_on=on_day(60).date(), **{"M-1": "refused"})
    sending.put_on_paper(preview(application), **office.acting)
    assert [task.urgent for task in to_tell(office)] == [True]
    assert planner.tell(application, "decision").kind == "correction"
    assert to_tell(office) == []


def test_a_letter_about_errors_never_takes_the_place_of_a_decision_on_paper(office, planner, application):
    sending.put_on_paper(preview(application), **office.acting)
    planner.mail(over("M-2", eirp_dbw=95), subject=f"RE: {application}")
    with pytest.raises(ValidationError, match="earlier letter on paper"):
        sending.put_on_paper(preview(application, "errors"), **office.acting)


def test_an_admins_opening_is_used_in_that_language_and_keeps_the_cautions(office, planner, application):
    own = {"subject": "$reference: our word", "body": "Dear $operator, {{ 1 }}"}
    wording.edit(wordings.ALL["findings", "en"], **own, **office.acting)
    found = parts(planner.tell(application, "findings"))
    for text in (found["text"], found["pdf"]):
        assert all(words in text for words in ("Dear Example Mobile LV, {{ 1 }}", "grants no right of use"))
    contacts.save(planner.operator, contacts=[("", planner.address)], language="lv", **office.acting)
    assert "our word" not in preview(application, "findings").text.subject


@pytest.mark.parametrize("language", ["lv", "et"])
def test_a_workbook_in_any_language_comes_back_as_the_same_cells(office, planner, application, language):
    contacts.save(planner.operator, contacts=[("", planner.address)], language=language, **office.acting)
    sent = planner.tell(application, "findings")
    workbook = mime.read(bytes(sent.raw)).attachments[1]
    planner.write(files={workbook.name: workbook.data}, answering=sent)
    assert application.lists.last().changes == {"added": [], "changed": [], "same": 2}
