import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.arrangement.check import assess
from coordination.assessments.context import context_on
from coordination.operators import arrangements, in_force
from coordination.operators.models import Right
from tests.operators.agreements import NOW, agree, at, enter, give_right, on, paper
from tests.samples import cell


def why_not(arrangement, day):
    return list(map(str, in_force.obstacles(in_force.arrangements().get(pk=arrangement.pk), on(day))))


def applies(day):
    return bool(in_force.deviations_on(on(day)))


def test_arrangement_is_in_force_from_its_first_day_to_its_last(licensed):
    arrangement = agree(licensed, starts_on=on("2027-02-01"), ends_on=on("2027-06-30"))
    days = ("2027-01-31", "2027-02-01", "2027-06-30", "2027-07-01")
    assert [applies(day) for day in days] == [False, True, True, False]
    assert why_not(arrangement, "2027-01-31") == ["It starts on 1 Feb 2027."]
    assert why_not(arrangement, "2027-07-01") == ["Its last day was 30 Jun 2027."]


def test_arrangement_needs_both_consents_and_counts_from_the_later(licensed, lva, est):
    arrangement = enter(licensed)
    assert why_not(arrangement, "2027-01-11") == ["Latvia has not consented.", "Estonia has not consented."]
    arrangements.consent(arrangement, lva, edition=1, by=None, now=NOW)
    assert not applies("2027-02-01")
    arrangements.consent(
        arrangement, est, edition=1, paper=paper("2027-01-20"), by=None, now=at("2027-01-22")
    )
    assert why_not(arrangement, "2027-01-19") == ["Estonia has not consented."]
    assert applies("2027-01-20")


def test_arrangement_holds_only_while_every_operator_has_its_exclusive_right(both):
    give_right(both[0], starts="2027-02-01", ends="2027-06-30")
    arrangement = agree(both)
    days = ("2027-01-31", "2027-02-01", "2027-06-30", "2027-07-01")
    assert [len(in_force.deviations_on(on(day))) for day in days] == [0, 2, 2, 0]
    lacking = "Example Mobile LV holds no exclusive right over 3400–3500 MHz."
    assert why_not(arrangement, "2027-01-31") == [f"{lacking} An exclusive right starts on 1 Feb 2027."]
    assert why_not(arrangement, "2027-07-01") == [f"{lacking} Its exclusive right ended on 30 Jun 2027."]


def test_shared_right_does_not_count(both):
    give_right(both[0], exclusive=False)
    (reason,) = why_not(agree(both), "2027-01-11")
    assert reason.endswith("Its right there is not exclusive.")


def test_adjoining_rights_count_as_one_and_a_gap_is_named(both):
    give_right(both[0], 3400, 3450)
    give_right(both[0], 3460, 3600)
    arrangement = agree(both)
    assert why_not(arrangement, "2027-01-11") == [
        "Example Mobile LV holds no exclusive right over 3450–3460 MHz."
    ]
    give_right(both[0], 3450, 3460)
    assert applies("2027-01-11")


def test_arrangement_that_is_ended_early_stops_on_that_day(licensed):
    arrangements.end(agree(licensed), day=on("2027-03-01"), reason="Terminated", by=None, now=NOW)
    assert (applies("2027-02-28"), applies("2027-03-01")) == (True, False)


def test_check_names_the_arrangement_and_keeps_what_item_2_3_alone_says(licensed):
    agree(licensed)
    result = assess(cell(), context_on(on("2027-01-11")))
    assert result.coordination.outcome == "not_required"
    assert result.coordination.margin_db == pytest.approx(11 - 9.19, abs=0.1)
    assert "Valka–Valga" in str(result.coordination.sentence)
    assert str(result.without_deviation.sentence) == "Exceeds item 2.3 at the border by 9.2 dB"


@pytest.mark.parametrize(
    "change", [{"operator": "Another"}, {"frequency_mhz": 3450.5}, {"synchronised": False}]
)
def test_arrangement_leaves_other_cells_alone(licensed, change):
    agree(licensed)
    assert assess(cell(**change), context_on(on("2027-01-11"))).deviation is None


spans = st.lists(st.integers(0, 20), min_size=2, max_size=2, unique=True).map(sorted)


@given(spans, st.lists(spans, max_size=5))
def test_gaps_are_exactly_the_megahertz_that_no_right_holds(wanted, held):
    def right(span):
        return Right(low_mhz=span[0], high_mhz=span[1])

    def each_mhz(ranges):
        return [mhz for low, high in ranges for mhz in range(low, high)]

    gaps = in_force.uncovered(right(wanted), map(right, held))
    assert each_mhz(gaps) == sorted(set(each_mhz([wanted])) - set(each_mhz(held)))
