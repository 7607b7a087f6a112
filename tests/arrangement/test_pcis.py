import random
from dataclasses import replace

import pytest

from coordination.arrangement.cell import Technology
from coordination.arrangement.pcis import collide, collisions, free_pcis
from coordination.arrangement.treaty import signed
from coordination.radio.geodesy import WGS84
from tests.samples import VALKA, cell

LATVIAN_LTE = [*range(168), *range(336, 420)]


def south(km, **changes):
    longitude, latitude, _ = WGS84.fwd(VALKA.longitude, VALKA.latitude, 180, km * 1000)
    return cell(**{"ref": "OTHER", "latitude": latitude, "longitude": longitude} | changes)


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (south(0), True),
        (south(9.99), True),
        (south(10.01), False),
        (south(1, pci=(7, 12)), True),
        (south(1, pci=(13,)), False),
        (south(1, pci=()), False),
        (south(1, technology=Technology.LTE), False),
        (south(1, frequency_mhz=3549), True),
        (south(1, frequency_mhz=3550), False),
    ],
)
def test_cells_collide_on_overlapping_blocks_with_one_technology_and_pci_within_10_km(other, expected):
    assert collide(VALKA, other) == expected
    assert set(collisions([VALKA, other])) == ({0, 1} if expected else set())


def test_a_warning_names_the_nearest_rival():
    found = collisions([VALKA, south(5)], [south(2, ref="OLD")])
    assert str(found[0].sentence) == "PCI 12 collides with that of the registered OLD, 2.0 km away."
    assert set(found) == {0, 1}


def test_the_first_of_three_sectors_keeps_its_pci_and_the_others_keep_the_remainder():
    assert free_pcis([cell(pci=(13,))] * 3, (), signed()) == {1: (1,), 2: (4,)}


def test_a_registered_cell_keeps_its_pci():
    assert free_pcis([VALKA], (), signed(), [south(1)]) == {0: (0,)}


def test_only_the_foreign_pci_of_several_is_replaced():
    assert free_pcis([cell(pci=(2, 200))], {0}, signed()) == {0: (2, 5)}


def test_the_pci_whose_nearest_reuse_is_farthest_is_chosen_and_none_that_collides():
    lte = cell(technology=Technology.LTE, pci=(201,))
    near = [south(5, technology=Technology.LTE, pci=(number,)) for number in LATVIAN_LTE]
    assert free_pcis([lte], {0}, signed(), near) == {0: None}
    for number, km in ((30, 20), (60, 40), (61, 80)):
        near[number] = south(km, technology=Technology.LTE, pci=(number,))
    assert free_pcis([lte], {0}, signed(), near) == {0: (60,)}


def test_in_a_crowded_list_every_collision_is_found_and_none_is_left():
    dice = random.Random(1)
    cells = [
        south(dice.uniform(0, 60), pci=(dice.choice([1, 2, 200]),), frequency_mhz=dice.choice([3450, 3600]))
        for _ in range(200)
    ]
    expected = {at for at, a in enumerate(cells) if any(a is not b and collide(a, b) for b in cells)}
    assert set(collisions(cells)) == expected
    new = free_pcis(cells, {at for at, each in enumerate(cells) if each.pci == (200,)}, signed())
    mended = [replace(each, pci=new.get(at, each.pci)) for at, each in enumerate(cells)]
    assert not any(a is not b and collide(a, b) for a in mended for b in mended)
    assert all(a.pci != (200,) and a.pci[0] % 3 == b.pci[0] % 3 for a, b in zip(mended, cells, strict=True))
