import math
from dataclasses import replace

import pytest

from coordination.arrangement import verdicts
from coordination.arrangement.assessment import Deviation
from coordination.arrangement.cell import Technology
from coordination.arrangement.treaty import signed
from tests.samples import cell

TREATY = signed()
LOUD = {"border": 150, "inner": 0}
AGREED = Deviation(
    name="Valka-Valga",
    country="LVA",
    operator="example  MOBILE lv ",
    low_mhz=3400,
    high_mhz=3500,
    border_dbuv_m=90,
    inner_dbuv_m=70,
)


@pytest.mark.parametrize("bandwidth_mhz", [1.4, 5, 100])
@pytest.mark.parametrize(
    ("judge", "country", "synchronised", "line", "level", "item", "outcomes"),
    [
        (verdicts.coordination, "LVA", False, "border", 32, "2.1", ("not_required", "required")),
        (verdicts.coordination, "LVA", True, "border", 79, "2.3", ("not_required", "required")),
        (verdicts.coordination, "EST", True, "border", 79, "2.3", ("not_required", "required")),
        (verdicts.coordination, "LVA", True, "inner", 61, "2.3", ("not_required", "required")),
        (verdicts.coordination, "EST", True, "inner", 61, "2.3", ("not_required", "required")),
        (verdicts.pci, "LVA", False, "border", 21, "2.2", ("any", "preferential_ok")),
        (verdicts.pci, "LVA", True, "border", 61, "2.4", ("any", "preferential_ok")),
        (verdicts.pci, "EST", True, "border", 61, "2.4", ("any", "violation")),
    ],
)
def test_a_field_equal_to_its_limit_passes_and_the_least_more_does_not(
    judge, country, synchronised, line, level, item, outcomes, bandwidth_mhz
):
    judged = cell(country=country, synchronised=synchronised, bandwidth_mhz=bandwidth_mhz)
    limit = level + 10 * math.log10(bandwidth_mhz / 5)
    for excess, outcome in zip((0, 1e-9), outcomes, strict=True):
        verdict = judge(judged, {"border": 0, "inner": 0, line: limit + excess}, TREATY)
        assert (verdict.outcome, verdict.item, verdict.line) == (outcome, item, line)
        assert verdict.margin_db == pytest.approx(-excess, abs=1e-12)


def test_an_unsynchronised_estonian_cell_has_no_level_however_weak():
    judged, quiet = cell(country="EST", synchronised=False), {"border": -50, "inner": -50}
    assert verdicts.coordination(judged, quiet, TREATY).outcome == "no_allowance"
    assert verdicts.pci(judged, quiet, TREATY).outcome == "not_applicable"
    assert verdicts.limits(judged, TREATY) == {}


@pytest.mark.parametrize(
    ("technology", "country", "sets"),
    [(Technology.NR, "LVA", "ABE"), (Technology.NR, "EST", "CDF"), (Technology.LTE, "LVA", "ABE")],
)
def test_every_pci_belongs_to_its_set_of_annex_1(technology, country, sets):
    for pci in range(1008 if technology == Technology.NR else 504):
        verdict = verdicts.pci(cell(technology=technology, country=country, pci=(pci,)), LOUD, TREATY)
        assert verdict.outcome == ("preferential_ok" if "ABCDEF"[pci % 504 // 84] in sets else "violation")


def test_one_foreign_pci_among_several_is_a_violation_and_is_named():
    verdict = verdicts.pci(cell(pci=(12, 200, 13)), LOUD, TREATY)
    assert verdict.outcome == "violation"
    assert str(verdict.sentence).endswith("and PCI 200 is not preferential to Latvia")


def test_a_cell_without_pcis_is_unknown_and_another_technology_has_none():
    assert verdicts.pci(cell(pci=()), LOUD, TREATY).outcome == "unknown"
    assert verdicts.pci(cell(technology=Technology.OTHER), LOUD, TREATY).outcome == "not_applicable"


@pytest.mark.parametrize(
    ("stated", "synchronised"),
    [
        ({}, True),
        ({"frame_pattern": "dddsu DDDSU", "special_slot": "10:02:02", "scs_khz": 30}, True),
        ({"sync_accuracy_us": 1.5}, True),
        ({"sync_accuracy_us": 0.1}, True),
        ({"sync_accuracy_us": 1.51}, False),
        ({"frame_pattern": "DDDSUDDSUU"}, False),
        ({"frame_pattern": "DDDSUD"}, False),
        ({"special_slot": "6:4:4"}, False),
        ({"scs_khz": 15}, False),
        ({"synchronised": False}, False),
        ({"technology": Technology.LTE}, False),
    ],
)
def test_only_declared_nr_within_annex_2_is_synchronised(stated, synchronised):
    assert verdicts.is_synchronised(cell(**stated), TREATY) is synchronised


@pytest.mark.parametrize(
    ("stated", "covered"),
    [
        ({}, True),
        ({"operator": "Another"}, False),
        ({"country": "EST"}, False),
        ({"frequency_mhz": 3450.1}, False),
        ({"synchronised": False}, False),
    ],
)
def test_an_operators_arrangement_covers_its_synchronised_cells_within_its_range(stated, covered):
    found = verdicts.deviation_for(cell(**stated), TREATY, [AGREED, replace(AGREED, name="Older")])
    assert found == (AGREED if covered else None)


def test_a_slight_excess_is_not_written_as_zero():
    verdict = verdicts.coordination(cell(bandwidth_mhz=5), {"border": 0, "inner": 61.01}, TREATY)
    assert str(verdict.sentence) == "Exceeds item 2.3 at 6 km inside Estonia by less than 0.1 dB"
