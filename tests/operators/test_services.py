import pytest
from django.core.exceptions import ValidationError

from coordination.operators import arrangements, rights
from coordination.operators.arrangements import Share
from coordination.parties.models import Role
from tests.operators.agreements import NOW, agree, at, enter, give_right, on, paper, terms
from tests.people import make_user


def refused(words):
    return pytest.raises(ValidationError, match=words)


def test_operator_is_entered_once_however_it_is_spelt(latvian, lva):
    with refused("already entered"):
        rights.add_operator(lva, " example  MOBILE lv", by=None, now=NOW)


def test_hosted_party_keeps_its_own_operators(hosted_est, estonian, officer):
    with refused("Only an officer of Estonia"):
        rights.rename_operator(estonian, "Mine", by=officer, now=NOW)


def test_operator_in_an_arrangement_keeps_its_name(licensed):
    enter(licensed)
    with refused("must stay as it is"):
        rights.rename_operator(licensed[0], "Other", by=None, now=NOW)
    with refused("must stay as it is"):
        rights.remove_operator(licensed[0], by=None, now=NOW)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"low": 3399.9}, "must lie in 3400–3800"),
        ({"high": 3800.1}, "must lie in 3400–3800"),
        ({"low": 3500}, "upper edge"),
        ({"starts": "2027-01-02", "ends": "2027-01-01"}, "before the first"),
    ],
)
def test_impossible_right_is_refused(latvian, values, words):
    with refused(words):
        give_right(latvian, **values)


def test_exclusive_right_cannot_overlap_a_compatriots(latvian, lva):
    give_right(latvian, ends="2027-06-30")
    rival = rights.add_operator(lva, "Rival", by=None, now=NOW)
    with refused("Example Mobile LV holds 3400–3500 MHz"):
        give_right(rival, 3490, 3600, starts="2027-06-30", exclusive=False)
    give_right(rival, 3490, 3600, starts="2027-07-01")
    give_right(rival, 3500, 3600)
    assert rival.rights.count() == 2


def test_change_of_a_right_stays_on_record_and_a_stale_one_is_refused(latvian):
    right = give_right(latvian, ends="2027-06-30")
    give_right(latvian, ends="2030-06-30", replaces=right)
    assert "to 30 Jun 2030. It was 3400–3500 MHz, exclusive, from 1 Jan 2025, to 30 Jun 2027" in (
        str(latvian.events.first().text)
    )
    with refused("Someone else"):
        give_right(latvian, ends="2028-01-01", replaces=right)


def test_arrangement_names_operators_of_both_countries(latvian):
    with refused("at least one operator of Estonia"):
        enter([latvian])


def test_operators_range_is_given_in_one_piece(both):
    shares = [Share(both[0], 3400, 3450), Share(both[0], 3450, 3500), Share(both[1], 3400, 3500)]
    with refused("Give the two as one"):
        enter(both, shares=shares)


def test_no_two_arrangements_share_a_name(both):
    enter(both)
    with refused("no other has"):
        enter(both, name="VALKA–VALGA")


def test_terms_are_fixed_by_the_first_consent(both, lva):
    arrangement = enter(both)
    arrangements.consent(arrangement, lva, edition=1, by=None, now=NOW)
    with refused("has consented to these terms"):
        arrangements.correct(arrangement, terms(both, border_dbuv_m=99), edition=1, by=None, now=NOW)
    with refused("has consented to these terms"):
        arrangements.remove(arrangement, by=None, now=NOW)


def test_nobody_consents_to_terms_that_changed_while_they_read(both, lva):
    arrangement = enter(both)
    arrangements.correct(arrangement, terms(both, border_dbuv_m=99), edition=1, by=None, now=NOW)
    with refused("just corrected"):
        arrangements.consent(arrangement, lva, edition=1, by=None, now=NOW)


def test_consent_of_a_party_that_is_not_hosted_needs_its_letter(both, est, officer):
    arrangement = enter(both)
    with refused("Attach the letter from Estonia"):
        arrangements.consent(arrangement, est, edition=1, by=officer, now=NOW)
    with refused("in the future"):
        arrangements.consent(arrangement, est, edition=1, paper=paper("2027-01-12"), by=officer, now=NOW)
    arrangements.consent(arrangement, est, edition=1, paper=paper(), by=officer, now=NOW)
    event = arrangement.events.first()
    assert (event.by, bytes(event.paper.data)) == (officer, b"%PDF letter")


def test_hosted_party_consents_only_by_its_own_officer_and_once(hosted_est, both, officer):
    arrangement, theirs = enter(both), make_user(hosted_est, Role.OFFICER)
    with refused("Only an officer of Estonia"):
        arrangements.consent(arrangement, hosted_est, edition=1, paper=paper(), by=officer, now=NOW)
    arrangements.consent(arrangement, hosted_est, edition=1, by=theirs, now=NOW)
    with refused("already consented"):
        arrangements.consent(arrangement, hosted_est, edition=1, by=theirs, now=NOW)


def test_consent_comes_too_late_after_the_last_day(both, lva):
    with refused("has ended"):
        arrangements.consent(
            enter(both, ends_on=on("2027-01-31")), lva, edition=1, by=None, now=at("2027-02-01")
        )


def test_ending_cannot_prolong_an_arrangement(licensed):
    arrangement = agree(licensed)
    arrangements.end(arrangement, day=on("2027-03-01"), reason="Terminated", by=None, now=NOW)
    with refused("already 28 Feb 2027"):
        arrangements.end(arrangement, day=on("2027-04-01"), reason="Later", by=None, now=NOW)
