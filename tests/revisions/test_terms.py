import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.arrangement.check import Context, assess
from coordination.arrangement.treaty import ranges_text, signed
from coordination.revisions import terms
from coordination.revisions.terms_form import RangesField, TermsForm
from tests.operators.agreements import typed_terms
from tests.samples import cell


def form(**changes):
    return TermsForm(typed_terms(**changes), base=signed())


def treaty(**changes):
    typed = form(**changes)
    assert typed.is_valid(), typed.errors
    return typed.treaty()


def test_untouched_form_gives_the_signed_terms():
    assert treaty() == signed()
    assert terms.faults(signed()) == []


def test_differences_list_each_change_and_nothing_else():
    revised = treaty(
        levels_synchronised_border_EST=76.5, sea_border="", set_F="LVA", late_reminder_extends="on"
    )
    assert [(each.item, each.before, each.after) for each in terms.differences(signed(), revised)] == [
        ("2.3", "79 dB(µV/m)", "76.5 dB(µV/m)"),
        ("Annex 1", "Estonia", "Latvia"),
        ("Lines", "Counts", "Does not count"),
        ("3.2", "Does not move the last day", "Still leaves 20 days for a reply"),
    ]


def test_revision_can_give_estonia_a_level_for_unsynchronised_cells():
    far = cell(country="EST", latitude=58.4, longitude=26.7, synchronised=False, eirp_dbw=10)
    revised = treaty(levels_unsynchronised_border_EST=32)
    outcomes = [assess(far, Context(each)).coordination.outcome for each in (signed(), revised)]
    assert outcomes == ["no_allowance", "not_required"]


def test_slot_and_period_follow_from_the_spacing_and_the_pattern():
    frame = treaty(pattern="dddddddsuu DDDDDDDSUU", scs_khz=15, special_slot="6 : 4 : 04").frame
    assert (frame.pattern, frame.special_slot, frame.slot_ms, frame.period_ms) == (
        "DDDDDDDSUU",
        "6:4:4",
        1,
        10,
    )


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"set_A_LTE": "0-84"}, "Sets A and B overlap at LTE PCI 84."),
        ({"set_A_NR": "0 to 83; 504–580"}, "No set holds NR PCI 581–587."),
        ({"set_A_LTE": "1-83"}, "No set holds LTE PCI 0."),
        ({"set_F_LTE": "420-502"}, "No set holds LTE PCI 503."),
        ({"set_F_LTE": "420-504"}, "LTE has no PCI above 503."),
        ({"set_C": "LVA", "set_D": "LVA", "set_F": "LVA"}, "Estonia is left with no preferential LTE PCI."),
        (
            {"levels_synchronised_inner_LVA": 80},
            "Latvia's level on the inner line is above its level at the border.",
        ),
    ],
)
def test_terms_are_judged_as_a_whole(change, fault):
    assert str(terms.faults(treaty(**change))[0]) == fault


@pytest.mark.parametrize(
    "change",
    [
        {"set_A_LTE": "83-0"},
        {"set_A_LTE": "0-83-90"},
        {"pattern": "DDXSU"},
        {"pattern": "DSU"},
        {"special_slot": "10:2:3"},
        {"inner_km": 0},
        {"reminder_hour": 24},
        {"levels_synchronised_border_EST": ""},
        {"levels_synchronised_border_LVA": "inf"},
    ],
    ids=str,
)
def test_faulty_value_is_refused_at_its_field(change):
    assert form(**change).errors.keys() == change.keys()


@given(
    st.lists(
        st.tuples(st.integers(0, 1007), st.integers(0, 1007)).map(lambda r: tuple(sorted(r))), max_size=5
    )
)
def test_ranges_read_back_as_they_are_shown(ranges):
    assert RangesField(required=False).clean(ranges_text(ranges)) == tuple(sorted(ranges))


@pytest.mark.parametrize(
    ("number", "holders"),
    [
        (167, [("LTE", "B", "Latvia"), ("NR", "B", "Latvia")]),
        (168, [("LTE", "C", "Estonia"), ("NR", "C", "Estonia")]),
        (504, [("NR", "A", "Latvia")]),
        (1008, []),
    ],
)
def test_look_up_finds_a_pcis_set(number, holders):
    assert [(*found, country.name) for *found, country in terms.pci_holders(signed(), number)] == holders
