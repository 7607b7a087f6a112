from dataclasses import replace
from datetime import date

import pytest
from django.core.exceptions import ValidationError

from coordination.arrangement.assessment import Deviation
from coordination.arrangement.check import Context
from coordination.assessments.context import context_on, fingerprint
from coordination.radio.terrain import Terrain
from tests.radio.awkward import hills, write_hgt
from tests.workbench.making import border_moved

DAY = date(2027, 1, 11)
DEAL = Deviation(
    name="a", country="LVA", operator="x", low_mhz=3400, high_mhz=3500, border_dbuv_m=90, inner_dbuv_m=70
)


def test_whatever_can_move_a_result_changes_the_fingerprint(tmp_path):
    plain = Context()
    write_hgt(tmp_path, hills, 57, 26)
    contexts = [
        plain,
        replace(plain, treaty=replace(plain.treaty, levels=plain.treaty.levels[1:])),
        replace(plain, geography=plain.geography.with_border(border_moved(300))),
        replace(plain, terrain=Terrain(tmp_path)),
        replace(plain, deviations=(DEAL,)),
        replace(plain, deviations=(replace(DEAL, border_dbuv_m=91),)),
    ]
    assert len(set(map(fingerprint, contexts))) == len(contexts)


def test_the_order_of_arrangements_is_no_change():
    both = (DEAL, replace(DEAL, name="b"))
    assert fingerprint(Context(deviations=both)) == fingerprint(Context(deviations=both[::-1]))


def test_terrain_is_opened_once_and_again_when_a_tile_is_added(db, settings, tmp_path):
    settings.TERRAIN = str(tmp_path)
    write_hgt(tmp_path, hills, 57, 26)
    assert context_on(DAY).terrain is context_on(DAY).terrain
    write_hgt(tmp_path, hills, 57, 25)
    assert len(context_on(DAY).terrain.files) == 2


def test_missing_terrain_stops_checks_rather_than_changing_them(db, settings, tmp_path):
    settings.TERRAIN = str(tmp_path / "unmounted")
    with pytest.raises(ValidationError, match="unmounted does not exist"):
        context_on(DAY)
