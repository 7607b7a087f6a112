import csv
from dataclasses import replace

import pytest

from coordination.arrangement import check
from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context, assess, assess_many, rejudge
from coordination.arrangement.storage import dump, load
from coordination.arrangement.treaty import LineTerms, signed
from coordination.formats.antennas.msi import read_pattern
from coordination.formats.reader import read_cells
from coordination.radio.pattern import Pattern
from tests.arrangement.test_verdicts import AGREED
from tests.samples import DATA, cell, shared

KOLKA = cell(latitude=57.745, longitude=22.585, azimuth_deg=340)


def assert_as_expected(table):
    def patterns(name):
        return read_pattern((table.parent / name).read_bytes(), name)

    entries = read_cells(table.read_bytes(), context=Context(), patterns=patterns).entries
    rows = csv.DictReader(table.with_suffix(".expected.csv").read_text().splitlines())
    for entry, row in zip(entries, rows, strict=True):
        result = assess(entry.cell, Context())
        assert (entry.ref, result.coordination.outcome, result.pci.outcome) == tuple(row.values())[:3]
        for line in ("border", "inner"):
            field = getattr(result, line).worst.field_dbuv_m
            assert field == pytest.approx(float(row[f"{line}_dbuv_m"]), abs=0.05), (entry.ref, line)


@pytest.mark.parametrize("name", ["towns.csv", "scatter.csv"])
def test_the_samples_have_their_expected_verdicts_and_fields(name):
    assert_as_expected(DATA / name)


def test_cells_with_vendors_patterns_have_their_expected_verdicts_and_fields():
    assert_as_expected(shared("samples/patterns.csv"))


def test_a_result_names_its_item_margin_place_and_readings_and_survives_storage():
    result = assess(cell(), Context())
    assert str(result.coordination.sentence) == "Exceeds item 2.3 at the border by 9.2 dB"
    assert (result.border.limit_dbuv_m, result.inner.limit_dbuv_m) == pytest.approx((92.01, 74.01), abs=0.001)
    worst = result.border.worst
    assert (worst.latitude, worst.longitude) == pytest.approx((57.77667, 26.02578), abs=1e-4)
    assert result.border.worst_on_land is None
    assert result.interpretations == ("open_ground", "aas_envelope", "beamwidth_pattern")
    assert load(Assessment, dump(result)) == result


def test_a_worst_point_at_sea_comes_with_the_worst_on_land():
    result = assess(KOLKA, Context())
    assert result.border.worst.at_sea
    assert result.border.worst_on_land.rx_area == "rural"
    assert "sea_border" in result.interpretations

    land_only = assess(
        KOLKA, Context(treaty=replace(signed(), lines=LineTerms(inner_km=6, sea_border=False)))
    )
    assert not land_only.border.worst.at_sea
    assert land_only.border.worst.field_dbuv_m == pytest.approx(result.border.worst_on_land.field_dbuv_m)
    assert land_only.inner.worst.longitude > 24


def test_an_operators_arrangement_replaces_item_2_3_alone_until_it_lapses():
    plain, agreed = assess(cell(), Context()), assess(cell(), Context(deviations=(AGREED,)))
    assert agreed.coordination.outcome == "not_required"
    assert "Valka-Valga" in str(agreed.coordination.sentence)
    assert agreed.border.limit_dbuv_m == pytest.approx(103.01, abs=0.001)
    assert (agreed.deviation, agreed.without_deviation, agreed.pci) == (AGREED, plain.coordination, plain.pci)
    assert rejudge(cell(), agreed, Context()) == plain


def test_judging_again_gives_what_a_full_check_would():
    changed, revised = cell(pci=(200,), scs_khz=15), Context(treaty=replace(signed(), version=2))
    assert rejudge(changed, assess(cell(), Context()), revised) == assess(changed, revised)


@pytest.mark.parametrize(
    ("stated", "warning"),
    [
        ({"effective_height_m": None}, "No effective height"),
        ({"scs_khz": 15}, "misses Annex 2: the sub-carrier spacing is 15 kHz, not 30 kHz"),
        ({"technology": Technology.LTE}, "only an NR cell"),
        (
            {"pattern": Pattern(name="", horizontal=((0, 0),), vertical=((0, 0),), frequency_mhz=1800)},
            "1800 MHz",
        ),
    ],
)
def test_a_doubtful_input_earns_one_warning(stated, warning):
    (given,) = map(str, assess(cell(**{"effective_height_m": 50} | stated), Context()).warnings)
    assert warning in given


def test_many_cells_keep_their_order_on_a_pool(monkeypatch):
    monkeypatch.setattr(check, "_CELLS_WORTH_A_POOL", 5)
    monkeypatch.setattr(check, "_CHUNK", 2)
    cells = [cell(azimuth_deg=azimuth) for azimuth in range(0, 360, 25)]
    assert list(assess_many(iter(cells), Context(), processes=2)) == [assess(one, Context()) for one in cells]
