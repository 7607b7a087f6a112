"""A second person's approval, by every route."""

import io

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from coordination.drafts import services as drafts
from coordination.formats.cell_table.cells import cell_values
from coordination.formats.exchange import Entry
from coordination.formats.pdf.letter import Letterhead
from coordination.mail import inbox, wording
from coordination.parties import administrations, letterhead
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.requests import approvals, approving, letters
from coordination.requests.incoming import completing
from coordination.requests.models import Approval, Request
from coordination.requests.outgoing import background, submission
from tests.api.test_api import program
from tests.api.test_api import submit as post_cells
from tests.drafts.lists import table_of
from tests.people import make_user
from tests.requests.office import body, estonian, events, keys, letter, notice, statuses
from tests.samples import cell


@pytest.fixture
def director(office):
    admin = make_user(office.party, Role.ADMIN)
    administrations.require_approval(True, by=admin, now=timezone.now())
    return admin


@pytest.fixture
def draft(office):
    return drafts.create(
        office.party, [Entry(ref=ref, cell=cell(ref=ref)) for ref in "AB"], name="list", **office.acting
    )


def ask(client, url, **values):
    digest = client.post(url, values).context["preview"].digest
    client.post(url, {**values, "previewed": digest, "send": ""})
    return Approval.objects.latest("pk")


def ask_to_send(client, draft):
    return ask(client, reverse("requests:submit", args=[draft.pk]), note="By March, please.")


def ask_to_refuse(client, case, text="Too strong."):
    case.refresh_from_db()
    return ask(
        client,
        reverse("requests:answer", args=[case.reference]),
        seen=case.edition,
        outcome="refused",
        text=text,
    )


def press(client, approval, **button):
    return client.post(approval.get_absolute_url(), button or {"approve": ""})


def test_it_is_off_by_default_and_needs_two_people(lva, as_user):
    page = as_user(make_user(lva, Role.ADMIN)).post(reverse("parties:approval"), {"required": "on"})
    assert "Add a second officer" in page.text
    assert not approvals.required(lva)


def test_a_request_leaves_only_when_another_approves_and_as_they_saw_it(office, director, draft, as_user):
    ours, theirs = as_user(office.officer), as_user(director)
    approval = ask_to_send(ours, draft)
    assert "Another officer" in press(ours, approval).context["form"].non_field_errors()[0]
    assert not Request.objects.exists()
    assert not RegisteredCell.objects.exists()
    assert approval.get_absolute_url() in [task.url for task in theirs.get("/").context["urgent"]]
    (shown,) = theirs.get(approval.get_absolute_url()).context["parts"]
    for _click in range(2):
        press(theirs, approval)
    case = Request.objects.get()
    sent = inbox.attachments(case.rounds.get().letter)
    assert (sent[-1].name, sent[-1].data) == (shown.attachments[-1].name, shown.attachments[-1].data)
    assert [event.by for event in events(case, "approval")] == [director]


@pytest.mark.parametrize("change", ["cells", "wording", "letterhead", "address"])
def test_any_change_after_asking_voids_the_approval(office, director, draft, est, as_user, change):
    approval = ask_to_send(as_user(office.officer), draft)
    if change == "cells":
        drafts.replace_cell(draft, "B", cell(ref="B", eirp_dbw=50), **office.acting)
    elif change == "wording":
        wording.edit(letters.REQUEST, subject="$reference", body="Other words", **office.acting)
    elif change == "letterhead":
        letterhead.change(Letterhead("VASES", signatory="Somebody else"), **office.acting)
    else:
        est.addresses = ["other@est.example"]
        est.save()
    assert "have changed since" in press(as_user(director), approval).text
    assert not Request.objects.exists()


def test_the_services_refuse_what_is_not_approved(office, director, draft):
    case = office.take_request("E")
    with pytest.raises(ValidationError, match="second person"):
        submission.submit(draft, **office.acting)
    with pytest.raises(ValidationError, match="second person"):
        office.answer(case, E="agreed")


def test_a_large_list_is_sent_in_the_background_once_approved(office, director, draft, as_user, monkeypatch):
    monkeypatch.setattr(background, "LARGE_FROM", 1)
    press(as_user(director), ask_to_send(as_user(office.officer), draft))
    background.work(timezone.now())
    assert statuses(Request.objects.get()) == {"A": "waiting", "B": "waiting"}


def test_a_reply_that_waits_stops_neither_the_clock_nor_the_warnings(office, director, as_user):
    case = office.take_request("E")
    approval = ask_to_refuse(as_user(office.officer), case)
    office.sweep(58)
    assert (statuses(case), office.sent("reply"), len(events(case, "warning")) > 0) == (
        {"E": "waiting"},
        [],
        True,
    )
    assert any("17 Mar 2027" in mail["Subject"] for mail in office.sent("warning"))
    (task,) = as_user(director).get("/").context["urgent"]
    assert (task.url, str(task.due)) == (approval.get_absolute_url(), "2027-03-17")
    press(as_user(director), approval)
    office.sweep()
    assert statuses(case) == {"E": "refused"}
    assert "Too strong." in body(office.sent("reply")[0])


def test_a_reply_that_is_sent_back_keeps_its_answers_and_only_the_new_one_can_leave(
    office, director, as_user
):
    case, ours, theirs = office.take_request("E"), as_user(office.officer), as_user(director)
    first = ask_to_refuse(ours, case)
    press(theirs, first, remark="Say why.")
    assert "Say why." in ours.get("/").text
    assert "Too strong." in ours.get(reverse("requests:answer", args=[case.reference])).text
    second = ask_to_refuse(ours, case, "It covers Valka.")
    assert "no longer waits" in press(theirs, first).text
    press(theirs, second)
    office.sweep()
    assert ["It covers Valka." in body(mail) for mail in office.sent("reply")] == [True]


def test_the_other_party_cannot_see_it(office, director, draft, hosted_est, as_user):
    approval = ask_to_send(as_user(office.officer), draft)
    assert press(as_user(make_user(hosted_est, Role.ADMIN)), approval).status_code == 404


def test_the_command_gives_no_all_clear_and_keeps_its_reason(office, director, tmp_path):
    (file := tmp_path / "list.csv").write_bytes(table_of(cell(pci=(200,))))
    with pytest.raises(CommandError, match="waits for") as stopped:
        call_command(
            "submit", file, "--from", "LVA", "--reason", "Agreed by phone", stdout=(out := io.StringIO())
        )
    assert (stopped.value.returncode, out.getvalue()) == (3, "")
    approving.approve(Approval.objects.get(), by=director, now=timezone.now())
    assert [event.reason for event in events(Request.objects.get(), "reason")] == ["Agreed by phone"]


def test_a_list_that_needs_no_request_needs_no_approval(office, director):
    assert office.submit(cell(eirp_dbw=10)) is None
    assert RegisteredCell.objects.get().standing == "not_required"


def test_the_api_refuses_until_it_is_approved_and_then_gives_the_request(office, director):
    client, row = program(office.officer), cell_values(cell())
    for _try in range(2):
        refusal = post_cells(client, row)
        assert (refusal.status_code, "no cell is cleared" in refusal.text) == (409, True)
    approving.approve(Approval.objects.get(), by=director, now=timezone.now())
    given = post_cells(client, row)
    assert (given.status_code < 300, Request.objects.get().reference in given.text) == (True, True)


def test_accepting_all_suggestions_leaves_the_answers_that_wait_for_approval(office, director, as_user):
    case, client = office.take_request("E", "F"), as_user(office.officer)
    (refused, other), url = keys(case, "E", "F"), reverse("requests:answer", args=[case.reference])
    ask(client, url, seen=case.edition, **{f"outcome_{refused}": "refused", f"text_{refused}": "No."})

    form = client.get(f"{url}?accept=all").context["form"]

    assert [form[f"outcome_{key}"].value() for key in (refused, other)] == [
        "refused",
        "agreed_with_conditions",
    ]
    assert "waits for approval" in client.get(reverse("requests:review", args=[case.reference])).text


def test_checking_a_cell_again_voids_the_approval_of_its_answer(office, director, as_user):
    case = office.take_request("E")
    url = reverse("requests:answer", args=[case.reference])
    approval = ask(as_user(office.officer), url, seen=case.edition, outcome="agreed")

    completing.complete(case, {keys(case, "E")[0]: estonian("E", synchronised=False)}, **office.acting)

    assert "have changed since" in press(as_user(director), approval).text
    assert statuses(case) == {"E": "waiting"}


def test_a_warning_of_the_deadline_says_that_the_reply_is_not_approved(office, director, as_user):
    ask_to_refuse(as_user(office.officer), office.take_request("E"))
    office.sweep(64)
    assert "is not approved and has not left" in " ".join(body(office.sent("warning")[-1]).split())


def test_the_approver_is_told_which_cells_are_late_though_another_round_still_runs(office, director, as_user):
    case = office.take_request("E", "F")
    office.go_to(30)
    office.receive(letter("Changed", files={"t12.txt": notice(estonian("F", eirp_dbw=47))}))
    approval = ask_to_refuse(as_user(office.officer), case)

    office.sweep(65)
    assert "would be late" not in as_user(director).get(approval.get_absolute_url()).text
    office.sweep(66)
    assert "That is so only for E." in as_user(director).get(approval.get_absolute_url()).text


def test_without_a_mail_server_an_approved_reply_is_not_called_sent(office, director, as_user, settings):
    case, client = office.take_request("E"), as_user(director)
    settings.EMAIL_URL = ""
    approval = ask_to_refuse(as_user(office.officer), case)
    assert "send it yourself" in client.get(approval.get_absolute_url()).text

    press(client, approval)

    assert "and sent" not in client.get(approval.get_absolute_url()).text
    assert statuses(case) == {"E": "waiting"}
