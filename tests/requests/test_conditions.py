"""Conditions with limits, from the reply to every place that shows a standing."""

import csv
import io
import json
import re
import zipfile

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from pypdf import PdfReader

from coordination.cases import evidence
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.requests.models import Reply, Request
from coordination.workbench import register_map
from tests.api.test_api import program
from tests.people import make_user
from tests.requests.clerk import confirm, send
from tests.requests.office import body, keys, letter, shown, statuses
from tests.samples import cell

CONDITIONS = "agreed_with_conditions"
OVER = "Its e.i.r.p. is 45 dBW, and the limit is 40 dBW."
TYPED = {
    "max_eirp_dbw": "40",
    "min_downtilt_deg": "2,5",
    "azimuth_range_deg": "350-90",
    "max_height_m": "45",
    "allowed_pcis": "10-12 170",
    "max_border_dbuv_m": "110",
    "max_inner_dbuv_m": "70",
    "last_date": "2028-06-30",
}
STORED = {
    "max_eirp_dbw": 40,
    "min_downtilt_deg": 2.5,
    "azimuth_range_deg": [350, 90],
    "max_height_m": 45,
    "allowed_pcis": [10, 11, 12, 170],
    "max_border_dbuv_m": 110,
    "max_inner_dbuv_m": 70,
    "last_date": "2028-06-30",
}


@pytest.fixture
def client(office, as_user):
    return as_user(office.officer)


def run(*args):
    out, err = io.StringIO(), io.StringIO()
    call_command(*args, stdout=out, stderr=err)
    return out.getvalue() + err.getvalue()


def reply(case, *options, outcome=CONDITIONS):
    return run("reply", case.reference, "--outcome", outcome, *options)


def met(office):
    return {
        c["ref"]: c["conditions_met"] for c in program(office.officer).get("/api/v1/register").json()["cells"]
    }


def first_page(client):
    return client.get("/").text


def test_a_cell_agreed_at_45_dbw_on_the_condition_of_40_says_so_everywhere(office, case, client):
    assert OVER in reply(case, "--cell", "A", "--max-eirp-dbw", "40")
    registered = RegisteredCell.objects.get(ref="A")
    requested = reverse("requests:cell", args=[case.reference, *keys(case, "A")])
    for url in ("/", registered.get_absolute_url(), case.get_absolute_url(), requested):
        assert OVER in client.get(url).text
    for form in ("csv", "geojson"):
        assert OVER in client.get(reverse("register:export", args=[form])).text
    listed = client.get(reverse("register:list"), {"standing": "unmet"})
    assert (list(listed.context["page"]), 'bad">Conditions not met' in listed.text) == ([registered], True)
    groups = register_map.groups(RegisteredCell.objects.all())
    assert [(g["legend"], g["cells"][0][4]) for g in groups] == [
        ("Waiting", "B"),
        ("Conditions not met", "A"),
    ]
    assert OVER in run("show", case.reference)
    assert [each["conditions_met"] for each in shown(case)["cells"]] == [False, None]
    assert met(office) == {"A": False, "B": None}
    bundle = zipfile.ZipFile(io.BytesIO(evidence.bundle(case, office.party, office.acting["now"])))
    [record] = (name for name in bundle.namelist() if name.endswith(f"{case.reference}.pdf"))
    assert OVER in " ".join(PdfReader(io.BytesIO(bundle.read(record))).pages[0].extract_text().split())


def test_a_cell_that_is_lowered_to_its_limit_meets_it_with_no_new_request(office, case, client):
    reply(case, "--max-eirp-dbw", "40", "--text", "At most 40 dBW.")
    assert office.submit(cell(ref="A", eirp_dbw=40)) is None
    assert met(office) == {"A": True, "B": False}
    assert [each["conditions_met"] for each in shown(case)["cells"]] == [True, False]
    assert re.findall(r"(\w) does not meet", first_page(client)) == ["B"]
    assert statuses(office.submit(cell(ref="A", eirp_dbw=43))) == {"A": "waiting"}


def test_limits_are_held_against_a_change_that_was_recorded_while_the_round_waited(office, case):
    assert office.submit(cell(ref="A", eirp_dbw=40), cell(ref="B", eirp_dbw=40, pci=(13,))) is None
    assert "B does not meet" in reply(case, "--max-eirp-dbw", "40", "--allowed-pcis", "12")
    assert met(office) == {"A": True, "B": False}
    assert [each["conditions_met"] for each in shown(case)["cells"]] == [True, False]


def test_a_last_date_passes_with_time_and_the_cell_can_then_be_sent_again(office, case, as_user):
    reply(case, "--last-date", "2027-01-21")
    office.go_to(10, "23:59")
    assert (met(office), office.submit("A")) == ({"A": True, "B": True}, None)
    assert "is about to end" in first_page(as_user(office.officer))
    office.go_to(11, "00:00")
    assert met(office) == {"A": False, "B": False}
    assert "Its agreement ended on 21 Jan 2027." in first_page(as_user(office.officer))
    assert statuses(office.submit("A")) == {"A": "waiting"}


def test_with_nobody_to_ask_a_change_under_conditions_in_text_is_sent(office, case):
    assert "are not checked" in reply(case, "--text", "At most 40 dBW.")
    assert met(office) == {"A": None, "B": None}
    assert statuses(office.submit(cell(ref="A", eirp_dbw=40), cell(ref="B", site="Valka 2"))) == {
        "A": "waiting"
    }


def test_many_cells_that_miss_their_limits_share_a_line_of_the_first_page(office, client):
    case = office.submit(*(f"C{number}" for number in range(12)))
    office.sweep()
    reply(case, "--max-height-m", "30")
    assert "2 more cells do not meet their conditions" in first_page(client)


def test_limits_are_worded_in_our_letter_and_fill_in_the_requesters_form(office, case, client):
    theirs = office.take_request("A", "B", reference="EST-2027-0001")
    [key] = keys(theirs, "B")
    own = {f"outcome_{key}": CONDITIONS, f"text_{key}": "At night.", f"max_height_m_{key}": "30"}
    form = {"seen": theirs.edition, "outcome": CONDITIONS, **TYPED, **own}
    send(client, reverse("requests:answer", args=[theirs.reference]), form)
    office.sweep()
    [sent] = office.sent("reply")
    words = " ".join(body(sent).split())
    assert "B: Agreed with conditions. The antenna is at most 30 m above ground. At night." in words
    for stated in ("40 dBW", "2.5°", "350° clockwise to 90°", "10-12, 170", "110 dB", "70 dB", "30 Jun 2028"):
        assert stated in words
    assert RegisteredCell.objects.get(country="EST", ref="A").limits == STORED

    # The same file, as the requester gets it. Release 1.0.0 reads only these keys, and shows the text.
    file, _pdf = sent.iter_attachments()
    content = json.loads(file.get_content())
    assert (content["format"], content["cells"][1]["text"]) == (
        "coordination-reply-1",
        "The antenna is at most 30 m above ground. At night.",
    )
    data = json.dumps(content | {"reference": case.reference}).encode()
    office.receive(letter(answering=case.rounds.get().letter, files={"reply.json": data}))
    confirm(client, Request.objects.get(pk=case.pk))
    assert [(c["text"], c["limits"]) for c in shown(case)["cells"]] == [
        ("", STORED),
        ("At night.", {"max_height_m": 30}),
    ]


def test_where_both_are_hosted_both_registers_have_the_limits(office, hosted_est, as_user):
    case = office.submit("A")
    form = {"seen": case.edition, "outcome": CONDITIONS, "max_eirp_dbw": "40"}
    estonia = as_user(make_user(hosted_est, Role.OFFICER))
    send(estonia, reverse("requests:answer", args=[case.reference]), form)
    assert [cell.limits for cell in RegisteredCell.objects.all()] == [{"max_eirp_dbw": 40}] * 2
    assert OVER in first_page(estonia)
    with pytest.raises(CommandError, match="gives its own replies"):
        reply(case, outcome="agreed")


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"outcome": "agreed", "max_eirp_dbw": "40"}, "Limits go with"),
        ({"max_eirp_dbw": "40"}, "Limits go with"),
        ({"outcome": CONDITIONS, "text": "So.", "max_eirp_dbw": "40 dBm"}, "This is in dBm."),
        ({"outcome": CONDITIONS}, "Give the conditions"),
    ],
)
def test_the_form_never_drops_a_limit_and_keeps_what_was_typed(case, client, typed, error):
    form = {"seen": case.edition, "received_on": "2027-01-11", **typed}
    page = client.post(reverse("requests:record_reply", args=[case.reference]), form).text
    assert error in page
    assert f'id="id_max_eirp_dbw" value="{typed.get("max_eirp_dbw", "")}"' in page
    assert not Reply.objects.exists()


def test_the_command_has_an_option_for_each_limit_and_answers_every_waiting_cell(office, case):
    reply(case, "--cell", "B", "--text", "No.", outcome="refused")
    office.go_to(5)
    reply(case, "--received", "2027-01-13", *(f"--{n.replace('_', '-')}={text}" for n, text in TYPED.items()))
    assert [(c["status"], c["limits"], c["decided_at"][:10]) for c in shown(case)["cells"]] == [
        (CONDITIONS, STORED, "2027-01-13"),
        ("refused", {}, "2027-01-11"),
    ]
    with pytest.raises(CommandError, match="No cell of LVA-2027-0001 is waiting"):
        reply(case, outcome="agreed")


@pytest.mark.parametrize(
    ("outcome", "options", "error"),
    [
        ("agreed", ["--cell", "A", "--cell", "Z"], "has no cell Z"),
        ("agreed", ["--max-eirp-dbw", "40"], "only an agreement with conditions"),
        ("refused", [], "give the conditions, the reason"),
        (CONDITIONS, ["--allowed-pcis", "x"], "--allowed-pcis: Give PCIs"),
        ("agreed", ["--received", "2027-01-12"], "in the future"),
        ("agreed", ["--received", "2027-01-10"], "before the cell was sent"),
        ("agreed", ["--received", "soon"], "--received: This is not a date"),
    ],
)
def test_a_bad_reply_on_the_command_line_stores_nothing(case, outcome, options, error):
    with pytest.raises(CommandError, match=error):
        reply(case, *options, outcome=outcome)
    assert not Reply.objects.exists()


def test_the_command_does_not_answer_a_request_to_us(office):
    with pytest.raises(CommandError, match="is a request to Latvia"):
        reply(office.take_request("EE-1"), outcome="agreed")


def test_after_the_mark_a_late_reply_undoes_nothing_and_a_timely_one_does(office, case):
    office.sweep(66)
    assert "came after the last day" in reply(case, "--text", "No.", outcome="refused")
    assert set(statuses(case).values()) == {"coordinated_by_silence"}
    reply(case, "--text", "No.", "--received", "2027-03-17", outcome="refused")
    assert set(statuses(case).values()) == {"refused"}


def test_an_officer_can_take_back_a_reply_from_the_command_line_with_its_limits(office, case, client):
    reply(case, "--cell", "A", "--max-eirp-dbw", "40")
    url = reverse("requests:retract", args=[case.reference, Reply.objects.get().pk])
    assert url in client.get(reverse("requests:cell", args=[case.reference, *keys(case, "A")])).text
    client.post(url, {"seen": Request.objects.get().edition, "reason": "The wrong request."})
    assert list(RegisteredCell.objects.values_list("standing", "limits")) == [("waiting", {})] * 2


def post(office, case, **sent):
    return program(office.officer).post(
        f"/api/v1/requests/{case.reference}/replies", sent, "application/json"
    )


def test_the_api_records_a_reply_with_every_limit(office, case, client):
    cells = post(office, case, outcome=CONDITIONS, cells=["A"], **STORED).json()["cells"]
    assert [(c["status"], c["limits"], c["conditions_met"]) for c in cells] == [
        (CONDITIONS, STORED, False),
        ("waiting", {}, None),
    ]
    assert Reply.objects.get().by == office.officer
    exported = client.get(reverse("register:export", args=["csv"])).content.decode("utf-8-sig")
    assert [row["conditions_met"] for row in csv.DictReader(io.StringIO(exported))] == ["no", ""]


@pytest.mark.parametrize(
    "wrong",
    [{"max_eirp": 40}, {"max_eirp_dbw": 400}, {"max_eirp_dbw": True}, {"cells": []}, {"cells": ["Z"]}],
)
def test_the_api_refuses_a_reply_that_it_does_not_understand(office, case, wrong):
    assert post(office, case, outcome=CONDITIONS, text="So.", **wrong).status_code == 422
    assert not Reply.objects.exists()
