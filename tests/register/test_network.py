from dataclasses import replace
from datetime import date

import pytest

from coordination.operators.models import Operator
from coordination.register import network
from coordination.register.models import Standing
from tests.drafts.lists import LOUD, NOW, QUIET, VALGA, draft_of, enter, fates, submit

OWN = replace(QUIET, operator="Sakari", frequency_mhz=3450, bandwidth_mhz=100)


def warnings(party, *cells):
    return [" ".join(map(str, each)) for each in network.warnings(party, cells, NOW.date())]


def license_(party, *ranges, **terms):
    operator = Operator.objects.create(party=party, name="SIA Sakari", other_names="SAKARI")
    for low, high in ranges:
        operator.rights.create(
            low_mhz=low, high_mhz=high, exclusive=False, **{"starts_on": date(2020, 1, 1)} | terms
        )


def test_a_cell_collides_with_a_registered_one_of_either_country_but_not_with_itself(lva):
    enter(lva, LOUD, Standing.AGREED)
    enter(lva, VALGA, Standing.AGREED)
    same, near = warnings(lva, LOUD, replace(QUIET, pci=VALGA.pci))
    assert same == ""
    assert near.startswith("PCI 170 collides with that of the registered EE-VALGA-1")


def test_a_cell_out_of_service_or_in_the_other_partys_register_collides_with_nothing(lva, est):
    enter(lva, LOUD, Standing.OUT_OF_SERVICE)
    enter(est, VALGA, Standing.NOT_REQUIRED)
    assert warnings(lva, replace(QUIET, pci=(*LOUD.pci, *VALGA.pci))) == [""]


@pytest.mark.parametrize(
    ("ranges", "terms", "lacking"),
    [
        ([], {}, None),  # nothing is recorded
        ([(3400, 3450), (3450, 3500)], {}, None),
        ([(3400, 3480)], {}, "3480–3500 MHz"),
        ([(3400, 3500)], {"ends_on": date(2027, 1, 10)}, "3400–3500 MHz"),
        ([(3400, 3500)], {"starts_on": date(2027, 6, 1)}, "3400–3500 MHz"),
    ],
)
def test_a_block_outside_its_operators_rights_earns_a_warning(lva, ranges, terms, lacking):
    license_(lva, *ranges, **terms)
    expected = f"SIA Sakari has no recorded right of use for {lacking} on 11 Jan 2027." if lacking else ""
    assert warnings(lva, replace(OWN, in_service=None)) == [expected]


def test_a_right_that_begins_before_the_cell_is_in_service_is_enough(lva):
    license_(lva, (3400, 3500), starts_on=date(2027, 6, 1))
    assert warnings(lva, replace(OWN, in_service=date(2027, 6, 1))) == [""]


def test_a_draft_shows_both_warnings_and_keeps_them_but_neither_moves_a_verdict(lva, as_user, officer):
    license_(lva, (3400, 3480))
    draft = draft_of(lva, replace(OWN, in_service=date(2027, 6, 1)), replace(QUIET, ref="TWIN"))
    page = as_user(officer).get(draft.get_absolute_url(), {"verdict": "unlicensed"})
    assert [detail.line.ref for detail in page.context["details"]] == [OWN.ref]
    assert "3480–3500 MHz on 1 Jun 2027" in page.text
    assert set(fates(draft).values()) == {"freed"}
    submit(draft)
    assert [each.facts["warning"].kind for each in draft.cautions] == [
        "collision.listed_same_mast",
        "collision.listed_same_mast",
        "licence.outside",
    ]


def test_a_submission_counts_a_warning_that_many_cells_have_and_names_the_first(lva):
    submit(draft := draft_of(lva, *(replace(QUIET, ref=f"C{n}") for n in range(30))))
    summary, *named = map(str, draft.cautions)
    assert (summary, len(named)) == ("Cells with a PCI that collides: 30. The first 20 follow.", 20)
