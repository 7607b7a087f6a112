import io
import re
import zipfile

import pytest
from django.utils import timezone
from pypdf import PdfReader

from coordination.cases import evidence
from coordination.cases.models import Case, Filing, Unmatched
from coordination.mail import wording
from coordination.mail.models import Incoming
from coordination.operators import contacts
from coordination.operators.models import Operator
from coordination.operators.rights import add_operator, set_other_names
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.requests.letters import CONSULTATIONS
from tests.drafts.lists import table_of
from tests.people import make_user
from tests.replay import replayed
from tests.requests.office import (
    THEIRS,
    body,
    estonian,
    events,
    failure_report,
    letter,
    notice,
    shown,
    statuses,
)
from tests.samples import cell

ADDRESSES = {"Alfa": "radio@alfa.example", "Beta": "plan@beta.example"}


@pytest.fixture
@replayed
def ours(office):
    """Our own request, which is running, for cells of two operators."""
    set_other_names(add_operator(office.party, "Alfa", **office.acting), ["SIA Alfa"], **office.acting)
    case = office.submit(cell(ref="LV-ALFA-1", operator="SIA Alfa"), cell(ref="LV-BETA-1", operator="Beta"))
    office.sweep()
    return case


@pytest.fixture
@replayed
def theirs(office, ours):
    return office.take_request("EE-1")


@pytest.fixture
def ask(office, theirs, as_user):
    def ask(answer_by="2027-01-25", **addresses):
        client, url = as_user(office.officer), f"{theirs.get_absolute_url()}review/operators/"
        form = client.get(url).context["form"]
        data = {field.name: (addresses or ADDRESSES).get(each.name, "") for each, field in form.rows()}
        data |= {"seen": form["seen"].value(), "answer_by": answer_by}
        response = client.post(url, data)
        if digest := re.search(r'name="previewed" value="(\w+)"', response.text):
            assert not theirs.consultations.exists()
            response = client.post(url, data | {"send": "", "previewed": digest[1]})
        office.sweep()
        return response

    return ask


@pytest.fixture
def alfa(ask, theirs):
    ask()
    return theirs.consultations.get(operator="Alfa")


def test_each_operator_is_asked_about_its_own_cells_only(office, alfa):
    texts = {message["To"]: body(message) for message in office.sent("consultation")}

    assert {to: re.findall(r"LV-\w+-1", text) for to, text in texts.items()} == {
        ADDRESSES["Alfa"]: ["LV-ALFA-1"],
        ADDRESSES["Beta"]: ["LV-BETA-1"],
    }
    assert all("EE-1" in text and "25 Jan 2027" in text for text in texts.values())


def test_an_operators_record_gives_the_addresses_and_the_wording_of_its_language(
    office, theirs, ask, as_user
):
    people = [("Radio", ADDRESSES["Alfa"])]
    contacts.save(Operator.objects.get(), contacts=people, language="lv", **office.acting)
    wording.edit(CONSULTATIONS["lv"], subject="Viedoklis: $reference", body="$cells", **office.acting)
    form = as_user(office.officer).get(f"{theirs.get_absolute_url()}review/operators/").context["form"]

    ask()

    assert [field.value() for _, field in form.rows()] == [ADDRESSES["Alfa"], ""]
    assert [message["Subject"].split()[0] for message in office.sent("consultation")] == [
        "Viedoklis:",
        "Your",
    ]


def test_an_operator_reads_its_cell_under_the_ref_that_it_gave(office, theirs, ask):
    RegisteredCell.objects.filter(ref="LV-BETA-1").update(given_ref="AS-GIVEN")

    ask(Beta=ADDRESSES["Beta"])

    assert "Your cell AS-GIVEN," in body(office.sent("consultation")[0])


@pytest.mark.parametrize(
    ("given", "error"),
    [
        ({"answer_by": "2027-03-17"}, "before our own last day"),
        ({"answer_by": "2027-01-10"}, "today or a later day"),
        ({"Alfa": "alfa"}, "valid email address"),
        ({"Alfa": ""}, "at least one operator"),
        ({"Alfa": ADDRESSES["Alfa"], "Beta": THEIRS}, "belongs to the other Party"),
    ],
)
def test_nobody_is_asked_with_a_wrong_date_or_address(office, ask, given, error):
    assert error in ask(**given).text
    assert office.sent("consultation") == []


@pytest.mark.parametrize("quotes", [True, False])
def test_a_view_files_itself_privately_holds_nothing_and_moves_no_date(
    office, ours, theirs, alfa, as_user, quotes
):
    before = shown(theirs)
    office.go_to(5)
    sender = "engineer@alfa.example" if quotes else ADDRESSES["Alfa"]

    message = office.receive(
        letter(f"RE: {theirs}", "We object, for LV-ALFA-1.", sender=sender, answering=quotes and alfa.letter)
    )
    office.sweep()

    assert list(alfa.answers.all()) == [message]
    assert message.state == Incoming.State.FILED
    assert not Filing.objects.filter(message=message).exists()
    assert [event.private_to for event in events(theirs, "view")] == [office.party]
    assert (shown(theirs), events(theirs, "warning")) == (before, [])
    client = as_user(office.officer)
    assert "We object" in client.get(f"{theirs.get_absolute_url()}review/").text
    assert "We object" in client.get(f"/inbox/{message.pk}/", follow=True).text
    office.sweep(66)
    assert set(statuses(ours).values()) == {"coordinated_by_silence"}


def test_the_neighbours_mail_is_no_view_even_if_it_quotes_our_letter_to_an_operator(office, ours, alfa):
    message = office.receive(letter("RE: your view", "We refuse them all.", answering=alfa.letter))
    office.sweep(66)

    assert not alfa.answers.exists()
    assert Unmatched.objects.get(message=message).is_request
    assert set(statuses(ours).values()) == {"waiting"}


def test_a_view_that_forwards_the_neighbours_notices_also_waits_as_a_possible_request(office, alfa):
    files = {"t12.txt": notice(estonian("EE-2"))}

    message = office.receive(letter(sender=ADDRESSES["Alfa"], answering=alfa.letter, files=files))

    assert Unmatched.objects.get(message=message).is_request


def test_a_view_with_a_table_of_the_operators_cells_opens_no_case(office, alfa):
    contacts.save(Operator.objects.get(), contacts=[("Radio", ADDRESSES["Alfa"])], **office.acting)
    before, files = Case.objects.count(), {"cells.csv": table_of(cell(ref="LV-ALFA-1", operator="Alfa"))}

    message = office.receive(letter("RE: view", sender=ADDRESSES["Alfa"], answering=alfa.letter, files=files))

    assert (list(alfa.answers.all()), Case.objects.count()) == ([message], before)
    assert message.state == Incoming.State.FILED


def test_a_strangers_message_that_names_the_request_is_no_view(office, theirs, alfa):
    message = office.receive(letter(f"About {theirs}", sender="someone@post.example"))

    assert (message.state, alfa.answers.count()) == (Incoming.State.QUEUED, 0)


def test_a_bounce_or_an_out_of_office_message_is_no_view_and_stops_no_clock(office, theirs, alfa, as_user):
    before = shown(theirs)
    automatic = {"Auto-Submitted": "auto-replied"}

    office.receive(failure_report(alfa.letter, ADDRESSES["Alfa"]))
    office.receive(
        letter("Automatic reply: x", sender=ADDRESSES["Alfa"], answering=alfa.letter, headers=automatic)
    )
    office.sweep()

    assert (alfa.answers.count(), shown(theirs)) == (0, before)
    assert "Not delivered" in as_user(office.officer).get(f"{theirs.get_absolute_url()}review/").text


def test_a_hosted_requester_sees_nothing_of_the_consultation(office, theirs, alfa, hosted_est, as_user):
    office.receive(letter("Our view", "We object.", sender=ADDRESSES["Alfa"], answering=alfa.letter))
    client = as_user(make_user(hosted_est, Role.ADMIN))

    assert not re.search("Alfa|view came", client.get(theirs.get_absolute_url()).text)
    assert client.get(alfa.letter.get_absolute_url()).status_code == 404
    assert client.get(f"/cases/{theirs}/letters/{alfa.letter_id}/").status_code == 404


def test_a_bounce_from_our_operator_neither_shows_to_a_hosted_requester_nor_holds_its_mark(
    office, theirs, alfa, hosted_est, as_user
):
    office.receive(failure_report(alfa.letter, ADDRESSES["Alfa"]))
    office.sweep(66)

    page = as_user(make_user(hosted_est, Role.ADMIN)).get(theirs.get_absolute_url()).text
    assert re.findall("alfa|undeliver|failure report", page, re.IGNORECASE) == []
    assert statuses(theirs) == {"EE-1": "coordinated_by_silence"}


def test_the_evidence_which_may_go_to_the_neighbour_says_nothing_of_our_operators(office, theirs, alfa):
    office.receive(letter("Our view", "We object.", sender=ADDRESSES["Alfa"], answering=alfa.letter))

    with zipfile.ZipFile(io.BytesIO(evidence.bundle(theirs, office.party, timezone.now()))) as archive:
        record = " ".join(page.extract_text() for page in PdfReader(archive.open(f"{theirs}.pdf")).pages)

    assert ("EE-1" in record, "alfa" in record.lower()) == (True, False)
