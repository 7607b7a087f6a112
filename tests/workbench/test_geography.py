import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from coordination.parties.models import LogEntry
from coordination.radio.geography import shipped
from coordination.treaty import borders
from coordination.treaty.borders import current_geography
from coordination.treaty.models import BorderChange
from coordination.workbench import todo
from tests.people import make_user
from tests.workbench.making import border_moved, stored_cell

PAGE = "/settings/geography/"


def upload(web, data):
    return web.post(PAGE, {"file": SimpleUploadedFile("state border.geojson", data)}, follow=True)


def decide(web, change, decision="confirm"):
    return web.post(f"{PAGE}{change.pk}/", {decision: ""}, follow=True)


def previewed(web, north_m=300):
    return upload(web, border_moved(north_m)).context["change"]


def test_a_border_is_used_only_once_it_is_confirmed(as_user, admin):
    web = as_user(admin)
    preview = upload(web, border_moved(300))
    assert preview.context["shift"].metres == pytest.approx(300, abs=6)
    assert current_geography() is shipped()
    decide(web, change := preview.context["change"])
    assert current_geography().digest == change.digest != shipped().digest
    assert any(
        "Adopted the border of state border" in str(e.text) for e in LogEntry.objects.filter(user=admin)
    )
    assert web.get(f"{PAGE}{change.pk}/file/").content == border_moved(300)


@pytest.mark.parametrize(
    "data", [b"not json", b"\0\0\0", b'{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}']
)
def test_a_bad_border_is_refused_and_not_kept(as_user, admin, data):
    assert upload(as_user(admin), data).context["form"].errors
    assert not BorderChange.objects.exists()


def test_earlier_borders_and_the_shipped_one_can_be_used_again(as_user, admin):
    web = as_user(admin)
    decide(web, first := previewed(web))
    decide(web, web.post(f"{PAGE}shipped/", follow=True).context["change"])
    assert current_geography() is shipped()
    assert "already in use" in web.post(f"{PAGE}shipped/", follow=True).text
    decide(web, web.post(f"{PAGE}{first.pk}/again/", follow=True).context["change"])
    assert current_geography().digest == first.digest
    assert [change.number for change in borders.adopted()] == [3, 2, 1]


def test_an_adopted_border_is_neither_adopted_twice_nor_discarded(as_user, admin):
    web = as_user(admin)
    decide(web, change := previewed(web))
    for decision in ("confirm", "discard"):
        assert "already been decided" in decide(web, change, decision).text
    assert borders.adopted().get().number == 1


def test_a_stored_result_is_drawn_on_the_border_that_it_used(as_user, admin, lva):
    web = as_user(admin)
    url = stored_cell(lva).get_absolute_url()
    before = web.get("/map/layers.json")
    decide(web, previewed(web))
    assert web.get("/map/layers.json", headers={"If-None-Match": before["ETag"]}).status_code == 200
    assert web.get(url + "layers.json", headers={"If-None-Match": before["ETag"]}).status_code == 304
    page = web.get(url).text
    assert "by 9.2 dB" in page
    assert ": the border or the coast." in page
    assert "Drawn " not in page


def test_with_both_parties_hosted_a_border_needs_an_admin_of_each(as_user, admin, hosted_est):
    ours, theirs = as_user(admin), as_user(make_user(hosted_est, "admin"))
    change = previewed(ours)
    assert decide(theirs, change).status_code == 404  # a preview is private
    decide(ours, change)
    assert "waiting for the other Party" in decide(ours, change).text
    assert current_geography() is shipped()
    (task,) = todo.tasks(hosted_est, timezone.now())
    assert not todo.tasks(admin.party, timezone.now())
    their_officer = as_user(make_user(hosted_est, "officer"))
    assert "Accept" not in their_officer.get(task.url).text
    assert decide(their_officer, change).status_code == 403
    decide(theirs, change)
    assert current_geography().digest == change.digest
    assert any(str(e.text).startswith("Estonia adopted") for e in LogEntry.objects.filter(party=admin.party))


def test_one_proposal_waits_at_a_time_and_can_be_declined(admin, hosted_est):
    now, their_admin = timezone.now(), make_user(hosted_est, "admin")
    ours = borders.preview(admin.party, "a.geojson", border_moved(300), now)
    theirs = borders.preview(hosted_est, "b.geojson", border_moved(-300), now)
    borders.confirm(ours, by=admin, now=now)
    with pytest.raises(ValidationError, match="Another border is waiting"):
        borders.confirm(theirs, by=their_admin, now=now)
    borders.discard(ours, by=their_admin, now=now)
    assert not borders.waiting().exists()
    assert current_geography() is shipped()


def test_the_page_is_for_admins(web):
    assert web.get(PAGE).status_code == 403


def test_an_admin_sees_what_the_terrain_leaves_out(as_user, admin, terrain):
    response = as_user(admin).get(PAGE)
    assert "N57E025" in response.text
    assert 0.3 < response.context["coverage"].border < 0.6
    gaps = [point for gap in response.context["gaps"]["features"] for point in gap["geometry"]["coordinates"]]
    assert gaps
    assert not any(26.01 < longitude < 26.99 for longitude, _ in gaps)


def test_an_admin_is_told_of_a_damaged_tile(as_user, admin, terrain):
    (terrain / "N58E025.hgt").write_bytes(b"cut")
    assert "N58E025.hgt" in as_user(admin).get(PAGE).context["fault"]
