"""An operator learns only of its own cells, the neighbour of no application, and neither moves a mark."""

from django.urls import reverse
from django.utils import timezone

from coordination.applications import opening
from coordination.cases import correspondence, evidence, timeline
from coordination.cases.models import Event
from coordination.drafts.models import Draft
from coordination.mail.models import Outgoing
from coordination.parties.models import Role
from coordination.parties.visibility import readable
from coordination.requests import replies
from coordination.requests.decisions import Decision
from tests.applications.planners import free, over, parts
from tests.people import make_user
from tests.requests.office import OURS, failure_report, letter


def statuses(case):
    return set(case.cells().values_list("status", flat=True))


def test_an_operator_gets_nothing_of_anothers_cells_our_notes_or_the_neighbours_mail(office, planner, rival):
    cells = over("M-1", operator="Example Mobile LV", pci=(200,)), over("R-1", operator="Rival Radio")
    case = office.submit(*cells, free("R-2", operator="Rival Radio"), reason="SECRET reason")
    office.sweep()
    application = opening.from_draft(Draft.objects.get(), planner.operator, **office.acting)
    for each in (case, application):
        timeline.add_note(each, "SECRET note", **office.acting)
    message = office.receive(letter(text="SECRET mail", answering=case.rounds.get().letter))
    terms = "M-1 and R-1 of Rival Radio only by day."
    decisions = {cell.pk: Decision("agreed_with_conditions", terms) for cell in case.cells()}
    replies.record(case, decisions, received_on=timezone.localdate(), message=message, **office.acting)
    sent = planner.tell(application)
    for text in parts(sent).values():
        assert "M-1 and […] of […] only by day." in text
        assert not any(word in text for word in ("SECRET", "R-1", "R-2", "Rival"))
    assert case.rounds.get().letter.message_id.encode() not in bytes(sent.raw)


def test_a_row_under_another_name_is_left_out_of_the_letter_and_the_officer_is_told(office, planner, as_user):
    application = planner.mail(free("M-1"), over("R-1", operator="Rival Radio"))
    planner.submit(application)
    assert not any("R-1" in text for text in parts(planner.tell(application)).values())
    assert "under the name “Rival Radio”" in as_user(office.officer).get(application.get_absolute_url()).text


def test_a_hosted_neighbour_never_sees_an_application(office, planner, hosted_est, as_user):
    application = planner.mail(over("M-1"))
    case = planner.submit(application)
    sent, ref = planner.tell(application), application.reference
    neighbour = make_user(hosted_est, Role.ADMIN)
    client = as_user(neighbour)
    stranger = letter(f"About {ref}", sender="x@else.example", answering=sent)
    message = office.receive(stranger.replace(OURS.encode(), hosted_est.addresses[0].encode()))
    assert (message.party, message.filings.count()) == (hosted_est, 0)
    assert not Outgoing.objects.filter(party=hosted_est, subject__contains=ref).exists()
    for url in (
        application.get_absolute_url(),
        reverse("applications:letter", args=[ref, "findings"]),
        reverse("applications:original", args=[ref, application.lists.get().pk]),
        reverse("cases:letter", args=[ref, sent.pk]),
        reverse("cases:evidence", args=[ref]),
        reverse("cases:find", args=[ref]),
    ):
        assert client.get(url).status_code == 404
    for url in (reverse("applications:list"), case.get_absolute_url(), planner.operator.get_absolute_url()):
        assert ref not in client.get(url).text
    assert not readable(neighbour, Event).filter(case=application).exists()
    assert ref.encode() not in evidence.bundle(case, hosted_est, timezone.now())


def test_an_operators_mail_and_reports_about_our_letter_to_it_hold_no_mark(office, planner):
    application = planner.mail(over("M-1"))
    case = planner.submit(application)
    sent = planner.tell(application)
    planner.write(f"RE: {application}", f"We object to {case} and M-1.", answering=sent)
    planner.write(f"Undeliverable: {case}", f"Delivery of {case} has failed.")
    office.receive(failure_report(sent, planner.address).replace(b"It could", f"{case} could".encode()))
    office.sweep(66)
    assert statuses(case) == {"coordinated_by_silence"}
    assert application.filings.filter(meaning="unclassified").exists()


def test_an_operators_mail_that_quotes_our_letter_to_the_neighbour_holds_the_mark(office, planner):
    case = planner.submit(planner.mail(over("M-1")))
    planner.write("FW: request", answering=case.rounds.get().letter)
    office.sweep(66)
    assert statuses(case) == {"waiting"}


def test_the_neighbours_mail_holds_the_mark_even_if_it_quotes_an_application(office, planner):
    application = planner.mail(over("M-1"))
    case = planner.submit(application)
    message = office.receive(
        letter(f"RE: {application}", "No.", answering=correspondence.letters(application)[0])
    )
    office.sweep(66)
    assert statuses(case) == {"waiting"}
    assert not application.filings.filter(message=message).exists()
