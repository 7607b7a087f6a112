from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.formats.values import day, number, number_text, yes_or_no


@pytest.mark.parametrize(
    "text", ["3450.5", "3450,5", "3 450,5", "3,450.5", "3.450,5", "+3450.50", "3.4505E+03", "3450,5 mhz"]
)
def test_number_is_read_however_it_is_spelled(text):
    assert number(text, "MHz") == 3450.5


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1_000", "12 13", "1,2,3", "about 5", "5 GHz", ""])
def test_what_is_not_plainly_a_number_in_the_unit_is_refused(text):
    with pytest.raises(ValueError, match=r"number|GHz"):
        number(text, "MHz")


def test_typographic_minus_is_a_minus():
    assert number("−2,5°", "°") == -2.5


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_number_reads_back_from_its_text(value):
    assert number(number_text(value)) == value


@pytest.mark.parametrize(
    "text",
    [
        *("2027-06-01", "01.06.2027", "1.6.2027.", "01.06.27", "2027/06/01", "20270601", "46539"),
        *("2027-06-01 00:00:00", "2027-06-01T09:30+03:00", "1 Jun 2027", "June 1, 2027", "01-Jun-27"),
        *("2027. gada 1. jūnijs", "1. juuni 2027"),
    ],
)
def test_date_is_read_however_it_is_spelled(text):
    assert day(text) == date(2027, 6, 1)


def test_date_with_slashes_is_read_only_where_the_order_is_certain():
    assert day("25/02/2027") == day("2/25/2027") == date(2027, 2, 25)
    with pytest.raises(ValueError, match="either way round"):
        day("01/06/2027")


@pytest.mark.parametrize("text", ["31.02.2027", "2027", "soon", "01.06.0027", "202761"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(ValueError, match="date"):
        day(text)


def test_yes_and_no_are_known_in_three_languages():
    assert all(yes_or_no(word) for word in ("YES", "Jā", "jah", "TRUE", "1"))
    assert not any(yes_or_no(word) for word in ("No", "NĒ", "ei", "false", "0"))


@pytest.mark.parametrize("text", ["perhaps", "-1", "?"])
def test_any_other_answer_is_refused(text):
    with pytest.raises(ValueError, match="yes or no"):
        yes_or_no(text)
