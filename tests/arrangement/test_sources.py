import csv
import random
from dataclasses import replace

import pytest

from coordination.arrangement import sources
from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading
from coordination.arrangement.sources import Emission, Scene
from coordination.formats.reader import read_cells
from tests.readings import in_town, judged
from tests.samples import DATA, cell

BLOCK = Emission(frequency_mhz=3450, bandwidth_mhz=100)


def scene(emission=BLOCK, **more):
    return Scene(judged(*in_town(**more)), emission, Context())


def refs(scene, *cells):
    return [suspect.cell.ref for suspect in scene.rank(cells)]


def samples(name):
    return [entry.cell for entry in read_cells((DATA / name).read_bytes(), context=Context()).entries]


def test_the_prediction_at_a_cells_worst_point_is_the_samples_expected_field():
    expected = {
        row["ref"]: row for row in csv.DictReader((DATA / "towns.expected.csv").open(encoding="utf-8"))
    }
    for each in samples("towns.csv"):
        row = expected[each.ref]
        position = {"latitude": float(row["border_latitude"]), "longitude": float(row["border_longitude"])}
        at = Reading(**position, height_m=3, field_dbuv_m=0, bandwidth_mhz=each.bandwidth_mhz)
        predicted = Scene(judged(at), Emission(), Context()).examine(each).median_dbuv_m
        assert predicted == pytest.approx(float(row["border_dbuv_m"]), abs=0.3), each.ref


@pytest.mark.parametrize(("measured_mhz", "less_db"), [(200, 0), (20, 6.99), (5, 13.01), (None, 13.01)])
def test_a_receiver_takes_in_its_bandwidths_share_of_the_block(measured_mhz, less_db):
    whole, part = (scene(bandwidth_mhz=mhz).examine(cell()).median_dbuv_m for mhz in (100, measured_mhz))
    assert whole - part == pytest.approx(less_db, abs=0.005)


def test_only_the_shared_part_of_a_block_is_heard():
    edge = scene(Emission(frequency_mhz=3540, bandwidth_mhz=100), bandwidth_mhz=100).examine(cell())
    assert edge.shared_mhz == 10
    assert scene(bandwidth_mhz=100).examine(cell()).median_dbuv_m - edge.median_dbuv_m == pytest.approx(10)


def test_the_stronger_field_ranks_first():
    assert refs(scene(), cell(ref="away", azimuth_deg=260), cell(ref="facing")) == ["facing", "away"]


def test_shared_frequencies_outrank_a_stronger_field_and_an_adjoining_block_shares_none():
    adjoining = cell(ref="adjoining", frequency_mhz=3550, eirp_dbw=60)
    assert refs(scene(), adjoining, cell(ref="shared")) == ["shared", "adjoining"]


def test_a_decoded_pci_outranks_a_stronger_field_but_not_from_out_of_reach():
    named, far = cell(ref="named", pci=(7,), eirp_dbw=35), cell(ref="far", pci=(7,), latitude=56.5)
    assert refs(scene(replace(BLOCK, pci=(7,))), far, cell(ref="strong"), named) == ["named", "strong", "far"]


def test_a_strong_cell_on_another_block_outranks_a_shared_one_that_is_too_weak():
    near, far = scene().rank([cell(ref="far", latitude=56.5), cell(ref="near", frequency_mhz=3700)])
    assert (near.cell.ref, near.too_weak, far.too_weak) == ("near", False, True)


def test_readings_that_do_not_count_still_point_to_a_source():
    low = judged(*(replace(each, height_m=1.5) for each in in_town()))
    assert refs(Scene(low, BLOCK, Context()), cell(ref="A")) == ["A"]
    assert refs(Scene(judged(), BLOCK, Context()), cell()) == []


def test_a_reading_at_the_foot_of_a_mast_has_a_finite_prediction():
    first = in_town()[0]
    [suspect] = scene().rank([cell(latitude=first.latitude, longitude=first.longitude)])
    assert 80 < suspect.predicted_dbuv_m[1] < 160


@pytest.mark.parametrize("position", [(57.77536, 26.02639), (57.8755, 24.37122), (57.899167, 23.9)])
def test_the_shortlist_keeps_the_ten_that_a_full_calculation_ranks_first(position, monkeypatch):
    turn = random.Random(1)
    cells = [
        replace(each, ref=f"{each.ref}/{n}", azimuth_deg=turn.uniform(0, 360))
        for each in samples("scatter.csv")
        for n in range(6)
    ]
    assert len(cells) > 2 * sources.SHORTLIST
    at = Reading(latitude=position[0], longitude=position[1], height_m=3, field_dbuv_m=70)
    here = Scene(judged(at), Emission(), Context())
    quick = refs(here, *cells)[:10]
    monkeypatch.setattr(sources, "SHORTLIST", len(cells))
    assert quick == refs(here, *cells)[:10]
