import io
import json
import re
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from coordination.api import tokens
from coordination.arrangement.cell import Technology
from coordination.arrangement.check import assess
from coordination.arrangement.effects import Network
from coordination.assessments.context import context_on
from coordination.formats.exchange import Entry, Stated, Submission
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell, Standing
from coordination.requests.incoming import completing
from coordination.requests.models import RememberedReview, Request
from coordination.requests.outgoing import submission
from coordination.requests.review import background
from coordination.requests.review.reviews import Reviews
from tests.drafts.lists import checked, enter
from tests.drafts.test_background import database_url
from tests.installation import Installation
from tests.people import make_user
from tests.processes import wait_for
from tests.radio.awkward import hills, write_hgt
from tests.requests.office import body, estonian, keys, letter, notice, on_day, shown, statuses
from tests.samples import DATA, cell
from tests.services import Redis

QUIET = estonian("QUIET", eirp_dbw=20, azimuth_deg=70, pci=(171,))


def asked(office, *cells, data=None):
    message = office.receive(letter("Cells", files={"t12.txt": data or notice(*cells)}))
    return Request.objects.get(filings__message=message)


def printed(case, *options):
    out = io.StringIO()
    call_command("review", case.reference, *options, stdout=out)
    return out.getvalue()


def reviewed(case):
    return {each["ref"]: each for each in json.loads(printed(case, "--json"))["cells"]}


def filled_in(client, url):
    """The answer's form, as a browser would post it."""
    form = {each.name: each.value() for each in client.get(url).context["form"] if each.value() is not None}
    for name in [name for name in form if name.startswith("limits")]:
        form |= {name.replace("limits", limit): text for limit, text in form.pop(name).items()}
    return form


def accept(client, case, query):
    url = f"{case.get_absolute_url()}answer/?{query}"
    form = filled_in(client, url)
    digest = re.search(r'name="previewed" value="(\w+)"', client.post(url, form).text)[1]
    assert client.post(url, form | {"send": "", "previewed": digest}).status_code == 302


@pytest.fixture
def client(office, as_user):
    return as_user(office.officer)


def test_the_worst_cell_comes_first_with_our_cells_that_it_affects(office):
    office.submit(cell(ref="OURS", pci=(12,)), cell(ref="APART", frequency_mhz=3700))

    found = reviewed(asked(office, QUIET, estonian("SOFT", eirp_dbw=38), estonian("LOUD", pci=(12,))))

    assert list(found) == ["LOUD", "SOFT", "QUIET"]
    assert [(own["ref"], own["pci_collision"]) for own in found["LOUD"]["affected"]] == [("OURS", True)]
    assert found["LOUD"]["affected"][0]["share"] > found["SOFT"]["affected"][0]["share"] > 0
    assert (found["LOUD"]["towns"], found["QUIET"]["towns"]) == (["Valka"], [])


def test_the_map_has_the_requested_cells_and_only_those_of_ours_that_they_affect(office, client):
    office.submit(cell(ref="OURS"), cell(ref="APART", frequency_mhz=3700))
    page = client.get(reverse("requests:review", args=[asked(office, QUIET, estonian("LOUD")).reference]))
    groups = {each["legend"]: each["cells"] for each in page.context["features"]["groups"]}
    assert {legend: [row.ref for row in rows] for legend, rows in groups.items()} == {
        "Our cell that is affected": ["OURS"],
        "Waiting, within the levels": ["QUIET"],
        "Waiting, over a level": ["LOUD"],
    }
    assert f'data-mark="{groups["Waiting, over a level"][0].key}"' in page.text


def test_each_kind_of_cell_gets_its_suggestion(office):
    cells = [QUIET, estonian("LOUD"), estonian("LTE", technology=Technology.LTE, synchronised=False)]
    cells += [estonian("PCI", eirp_dbw=30, pci=(12,)), estonian("NO-PCI", eirp_dbw=30, pci=())]
    case = asked(office, *cells, estonian("EDGE", frequency_mhz=3790))

    found = {ref: each["suggestion"] for ref, each in reviewed(case).items()}

    limits = {"max_eirp_dbw", "allowed_pcis"}
    assert {ref: (each["outcome"], *(limits & each.keys())) for ref, each in found.items()} == {
        "QUIET": ("agreed",),
        "LOUD": ("agreed_with_conditions", "max_eirp_dbw"),
        "PCI": ("agreed_with_conditions", "allowed_pcis"),
        "NO-PCI": ("agreed_with_conditions", "allowed_pcis"),
        "LTE": ("question",),
        "EDGE": ("question",),
    }
    assert "gives away future use" in found["LOUD"]["text"]
    assert set(statuses(case).values()) == {"waiting"}
    assert "Suggested: Agreed with conditions" in printed(case)


def test_a_notice_without_technology_gets_a_question_until_it_is_completed(office):
    case = asked(office, data=(DATA / "foreign-notice.txt").read_bytes())
    assert all("leaves out" in each["suggestion"]["text"] for each in reviewed(case).values())
    first = case.cells().first()

    completing.complete(case, {first.pk: first.cell}, **office.acting)
    assert "leaves out" in reviewed(case)[first.ref]["suggestion"]["text"]

    completing.complete(case, {first.pk: QUIET}, **office.acting)

    assert reviewed(case)[first.ref]["suggestion"]["outcome"] == "agreed"


@pytest.mark.parametrize(("each", "stated"), [(QUIET, 99), (estonian("LOUD"), 140)])
def test_the_levels_go_with_a_suggestion_that_the_requesters_own_figure_would_miss(office, each, stated):
    case = asked(office, Entry(ref=each.ref, cell=each, stated=Stated(border_dbuv_m=stated)))

    found = reviewed(case)[each.ref]["suggestion"]

    assert f"own figure, {stated}.0" in found["text"]
    assert "item 2.3" in found["reply_text"]
    # 79 and 61, raised by 10 log(100 / 5)
    limits = found["outcome"], found["max_border_dbuv_m"], found["max_inner_dbuv_m"]
    assert limits == ("agreed_with_conditions", 92.01, 74.01)
    assert ("max_eirp_dbw" in found) == (each.ref == "LOUD")


def test_the_page_names_each_cell_that_it_would_agree_in_spite_of_remarks(office, client):
    case = asked(office, QUIET, Entry(ref="SAYS", cell=replace(QUIET, ref="SAYS"), remarks=("Trial only",)))

    page = client.get(reverse("requests:review", args=[case.reference]))

    assert [each.ref for each in page.context["to_read"]] == ["SAYS"]
    assert "Read the reason before" in page.text
    assert "Trial only" in client.get(page.wsgi_request.path, {"cell": keys(case, "SAYS")[0]}).text


def test_the_page_says_when_the_register_knows_none_of_our_cells(office, client):
    url = reverse("requests:review", args=[asked(office, QUIET).reference])
    assert "cannot tell whom" in client.get(url).text

    office.submit("OURS")

    assert "cannot tell whom" not in client.get(url).text


@pytest.mark.parametrize("before", [Standing.NOT_REQUIRED, Standing.AGREED])
def test_a_cell_of_ours_is_also_weighed_as_it_was_until_its_change_is_cleared(office, client, before):
    case = asked(office, estonian("LOUD", pci=(12,)))
    enter(office.party, cell(ref="OURS"), before)
    as_it_was = reviewed(case)["LOUD"]["affected"]
    moved = checked(office.party, cell(ref="OURS", frequency_mhz=3700))

    for standing in (Standing.WAITING, Standing.REFUSED):
        enter(office.party, moved, standing, "LVA-2027-0002")
        assert reviewed(case)["LOUD"]["affected"] == as_it_was != []
    assert "before its change" in client.get(f"{case.get_absolute_url()}review/").text

    enter(office.party, moved, Standing.AGREED, "LVA-2027-0002")
    assert reviewed(case)["LOUD"]["affected"] == []


def test_a_cell_of_ours_that_is_affected_in_both_forms_is_listed_once_with_its_worst(office):
    case = asked(office, estonian("LOUD", pci=(12,)))
    enter(office.party, cell(ref="OURS", pci=(12,)), Standing.AGREED)
    (strong,) = reviewed(case)["LOUD"]["affected"]

    enter(office.party, cell(ref="OURS", pci=(13,), eirp_dbw=35), Standing.WAITING, "LVA-2027-0002")

    (both,) = reviewed(case)["LOUD"]["affected"]
    assert (both["share"] > strong["share"], both["pci_collision"]) == (True, True)


def test_a_cell_that_was_out_of_service_is_not_weighed_as_it_once_was(office):
    for standing in (Standing.AGREED, Standing.OUT_OF_SERVICE):
        enter(office.party, cell(ref="OURS"), standing)
    enter(office.party, cell(ref="OURS", frequency_mhz=3700), Standing.WAITING, "LVA-2027-0002")

    assert reviewed(asked(office, estonian("LOUD")))["LOUD"]["affected"] == []


def test_terrain_renews_a_review_and_the_suggested_power_is_the_highest_within_the_levels_on_it(
    office, settings, tmp_path
):
    enter(office.party, cell(ref="OURS"), Standing.AGREED)
    case = asked(office, loud := estonian("LOUD"))
    level = reviewed(case)["LOUD"]
    for longitude in (25, 26):
        write_hgt(tmp_path, hills, 57, longitude)
    settings.TERRAIN = str(tmp_path)

    hilly = reviewed(case)["LOUD"]

    assert hilly["reach_km2"] != level["reach_km2"]
    assert [own["ref"] for own in hilly["affected"]] == ["OURS"]
    highest, context = hilly["suggestion"]["max_eirp_dbw"], context_on(timezone.localdate())
    verdicts = (assess(replace(loud, eirp_dbw=highest + db), context).coordination for db in (0, 0.5))
    assert [each.outcome for each in verdicts] == ["not_required", "required"]


def test_a_value_that_only_the_sheet_lacks_is_no_reason_to_read_the_remarks(office):
    case = asked(office, QUIET)

    assert {each.kind for each in case.cells().get().remarks} == {"cell_value.missing_for_sheet"}
    assert "remarks" not in reviewed(case)["QUIET"]["suggestion"]["text"]


def test_no_service_area_is_drawn_for_a_cell_of_ours_that_is_too_far_away(office, monkeypatch):
    for own in (cell(ref="NEAR"), cell(ref="CESIS", latitude=57.31, longitude=25.27)):
        enter(office.party, own, Standing.NOT_REQUIRED)
    drawn, draw = [], Network._draw
    monkeypatch.setattr(Network, "_draw", lambda network, own: drawn.append(own.ref) or draw(network, own))

    reviewed(asked(office, estonian("LOUD")))

    assert drawn == ["NEAR"]


def test_a_review_follows_the_register(office):
    case = asked(office, estonian("LOUD"))
    assert reviewed(case)["LOUD"]["affected"] == []

    office.submit("OURS")
    assert len(reviewed(case)["LOUD"]["affected"]) == 1

    RegisteredCell.objects.filter(ref="OURS").update(standing=Standing.OUT_OF_SERVICE)
    assert reviewed(case)["LOUD"]["affected"] == []


def test_accepting_all_answers_with_the_suggested_limits_and_tells_nothing_of_our_network(office, client):
    office.submit("OURS")
    case = asked(office, QUIET, estonian("LOUD"))
    highest = reviewed(case)["LOUD"]["suggestion"]["max_eirp_dbw"]

    accept(client, case, "accept=all")
    office.sweep()

    assert {c["ref"]: (c["status"], c["limits"]) for c in shown(case)["cells"]} == {
        "QUIET": ("agreed", {}),
        "LOUD": ("agreed_with_conditions", {"max_eirp_dbw": highest}),
    }
    assert not re.search("OURS|affected", body(office.sent("reply")[0]))


def test_accepting_one_cell_or_another_remedy_leaves_the_rest_waiting(office, client):
    case = asked(office, QUIET, estonian("LOUD"), estonian("OTHER"))
    quiet, loud = keys(case, "QUIET", "LOUD")
    alternative = reviewed(case)["LOUD"]["suggestion"]["alternatives"][0]

    accept(client, case, f"accept={quiet}&accept={loud}.1&accept=x&accept=0.9")
    office.sweep()

    assert statuses(case) == {"QUIET": "agreed", "LOUD": "agreed_with_conditions", "OTHER": "waiting"}
    assert case.cells().get(ref="LOUD").limits == alternative


@pytest.mark.parametrize("server_up", [True, False])
def test_accepting_all_does_not_overturn_an_answer_that_was_given(office, client, server_up):
    case = asked(office, QUIET, estonian("LOUD"))
    office.server_up = server_up
    office.answer(case, QUIET="refused")
    office.sweep()

    form = filled_in(client, f"{case.get_absolute_url()}answer/?accept=all")

    assert [form[f"outcome_{key}"] for key in keys(case, "QUIET", "LOUD")] == ["", "agreed_with_conditions"]


def test_a_refusal_of_all_is_not_silently_overruled_by_the_suggestions_in_the_rows(office, client):
    case = asked(office, QUIET, estonian("LOUD"))
    url = f"{case.get_absolute_url()}answer/?accept=all"

    page = client.post(url, filled_in(client, url) | {"outcome": "refused", "text": "Our operators object."})

    assert (page.context["preview"], "would apply to no cell" in page.text) == (None, True)


def test_looking_at_a_short_review_writes_nothing(office, client):
    case = asked(office, estonian("LOUD"))

    with CaptureQueriesContext(connection) as queries:
        assert "Accept the suggestion" in client.get(f"{case.get_absolute_url()}review/").text

    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_a_long_review_is_worked_out_in_parts_and_the_api_then_gives_what_the_command_does(
    office, client, monkeypatch
):
    monkeypatch.setattr(background, "WHILE_A_PAGE_WAITS", 0)
    monkeypatch.setattr(background, "PART_CELLS", 1)
    office.submit("OURS")
    case = asked(office, QUIET, estonian("LOUD", synchronised=False))
    headers = {"Authorization": f"Bearer {tokens.issue(office.officer, 'script', timezone.now())}"}
    url = f"/api/v1/requests/{case}/review"

    assert "Working out" in client.get(f"{case.get_absolute_url()}review/").text
    assert background.work(case.pk, timezone.now())
    waiting = client.get(url, headers=headers)
    assert (waiting.status_code, waiting.json()) == (202, {"done": 1, "total": 2, "failed": False})
    assert not background.work(case.pk, timezone.now())

    assert client.get(url, headers=headers).json() == json.loads(printed(case, "--json"))


@pytest.mark.servers
@pytest.mark.django_db(transaction=True)
def test_a_celery_worker_works_out_a_review_part_after_part(office, tmp_path):
    case = asked(office, *(replace(QUIET, ref=f"Q{n}") for n in range(background.PART_CELLS + 1)))
    with (
        Redis(tmp_path) as redis,
        Installation(
            tmp_path, REDIS_URL=redis.url, DATABASE_URL=database_url(), SECRET_KEY="x" * 50
        ) as server,
    ):
        worker = server.celery("worker", "--concurrency=1")
        call = ("call", background.review_part.name, f"--args=[{case.pk}]")
        server.run("-A", "coordination.site", *call, module="celery")

        wait_for(lambda: RememberedReview.objects.count() == case.cells().count(), lambda: worker.output)


def test_a_part_that_failed_is_shown_and_tried_again_after_its_lease(office, client, monkeypatch):
    monkeypatch.setattr(background, "WHILE_A_PAGE_WAITS", 0)
    case = asked(office, QUIET)
    with monkeypatch.context() as broken:
        broken.setattr(Reviews, "remember", lambda *_: 1 / 0)
        background.work(case.pk, on_day(0))
    assert "The calculation failed" in client.get(f"{case.get_absolute_url()}review/").text

    background.work(case.pk, on_day(0, "10:03"))

    assert client.get(f"{case.get_absolute_url()}review/progress/").json() == {
        "done": 1,
        "total": 1,
        "failed": False,
    }


def test_only_the_recipient_sees_a_review_and_only_its_own_register(office, hosted_est, as_user):
    requester = make_user(hosted_est, Role.OFFICER)
    listed = Submission(entries=(Entry(ref="LOUD", cell=estonian("LOUD")),))
    case = submission.submit_cells(hosted_est, listed, name="a.csv", by=requester, now=on_day(0)).request
    headers = {"Authorization": f"Bearer {tokens.issue(requester, 'script', timezone.now())}"}

    for page in ("review/", "nearby/", "review/progress/", "review/operators/"):
        assert as_user(office.officer).get(case.get_absolute_url() + page).status_code == 200
        assert as_user(requester).get(case.get_absolute_url() + page).status_code == 404
    assert as_user(requester).get(f"/api/v1/requests/{case}/review", headers=headers).status_code == 422


def test_a_request_of_ours_has_no_review(case):
    with pytest.raises(CommandError, match="Only a request to us"):
        printed(case)
