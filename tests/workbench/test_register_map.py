from django.utils import timezone

from coordination.register.models import Standing
from coordination.register.standing import Change, record
from coordination.workbench.register_map import SYMBOLS, UNMET
from tests.workbench.making import KOLKA, stored_cell


def register(party, standing, **changes):
    now = timezone.now()
    record(party, [Change(assessment=stored_cell(party, **changes), standing=standing, at=now)], now)


def shown(web, **filters):
    groups = web.get("/map/cells.json", filters).json()["groups"]
    return {group["legend"]: [row[4] for row in group["cells"]] for group in groups}


def test_every_standing_has_a_shape_of_its_own():
    assert SYMBOLS.keys() == {*Standing, UNMET}
    assert len({symbol.shape for symbol in SYMBOLS.values()}) == len(SYMBOLS)


def test_the_map_shows_the_partys_own_register_by_standing(web, lva, hosted_est):
    register(lva, Standing.AGREED)
    register(lva, Standing.WAITING, **KOLKA)
    register(lva, Standing.WAITING, ref="EE-1", country="EST", longitude=26.0473)
    register(hosted_est, Standing.NOT_REQUIRED, ref="EE-PRIVATE", country="EST", longitude=26.0473)
    assert shown(web) == {"Agreed": ["LV-VALKA-1"], "Waiting": ["EE-1", "LV-KOLKA-1"]}
    assert shown(web, standing="waiting", country="LVA") == {"Waiting": ["LV-KOLKA-1"]}
    assert "1 cell." in web.get("/map/", {"q": "kolka"}).text


def test_the_number_of_queries_does_not_grow_with_the_cells(web, lva, django_assert_max_num_queries):
    for number in range(12):
        register(lva, Standing.AGREED, ref=f"LV-{number}")
    with django_assert_max_num_queries(6):
        assert len(shown(web)["Agreed"]) == 12
