import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coordination.arrangement.identity import Match, Station, identify

# A degree of latitude is 111.4 km here.
A = Station("LV-1", "LV-1", "a", 57.7752, 26.011, 3400, 3500)
B = Station("LV-1(2)", "LV-1", "b", 57.578, 27.025, 3400, 3500)
OTHER_BLOCK = {"low_mhz": 3500, "high_mhz": 3600}


def row(like, **changes):
    return like._replace(**{"ref": like.given_ref} | changes)


def found(rows, registered, moved=()):
    return [(each.ref, each.match) for each in identify(rows, registered, moved)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ("LV-1", Match.SAME)),
        ({"latitude": 57.7752 + 0.99 / 111.4, **OTHER_BLOCK}, ("LV-1", Match.SAME)),
        ({"operator": "", **OTHER_BLOCK}, ("LV-1", Match.SAME)),
        ({"operator": "b"}, ("LV-1", Match.RENAMED)),
        ({"operator": "b", **OTHER_BLOCK}, ("LV-1(2)", Match.CLASH)),
        ({"latitude": 57.7752 + 1.01 / 111.4}, ("LV-1(2)", Match.CLASH)),
        ({"ref": "LV-2"}, ("LV-2", Match.NEW)),
    ],
)
def test_a_row_is_the_registered_cell_only_near_it_and_with_its_operator_or_block(changes, expected):
    assert found([row(A, **changes)], [A]) == [expected]


def test_a_registered_cell_without_an_operator_is_any_operators_nearby():
    assert found([row(A, **OTHER_BLOCK)], [A._replace(operator="")]) == [("LV-1", Match.SAME)]


@pytest.mark.parametrize("own", [A, B])
def test_each_operators_list_finds_its_own_cell_by_either_ref(own):
    assert found([row(own)], [A, B]) == found([own], [A, B]) == [(own.ref, Match.SAME)]


def test_on_a_shared_mast_the_operator_decides_and_without_one_the_block():
    beside = A._replace(ref="LV-1(2)", operator="b", **OTHER_BLOCK)
    assert found([row(A, operator="b")], [A, beside]) == [("LV-1(2)", Match.SAME)]
    assert found([row(beside, operator="")], [A, beside]) == [("LV-1(2)", Match.SAME)]


def test_a_cell_that_is_said_to_have_moved_is_that_of_its_operator():
    far = row(B, latitude=57.8, longitude=26)
    assert found([far], [A, B]) == [("LV-1(3)", Match.CLASH)]
    assert found([far], [A, B], moved={"LV-1"}) == [("LV-1(2)", Match.MOVED)]


def test_a_suffix_passes_over_a_ref_in_the_same_list():
    rows = [row(B), row(A, ref="LV-1(2)")]
    assert found(rows, [A]) == [("LV-1(3)", Match.CLASH), ("LV-1(2)", Match.NEW)]


REFS = st.sampled_from(["X", "X(2)", "X(3)", "L" * 20, "L" * 19 + "M", "L" * 17 + "(2)"])
ROWS = st.builds(
    lambda ref, operator, latitude: Station(ref, ref, operator, latitude, 26, 3400, 3500),
    REFS,
    st.sampled_from(["a", "b", ""]),
    st.sampled_from([57.5, 57.6, 57.7]),
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.lists(ROWS, unique_by=lambda each: each.ref), max_size=6))
def test_every_row_has_a_ref_of_its_own_that_fits_a_notice_and_is_found_again(lists):
    register = {}
    for rows in lists:
        identities = identify(rows, list(register.values()))
        refs = [each.ref for each in identities]
        assert len(set(refs)) == len(refs)
        for station, each in zip(rows, identities, strict=True):
            assert len(each.ref) <= 20
            assert each.registered == (each.ref in register)
            assert register.get(each.ref, station).latitude == station.latitude
            register[each.ref] = station._replace(ref=each.ref, given_ref=each.given_ref)
        assert all(each.registered for each in identify(rows, list(register.values())))
