"""How an operator's list becomes an application."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from coordination.applications import letters_due, lists
from coordination.applications.models import Application
from coordination.cases import concerns, correspondence
from coordination.drafts import holding
from coordination.formats import mime
from coordination.mail import outbox
from coordination.requests.models import Request
from tests.applications.planners import free, over, parts, table
from tests.requests.office import letter


def rows(application):
    return {row.ref: row for row in application.drafts().first().cells.all()}


def test_a_mailed_list_opens_a_checked_draft_and_only_the_operator_hears_of_it(office, planner):
    application = planner.mail(over("M-1"), free("M-2"))
    office.sweep()
    assert application.reference == "LVA-2027-A001"
    found = {ref: (row.operator, row.assessment.coordination) for ref, row in rows(application).items()}
    assert found == {"M-1": ("Example Mobile LV", "required"), "M-2": ("Example Mobile LV", "not_required")}
    assert [(each["To"], each["X-Coordination-Kind"]) for each in office.left] == [
        (planner.address, "acknowledgement")
    ]
    assert not Request.objects.exists()


def test_a_strangers_list_waits_until_an_officer_names_its_operator(office, planner, as_user):
    message = office.receive(
        letter("Cells", sender="new@mobile.example", files={"a.csv": table(over("M-1"))})
    )
    assert (message.state, Application.objects.count()) == ("queued", 0)
    url, client = reverse("applications:from_message", args=[message.pk]), as_user(office.officer)
    for _click in range(2):
        client.post(url, {"operator": planner.operator.pk})
    message.refresh_from_db()
    assert (message.state, list(rows(Application.objects.get()))) == ("filed", ["M-1"])


def test_the_neighbours_message_is_never_taken_for_an_operators_list(office, planner, as_user):
    message = office.receive(letter(files={"a.csv": table(over("M-1"))}))
    url = reverse("applications:from_message", args=[message.pk])
    assert (
        "cannot be an operator" in as_user(office.officer).post(url, {"operator": planner.operator.pk}).text
    )
    assert not Application.objects.exists()


def test_an_upload_with_its_operator_opens_an_application_and_is_acknowledged(office, planner, as_user):
    file = SimpleUploadedFile("a.csv", table(over("M-1")))
    as_user(office.officer).post(reverse("applications:new"), {"operator": planner.operator.pk, "file": file})
    application = Application.objects.get()
    assert list(rows(application)) == ["M-1"]
    assert [each.kind for each in correspondence.letters(application)] == ["acknowledgement"]


def test_a_corrected_list_in_the_thread_updates_the_draft_and_shows_what_changed(office, planner, as_user):
    application, client = planner.mail(over("M-1"), over("M-2"), over("M-3")), as_user(office.officer)
    answer = correspondence.letters(application)[0]
    assert planner.mail(free("M-1"), over("M-2"), over("M-4"), answering=answer) == application
    assert rows(application)["M-1"].assessment.coordination == "not_required"
    page = client.get(application.get_absolute_url())
    changes = page.context["changes"]
    assert [(ref, d.before, d.after) for ref, (d,) in changes.changed] == [("M-1", "45", "30")]
    assert (changes.added, changes.same, page.context["unlisted"]) == (["M-4"], 1, ["M-3"])
    url = reverse("applications:remove_unlisted", args=[application.reference])
    client.post(url, {"seen": page.context["case"].edition})
    assert sorted(rows(application)) == ["M-1", "M-2", "M-4"]


def test_another_operator_cannot_correct_a_list_by_answering_in_its_thread(planner, rival):
    application = planner.mail(over("M-1"))
    answer = correspondence.letters(application)[0]
    own = rival.mail(free("M-1"), subject=f"RE: {application}", answering=answer)
    assert (own.operator, rows(application)["M-1"].assessment.coordination) == (rival.operator, "required")


def test_a_file_with_errors_stores_nothing_and_prepares_a_letter_that_lists_them(office, planner):
    application = planner.mail(over("M-1"), over("M-2", eirp_dbw=95), over("M-3", pci=(5000,)))
    assert (application.drafts().count(), letters_due.letter_due(application, timezone.now())) == (
        0,
        "errors",
    )
    sent = planner.tell(application)
    for text in parts(sent).values():
        assert all(word in text for word in ("row 3", "95", "row 4", "5000"))
    assert letters_due.letter_due(application, timezone.now()) is None
    planner.mail(over("M-1"), answering=sent)
    assert (list(rows(application)), lists.faulty().count()) == (["M-1"], 0)


def test_the_preview_warns_of_quoted_rows_that_the_operator_did_not_mail(office, planner, as_user):
    application, client = planner.mail(over("M-2", eirp_dbw=95)), as_user(office.officer)
    url = f"{application.get_absolute_url()}tell/errors/"
    assert "did not mail itself" not in client.get(url).text
    application.lists.update(message=None, by=office.officer)
    assert "did not mail itself" in client.get(url).text


def test_an_officer_can_say_what_the_columns_of_a_mailed_list_mean(office, planner, as_user):
    planner.write(files={"a.csv": table(over("M-1")).replace(b"height_m", b"zzz", 1)})
    application, client = Application.objects.get(), as_user(office.officer)
    url = reverse("applications:act_on_list", args=[application.reference, application.lists.get().pk])
    page = client.post(url, {"columns": ""}, follow=True)
    assert page.resolver_match.view_name == "drafts:columns"
    assert page.context["file"].draft == application.drafts().get()


@pytest.mark.parametrize("language", ["en", "lv", "et"])
def test_the_workbook_of_a_letter_comes_back_as_the_same_cells(planner, language):
    planner.operator.language = language
    planner.operator.save()
    first = over("M-1", pci=(12, 15), special_slot="10:2:2", eirp_dbw=45.125)
    application = planner.mail(first, free("007", site="=1+1"))
    sent = planner.tell(application, "findings")
    workbook = mime.read(bytes(sent.raw)).attachments[1]
    planner.write(files={workbook.name: workbook.data}, answering=sent)
    assert application.lists.last().changes == {"added": [], "changed": [], "same": 2}


def test_cells_that_are_held_back_stay_in_the_application_and_its_letter(office, planner):
    application = planner.mail(over("M-1"), over("M-2", pci=(200,)))
    holding.hold_back(application.drafts().get(), ["M-2"], **office.acting)
    planner.submit(application)
    sent = planner.tell(application)
    assert "M-2 The PCI must change" in parts(sent)["text"]
    planner.mail(over("M-2", pci=(15,)), answering=sent)
    assert application.drafts().get(submitted_at=None).cells.get().assessment.pci == "preferential_ok"


def test_an_out_of_office_message_opens_nothing_and_is_not_answered(planner):
    headers = {"Auto-Submitted": "auto-replied"}
    planner.write("Automatic reply: cells", headers=headers)
    assert (Application.objects.count(), outbox.unsent().count()) == (0, 0)


def test_an_operators_mail_is_taken_in_from_the_junk_folder(planner):
    assert concerns.may_matter(letter("Cells", sender=planner.address))
    assert not concerns.may_matter(letter("Cells", sender="someone@else.example"))


def test_a_passing_fault_keeps_the_list_and_the_next_sweep_takes_it(planner, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("coordination.drafts.uploads.read_file", lambda *_, **__: 1 / 0)
        application = planner.mail(over("M-1"))
    assert application.lists.get().trouble
    lists.take_pending(timezone.now())
    assert list(rows(application)) == ["M-1"]
