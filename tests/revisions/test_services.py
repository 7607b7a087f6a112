from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from coordination.arrangement.treaty import signed
from coordination.parties.models import Role
from coordination.revisions import services, todo
from coordination.treaty.models import Proposal
from coordination.treaty.versions import last_day, require_in_force, treaty_on, treaty_version
from tests.operators.agreements import NOW, at, on, paper, propose, revise, warnings, with_border_level
from tests.people import make_user


def refused(words):
    return pytest.raises(ValidationError, match=words)


def versions_on(*days):
    return [treaty_on(on(day)).version for day in days]


def notice(party, day, received="2027-01-11", now=NOW):
    return services.give_notice(party, day=on(day), reason="Notice", paper=paper(received), by=None, now=now)


def cancel(party, day):
    return services.propose_cancellation(party, day=on(day), reason="Replaced", by=None, now=NOW)


def test_revision_takes_effect_on_its_date_once_the_other_party_has_consented(lva):
    proposal = propose(lva, day="2027-03-01")
    assert versions_on("2027-03-01") == [1]
    services.consent(proposal, paper=paper(), by=None, now=NOW)
    assert versions_on("2027-02-28", "2027-03-01") == [1, 2]
    assert [level.dbuv_m for level in treaty_version(2).levels] == [32, 70, 61]
    assert treaty_version(1) == signed()


def test_late_consent_does_not_reach_back(lva):
    services.consent(propose(lva), paper=paper("2027-02-20"), by=None, now=at("2027-03-10"))
    assert versions_on("2027-03-09", "2027-03-10") == [1, 2]
    assert treaty_version(2).in_force_from == on("2027-03-10")


def test_revision_may_start_today_but_not_yesterday(lva):
    with refused("retroactively"):
        propose(lva, day="2027-01-10")
    revise(lva, day="2027-01-11")
    assert versions_on("2027-01-10", "2027-01-11") == [1, 2]


def test_version_is_read_once(lva, django_assert_num_queries):
    revise(lva)
    with django_assert_num_queries(1):
        assert [treaty_version(number).version for number in (1, 2, 2, 1)] == [1, 2, 2, 1]


def test_party_cannot_consent_to_its_own_proposal(hosted_est, lva, officer):
    proposal, theirs = propose(lva, by=officer), make_user(hosted_est, Role.OFFICER)
    with refused("Only an officer of Estonia"):
        services.consent(proposal, paper=paper(), by=officer, now=NOW)
    with refused("Only an officer of Latvia"):
        services.withdraw(proposal, by=theirs, now=NOW)
    services.consent(proposal, by=theirs, now=NOW)
    events = proposal.events.values_list("act", "party", "by", "at")
    assert list(events) == [("proposed", "LVA", officer.pk, NOW), ("consented", "EST", theirs.pk, NOW)]


def test_word_of_a_party_that_is_not_hosted_needs_its_letter(lva, est, officer):
    with refused("Attach the letter from Estonia"):
        propose(est, by=officer)
    proposal = propose(lva, by=officer)
    for answer in (services.consent, services.decline):
        with refused("Attach the letter from Estonia"):
            answer(proposal, by=officer, now=NOW)


@pytest.mark.parametrize("answer", [services.decline, services.withdraw])
def test_proposal_that_is_declined_or_withdrawn_never_takes_effect(lva, answer):
    proposal = propose(lva)
    answer(proposal, paper=paper(), by=None, now=NOW)
    with refused("already settled"):
        services.consent(proposal, paper=paper(), by=None, now=NOW)
    assert versions_on("2027-03-01") == [1]
    assert revise(lva).version == 2


def test_agreed_revision_cannot_be_withdrawn(lva):
    with refused("already settled"):
        services.withdraw(revise(lva), by=None, now=NOW)


def test_no_revision_overwrites_another_unseen(lva):
    begun_earlier = with_border_level(85)
    first = propose(lva)
    with refused("awaits consent"):
        propose(lva, begun_earlier)
    services.consent(first, paper=paper(), by=None, now=NOW)
    with refused("Version 2 has been agreed since you began"):
        propose(lva, begun_earlier)


def test_versions_take_effect_in_their_order(lva):
    revise(lva, day="2027-03-01")
    with refused("Version 2 takes effect on 1 Mar 2027"):
        propose(lva, with_border_level(85), day="2027-02-28")
    revise(lva, with_border_level(85), day="2027-04-01")
    assert versions_on("2027-02-28", "2027-03-31", "2027-04-01") == [1, 2, 3]


def test_revision_must_change_something(lva):
    with refused("Change at least one"):
        propose(lva, replace(signed(), levels=signed().levels[::-1]))


@pytest.mark.django_db(transaction=True)
def test_of_racing_proposals_one_is_stored(lva):
    def race(level):
        with suppress(ValidationError):
            propose(lva, with_border_level(level))
        connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(race, range(70, 74)))
    assert Proposal.objects.count() == 1


def test_other_party_is_told_by_mail_and_on_its_first_page(hosted_est, lva, settings):
    settings.EMAIL_URL = "smtp://mail.example"  # nothing here delivers it
    propose(lva)
    assert warnings(hosted_est) == ["Proposed: Latvia's revision of the Arrangement from 1 Mar 2027"]
    urgent = [
        [task.urgent for task in todo.tasks(hosted_est, at(day))] for day in ("2027-02-21", "2027-02-22")
    ]
    assert urgent == [[False], [True]]
    assert not todo.tasks(lva, at("2027-02-22"))[0].urgent


def test_arrangement_is_in_force_from_its_signing(lva):
    require_in_force(on("2022-09-09"))
    with refused("only from 9 Sep 2022"):
        require_in_force(on("2022-09-08"))


@pytest.mark.parametrize(
    ("received", "too_soon", "earliest"),
    [
        ("2027-01-11", "2028-01-10", "2028-01-11"),
        ("2027-03-01", "2028-02-29", "2028-03-01"),  # 365 days are not always twelve months
        ("2028-02-29", "2029-02-27", "2029-02-28"),
        ("2027-12-31", "2028-12-30", "2028-12-31"),
    ],
)
def test_notice_of_less_than_twelve_months_is_refused(lva, received, too_soon, earliest):
    with refused("at least 12 months"):
        notice(lva, too_soon, received, at(received))
    notice(lva, earliest, received, at(received))
    assert last_day() == on(earliest)


def test_notice_runs_from_the_receipt_of_its_letter(est):
    notice(est, "2027-12-01", received="2026-12-01")
    assert last_day() == on("2027-12-01")


def test_notice_between_hosted_parties_cannot_be_backdated(hosted_est, lva):
    with refused("Choose 11 Jan 2028"):
        notice(lva, "2027-12-01", received="2026-12-01")


def test_notice_to_a_party_that_is_not_hosted_needs_the_letter(lva):
    with refused("letter by which Estonia was notified"):
        services.give_notice(lva, day=on("2029-01-01"), reason="Notice", by=None, now=NOW)


def test_no_request_can_be_made_after_the_last_day(lva):
    notice(lva, "2028-01-11")
    require_in_force(on("2028-01-11"))
    with refused("last day in force was 11 Jan 2028"):
        require_in_force(on("2028-01-12"))


def test_notice_can_be_withdrawn_until_the_last_day(lva):
    given = notice(lva, "2028-01-11")
    with refused("has been cancelled"):
        services.withdraw(given, by=None, now=at("2028-01-12", "00:00"))
    services.withdraw(given, by=None, now=at("2028-01-11", "23:59"))
    assert last_day() is None


def test_both_parties_may_cancel_on_any_date_also_ahead_of_a_notice(lva):
    notice(lva, "2028-01-11")
    proposal = cancel(lva, "2027-01-11")
    assert last_day() == on("2028-01-11")
    services.consent(proposal, paper=paper(), by=None, now=NOW)
    assert last_day() == on("2027-01-11")
    with refused("already settled"):
        services.withdraw(proposal, by=None, now=NOW)


def test_no_revision_takes_effect_after_the_cancellation(lva):
    revise(lva, day="2027-03-01")
    services.consent(cancel(lva, "2027-02-28"), paper=paper(), by=None, now=NOW)
    assert versions_on("2027-03-01") == [1]
    with refused("already ends on 28 Feb 2027"):
        propose(lva, with_border_level(85), day="2027-03-02")
