"""What an operator is told, and when."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import trans_real

from coordination.applications import letters_due, sending
from coordination.applications.models import LetterKind
from coordination.cases import correspondence, resending
from coordination.drafts import services
from coordination.formats.mime import Attachment
from coordination.operators import arrangements, contacts, rights
from coordination.operators.arrangements import Share, Terms
from coordination.operators.models import Consent, OperatorArrangement
from coordination.parties.models import Role
from coordination.register.lapses import reassessment
from coordination.site import today
from tests.applications.planners import free, over, parts, pdf_text
from tests.people import make_user
from tests.replay import replayed
from tests.requests.office import failure_report, on_day


def to_tell(office):
    return [
        task for task in today.lines(office.party, timezone.now()) if "Tell the operator" in str(task.title)
    ]


@pytest.fixture
@replayed
def application(office, planner):
    return planner.mail(over("M-1"), over("M-2"), free("M-3"))


@pytest.fixture
@replayed
def asked(office, planner, application):
    """Estonia has had M-1 and M-2 since day 0, and the operator has its findings."""
    case = planner.submit(application)
    planner.tell(application)
    return case


def test_the_findings_say_what_is_free_what_waits_until_when_and_what_was_altered(
    office, planner, application
):
    draft = application.drafts().get()
    altered = replace(draft.cells.get(ref="M-2").assessment.cell, eirp_dbw=41.5)
    services.replace_cell(draft, "M-2", altered, **office.acting)
    planner.submit(application)
    sent = planner.tell(application)
    found = parts(sent)
    assert (sent.kind, sent.recipients, list(found)) == (
        "findings",
        [planner.address],
        ["text", "pdf", "xlsx"],
    )
    assert "M-1, M-2 Sent to Estonia for coordination" in found["text"]
    for text in found.values():
        assert "Estonia may reply until 17 Mar 2027" in text
        assert "M-3 No coordination needed" in text
    assert "41.5 in place of your 45" in found["text"]
    assert "41.5 in place of your 45" in found["xlsx"]
    assert "45 41.5" in found["pdf"]


def test_tell_the_operator_stays_on_the_first_page_until_the_decision_has_left(office, application, asked):
    assert to_tell(office) == []
    office.go_to(10)
    office.record(asked, **{"M-1": "agreed"})
    assert [task.url for task in to_tell(office)] == [f"/applications/{application}/tell/decision/"]
    application.refresh_from_db()
    sent = sending.send(
        sending.prepare(application, LetterKind.DECISION, now=timezone.now()), **office.acting
    )
    assert "M-1 Agreed, 21 Jan 2027 Agreement of Estonia to request LVA-2027-0001" in parts(sent)["text"]
    assert len(to_tell(office)) == 1
    office.sweep()
    assert to_tell(office) == []


def test_a_letter_that_bounces_is_urgent_until_it_is_sent_again(office, planner, application, asked):
    sent = correspondence.letters(application)[-1]
    office.receive(failure_report(sent, planner.address))
    assert [task.urgent for task in to_tell(office)] == [True]
    resending.send_again(application, sent, reason="The address is mended.", **office.acting)
    office.sweep()
    assert to_tell(office) == []


def test_an_undone_mark_prepares_a_correction_whichever_letter_is_asked_for(
    office, planner, application, asked
):
    office.sweep(66)
    assert "M-1, M-2 Coordinated by silence, 18 Mar 2027" in parts(planner.tell(application))["text"]
    office.go_to(70)
    office.record(asked, received_on=on_day(60).date(), **{"M-1": "refused"})
    assert (
        letters_due.letter_due(application, timezone.now()),
        [task.urgent for task in to_tell(office)],
    ) == (
        "correction",
        [True],
    )
    sent = planner.tell(application, "findings")
    assert sent.kind == "correction"
    assert "no longer holds. M-1 Refused" in parts(sent)["text"]
    assert "said “Coordinated by silence”" in parts(sent)["pdf"]
    assert to_tell(office) == []


def test_a_lapsed_arrangement_prepares_a_correction(office, planner, est):
    today = timezone.localdate()
    shares = []
    for operator in (planner.operator, rights.add_operator(est, "Example Mobile EE", **office.acting)):
        days = {"starts_on": today, "ends_on": today + timedelta(20)}
        rights.save_right(operator, low_mhz=3400, high_mhz=3500, **days, **office.acting)
        shares.append(Share(operator, 3400, 3500))
    terms = Terms(name="Twin town", starts_on=today, border_dbuv_m=95, inner_dbuv_m=70, shares=shares)
    paper = Attachment("signed.pdf", "application/pdf", b"%PDF-1.4")
    arrangement = arrangements.enter(terms, paper, **office.acting)
    for party in (office.party, est):
        Consent.objects.create(arrangement=arrangement, party=party, given_on=today)
    OperatorArrangement.objects.update(review_on=today)
    application = planner.mail(over("M-1"), free("M-2"))
    assert planner.submit(application) is None
    assert "arrangement “Twin town” (item 4.1)" in parts(planner.tell(application))["text"]
    office.go_to(22)
    reassessment.review(timezone.now())
    assert letters_due.letter_due(application, timezone.now()) == "correction"
    text = parts(planner.tell(application))["text"]
    assert all(words in text for words in ("Corrected (1)", "M-1 Needs coordination", "Free (1)"))


def test_a_decision_that_has_not_left_never_leaves_after_its_correction_is_written(
    office, planner, application, asked
):
    office.sweep(66)
    office.server_up = False
    decision = planner.tell(application)
    office.record(asked, received_on=on_day(60).date(), **{"M-1": "refused"})
    planner.tell(application)
    office.server_up = True
    office.sweep(67)
    assert (decision.kind, office.sent("decision"), len(office.sent("correction"))) == ("decision", [], 1)


def test_a_later_application_takes_a_cell_over_and_the_earlier_needs_no_correction(
    office, planner, application, asked
):
    office.go_to(1)
    later = planner.mail(over("M-3"))
    planner.submit(later)
    assert (
        letters_due.letter_due(application, timezone.now()),
        letters_due.letter_due(later, timezone.now()),
    ) == (
        None,
        "findings",
    )
    assert planner.tell(later).kind == "findings"
    assert "M-3 Replaced" in parts(planner.tell(application, "decision"))["text"]
    assert to_tell(office) == []


def test_an_outcome_says_so_when_the_operator_has_since_sent_other_values(planner, application, asked):
    planner.mail(over("M-3"), subject=f"RE: {application}")
    text = parts(planner.tell(application, "findings"))["text"]
    assert "M-3 To be sent to Estonia" in text
    assert "item 2.3. This is for the values of your earlier list" in text


def test_a_list_that_repeats_a_refused_cell_is_told_the_refusal(office, planner, asked):
    office.go_to(5)
    office.record(asked, **{"M-1": "refused"})
    again = planner.mail(over("M-1"))
    assert planner.submit(again) is None
    assert "M-1 Refused" in parts(planner.tell(again))["text"]


def test_nothing_is_sent_if_the_outcome_changed_after_the_preview(office, application, asked, as_user):
    client, url = (
        as_user(office.officer),
        reverse("applications:letter", args=[application.reference, "decision"]),
    )
    stale = client.get(url).context["prepared"].digest
    office.record(asked, **{"M-1": "agreed"})
    fresh = client.post(url, {"send": "", "previewed": stale}).context["prepared"].digest
    assert correspondence.letters(application)[-1].kind == "findings"
    for _click in range(2):
        client.post(url, {"send": "", "previewed": fresh})
    assert [each.kind for each in correspondence.letters(application)][-2:] == ["findings", "decision"]


def test_a_viewer_may_read_a_letter_that_is_due_and_cannot_send_it(office, application, asked, as_user):
    client = as_user(make_user(office.party, Role.VIEWER))
    url = reverse("applications:letter", args=[application.reference, "decision"])
    digest = client.get(url).context["prepared"].digest
    assert client.post(url, {"send": "", "previewed": digest}).status_code == 403


def test_a_letter_and_its_files_are_in_the_operators_language_and_not_the_officers(
    office, planner, monkeypatch
):
    catalogue = trans_real.translation("et")
    monkeypatch.setattr(catalogue, "gettext", lambda text: f"ZZQ{text}")
    contacts.save(planner.operator, contacts=[("", planner.address)], language="et", **office.acting)
    application = planner.mail(free("M-1"))
    planner.submit(application)
    with translation.override("en"):
        sent = planner.tell(application)
    assert all("ZZQNo coordination needed" in text for text in parts(sent).values())
    assert "ZZQ" in correspondence.letters(application)[0].subject


def test_an_operator_with_an_application_cannot_be_removed(office, planner, application):
    with pytest.raises(ValidationError, match="stays on record"):
        rights.remove_operator(planner.operator, **office.acting)


def test_export_writes_one_operators_decision_for_a_request_with_no_application(office, tmp_path):
    ours, theirs = {"operator": "Ābols"}, {"operator": "Other"}
    case = office.submit(over("M-1", **ours), free("M-2", **ours), over("R-1", **theirs))
    office.sweep()
    office.sweep(66)
    export = ("export", case.reference, "--format", "decision", "--output", tmp_path / "letter.pdf")
    call_command(*export, "--operator", "ĀBOLS")
    text = pdf_text((tmp_path / "letter.pdf").read_bytes())
    assert "M-1 Coordinated by silence 18 Mar 2027" in text
    assert "M-2 No coordination needed" in text
    assert "R-1" not in text
    call_command(*export, "--operator", "Ābols", "--language", "lv")
    assert "M-1" in pdf_text((tmp_path / "letter.pdf").read_bytes())
    with pytest.raises(CommandError, match="no cell of “Nobody”"):
        call_command(*export, "--operator", "Nobody")


def test_an_operators_page_and_the_requests_show_whose_cells_they_are(
    office, planner, application, asked, as_user
):
    client = as_user(office.officer)
    office.submit(over("R-1", operator="Other"))
    page = client.get(planner.operator.get_absolute_url()).text
    assert application.reference in page
    assert 'Waiting</a></td><td class="num">2<' in page
    listed = client.get(reverse("register:list"), {"operator": planner.operator.pk, "standing": "waiting"})
    assert [cell.ref for cell in listed.context["page"]] == ["M-1", "M-2"]
    found = client.get(reverse("requests:list"), {"q": "mobile"}).context["rows"]
    assert found == [(asked, ["Example Mobile LV"])]
