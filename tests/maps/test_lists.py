"""What the maps of drafts and requests are given."""

import pytest
import shapely
from django.utils import timezone

from coordination.formats.exchange import Entry, Submission
from coordination.maps.cells import MapRow
from coordination.parties.models import Role
from coordination.requests.models import RequestedCell
from coordination.requests.outgoing.submission import submit_cells
from tests.drafts.lists import LOUD, QUIET, WRONG_PCI, draft_of
from tests.people import make_user
from tests.samples import cell


def shown(client, record, **filters):
    groups = client.get(f"{record.get_absolute_url()}map.json", filters).json()["groups"]
    return {MapRow(*row).ref: (group["legend"], MapRow(*row)) for group in groups for row in group["cells"]}


@pytest.fixture
def sent(officer, hosted_est):
    cells = Submission(entries=tuple(Entry(ref=each.ref, cell=each) for each in (LOUD, QUIET)))
    return submit_cells(
        officer.party, cells, name="cells.csv", reason="", by=officer, now=timezone.now()
    ).request


def test_a_drafts_map_has_the_cells_that_its_filters_choose(as_user, officer):
    draft, web = draft_of(officer.party, LOUD, QUIET, WRONG_PCI), as_user(officer)
    assert {ref: (legend, row.azimuth_deg) for ref, (legend, row) in shown(web, draft).items()} == {
        "LV-VALKA-1": ("In the request", 80),
        "LV-VALKA-2": ("No request needed", 200),
        "LV-VALKA-3": ("Blocks sending", 290),
    }
    assert list(shown(web, draft, fate="blocked")) == ["LV-VALKA-3"]


def test_each_cell_names_the_page_of_the_table_that_has_its_row(as_user, officer):
    draft, web = draft_of(officer.party, *(cell(ref=f"LV-{99 - n}") for n in range(52))), as_user(officer)
    rows = [row for _legend, row in shown(web, draft, sort="ref").values() if row.page == 2]
    assert [row.ref for row in rows] == ["LV-98", "LV-99"]
    second = web.get(draft.get_absolute_url(), {"sort": "ref", "page": 2}).text
    assert all(f'data-mark="{row.key}"' in second for row in rows)


def test_a_drafts_map_is_private_to_its_party(as_user, lva, hosted_est):
    url = f"{draft_of(lva, LOUD).get_absolute_url()}map.json"
    assert as_user(make_user(hosted_est, Role.VIEWER)).get(url).status_code == 404


def test_a_requests_map_gives_each_party_the_carried_cells_and_only_its_own_check(
    as_user, officer, hosted_est, sent
):
    ours, theirs = (shown(as_user(user), sent) for user in (officer, make_user(hosted_est, Role.VIEWER)))
    requested = sent.cells().get()
    assert list(ours) == list(theirs) == ["LV-VALKA-1"]
    (our_legend, our_row), (their_legend, their_row) = ours["LV-VALKA-1"], theirs["LV-VALKA-1"]
    assert (our_legend, our_row.assessment) == ("Waiting", requested.submitted_id)
    assert (their_legend, their_row.assessment) == ("Waiting, over a level", requested.review_id)


def test_a_cell_that_could_not_be_read_is_left_off_the_map(as_user, officer, sent):
    RequestedCell.objects.create(round=sent.rounds.get(), ref="UNREAD", action="ADD")
    assert list(shown(as_user(officer), sent)) == ["LV-VALKA-1"]


def test_the_ground_names_both_countries_and_their_towns_on_the_right_side(as_user, officer):
    ground = as_user(officer).get("/map/layers.json").json()
    assert ground["countries"] == {"LVA": "Latvia", "EST": "Estonia"}
    assert "GeoNames" in ground["attribution"]
    towns = {
        name: shapely.Point(longitude, latitude) for latitude, longitude, name, _people in ground["towns"]
    }
    areas = {
        each["properties"]["country"]: shapely.geometry.shape(each["geometry"])
        for each in ground["features"]
        if each["properties"]["kind"] == "country"
    }
    assert areas["LVA"].contains(towns["Valka"])
    assert areas["EST"].contains(towns["Valga"])
    assert areas["LVA"].distance(areas["EST"]) > 0
