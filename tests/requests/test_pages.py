import re

import pytest
from django.urls import reverse
from icalendar import Calendar

from coordination.cases import timeline
from coordination.cases.models import Document
from coordination.drafts import services as drafts
from coordination.formats.exchange import Entry
from coordination.formats.mime import Attachment
from coordination.mail.models import Outgoing
from coordination.parties.models import Role
from coordination.requests import subscriptions
from coordination.requests.models import Reply, Request
from coordination.requests.outgoing import submission
from tests.people import make_user
from tests.requests.office import keys, letter, on_day, shown, statuses
from tests.samples import DATA, cell

MARKUP = '<script>alert("x")</script>'


@pytest.fixture
def client(office, as_user):
    return as_user(office.officer)


def previewed(response):
    return re.search(r'name="previewed" value="(\w+)"', response.text)[1]


def new_draft(office, *cells):
    return drafts.create(
        office.party, [Entry(ref=c.ref, cell=c) for c in cells], name="a.csv", **office.acting
    )


def test_a_preview_stores_nothing_and_a_double_click_sends_once(office, client):
    url = reverse("requests:submit", args=[new_draft(office, cell(ref="A")).pk])
    preview = client.get(url)
    assert "Coordination request LVA-2027-0001" in preview.text
    assert b"t_adm_ref_id=A" in client.post(url, {"download": "LVA-2027-0001-T12.txt"}).content
    assert (Request.objects.count(), Outgoing.objects.count()) == (0, 0)
    sent = [client.post(url, {"send": "", "previewed": previewed(preview)}).url for _ in range(2)]
    assert sent == ["/requests/LVA-2027-0001/"] * 2
    assert Outgoing.objects.count() == 1


def test_what_changed_after_the_preview_is_previewed_again_and_not_sent(office, client):
    draft = new_draft(office, cell(ref="A"))
    url = reverse("requests:submit", args=[draft.pk])
    confirmation = {"send": "", "previewed": previewed(client.get(url))}
    assert "nothing was sent" in client.post(url, confirmation | {"note": "Typed later."}).text
    drafts.replace_cell(draft, "A", cell(ref="A", eirp_dbw=50), **office.acting)
    assert "nothing was sent" in client.post(url, confirmation).text
    assert not Request.objects.exists()


def test_the_second_of_two_officers_is_told_and_keeps_what_was_typed(office, case, client):
    url = reverse("requests:record_reply", args=[case.reference])
    form = {"seen": case.edition, "outcome": "refused", "text": "Too strong.", "received_on": "2027-01-11"}
    office.record(case, A="agreed")
    told = client.post(url, form)
    assert "was changed after you opened this page" in told.text
    assert "Too strong." in told.text
    assert Reply.objects.count() == 1
    client.post(url, form | {"seen": told.context["form"]["seen"].value()})
    assert statuses(case) == {"A": "agreed", "B": "refused"}


def test_a_reply_in_a_message_is_dated_at_its_arrival(office, case, client, as_user):
    message = office.receive(letter("LVA-2027-0001"))
    office.go_to(70)
    url = reverse("requests:record_reply", args=[case.reference]) + f"?message={message.pk}"
    as_user(office.officer).post(
        url, {"seen": case.edition, "outcome": "agreed", "received_on": "2027-03-22"}
    )
    assert statuses(case) == {"A": "agreed", "B": "agreed"}


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("", ["EST-2027-0001", "LVA-2027-0001"]),
        ("q=valga", ["EST-2027-0001"]),
        ("q=lva-2027", ["LVA-2027-0001"]),
        ("q=%25", []),
        ("direction=in", ["EST-2027-0001"]),
        ("stage=closed", ["LVA-2027-0001"]),
        ("stage=open", ["EST-2027-0001"]),
        ("status=refused", ["LVA-2027-0001"]),
        ("mine=yes", ["LVA-2027-0001"]),
    ],
)
def test_the_list_is_searched_and_filtered(office, case, client, query, found):
    office.take_request("E")
    office.record(case, A="agreed", B="refused")
    assert [each.reference for each in client.get(f"/requests/?{query}").context["page"]] == found


def test_the_other_hosted_party_sees_the_request_and_nothing_private(office, hosted_est, as_user):
    case = office.submit("A", cell(ref="UNSENT", eirp_dbw=10))
    secret = Attachment("memo.txt", "text/plain", b"secret")
    timeline.add_note(case, "Our secret note.", document=secret, **office.acting)
    message = office.receive(letter("Private words on LVA-2027-0001", sender="x@elsewhere.example"))
    theirs = as_user(make_user(hosted_est, Role.ADMIN))
    ours = case.cells().get().submitted
    page = theirs.get(case.get_absolute_url()).text
    assert ">A</a>" in page
    assert [
        word
        for word in ("UNSENT", "secret note", "memo", "Private words", f'"{ours.get_absolute_url()}"')
        if word in page
    ] == []
    closed = [
        ours.get_absolute_url(),
        reverse("cases:document", args=[case.reference, Document.objects.get().pk]),
        reverse("cases:message", args=[message.pk]),
        reverse("requests:submit", args=[case.rounds.get().draft_id]),
        *(
            reverse(f"requests:{name}", args=[case.reference])
            for name in ("withdraw", "amend", "record_reply", "release")
        ),
    ]
    assert {theirs.get(url).status_code for url in closed} == {404}
    assert as_user(office.officer).get(reverse("requests:answer", args=[case.reference])).status_code == 404


def test_markup_stays_text_on_every_page_of_a_request(office, client):
    case = office.submit(cell(ref="<i>A</i>", site=MARKUP))
    office.sweep()
    timeline.add_note(case, MARKUP, **office.acting)
    message = office.receive(letter(f"LVA-2027-0001 {MARKUP}", MARKUP))
    urls = [
        "/",
        "/inbox/",
        case.get_absolute_url(),
        reverse("requests:cell", args=[case.reference, *keys(case, "<i>A</i>")]),
        reverse("cases:letter", args=[case.reference, case.rounds.get().letter_id]),
        reverse("cases:message", args=[message.pk]),
        reverse("requests:withdraw", args=[case.reference]),
        reverse("requests:record_reply", args=[case.reference]) + f"?message={message.pk}",
    ]
    for url in urls:
        text = client.get(url).text
        assert "&lt;" in text, url
        assert not re.search("<script>alert|<i>A", text), url


def test_a_request_to_us_shows_our_cells_that_share_its_frequencies(office, client):
    office.submit(cell(ref="SHARES"), cell(ref="APART", frequency_mhz=3700))
    page = client.get(reverse("requests:nearby", args=[office.take_request("E").reference])).text
    assert ("SHARES" in page, "APART" in page, "2.2 km" in page) == (True, False, True)


def test_a_letter_is_entered_from_a_file_or_typed_cell_by_cell(office, client):
    with (DATA / "foreign-notice.txt").open("rb") as table:
        client.post("/requests/enter/", {"received_on": "2027-01-08", "table": table})
    typed = {"latitude": "57.7769", "longitude": "26.0473", "frequency_mhz": "3475", "bandwidth_mhz": "100"}
    typed |= {"technology": "NR", "height_m": "38", "eirp_dbw": "46"}
    client.post(
        "/requests/enter/", typed | {"ref": "T-1", "received_on": "2027-01-09", "their_reference": "9-1/27"}
    )
    client.post("/requests/EST-2027-0002/rounds/1/add/", typed | {"ref": "T-2"})
    assert [
        (shown(case)["received_on"], list(statuses(case))) for case in Request.objects.order_by("pk")
    ] == [
        ("2027-01-08", ["EE-0412/1", "EE-0412/2", "EE-0413"]),
        ("2027-01-09", ["T-1", "T-2"]),
    ]


def test_the_calendar_has_each_running_deadline_until_its_link_is_revoked(office, case, client):
    address = client.post("/calendar/", {"subscribe": ""}).context["address"]
    client.logout()
    entries = Calendar.from_ical(client.get(address).content).walk("VEVENT")
    assert [entry.decoded("dtstart").isoformat() for entry in entries] == ["2027-02-25", "2027-03-17"]
    subscriptions.revoke(office.officer, on_day(0))
    assert client.get(address).status_code == 404


def test_the_calendar_link_of_a_user_who_may_not_sign_in_is_dead(office):
    secret = subscriptions.subscribe(office.officer, on_day(0))
    office.officer.is_active = False
    office.officer.save()
    assert subscriptions.feed(secret, on_day(0)) is None


def test_an_amended_cells_page_shows_what_changed(office, case, client):
    draft = submission.start_amendment(case, keys(case, "A"), **office.acting)
    drafts.replace_cell(draft, "A", cell(ref="A", eirp_dbw=42), **office.acting)
    submission.submit(draft, **office.acting)
    page = client.get(reverse("requests:cell", args=[case.reference, *keys(case, "A")])).text
    assert "e.i.r.p. (dBW)</th><td>45</td><td>42</td>" in page
    assert "<dt>Country</dt><dd>Latvia</dd>" in page
