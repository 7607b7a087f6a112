"""Without a mailbox, the officer is asked whether a reply has come."""

from coordination.requests.clock import no_mailbox
from tests.requests.office import on_day, statuses


def questions(office):
    return sum("has a reply come?" in message["Subject"] for message in office.sent("warning"))


def test_officer_is_asked_7_days_and_1_day_before_the_mark_which_needs_no_answer(office, case):
    asked_on = []
    for day in range(55, 67):
        before = questions(office)
        office.sweep(day, "00:00")
        asked_on += [day] * (questions(office) - before)
    assert asked_on == [59, 65]
    assert set(statuses(case).values()) == {"coordinated_by_silence"}


def test_questions_missed_in_downtime_come_as_one(office, case):
    office.sweep(65)
    assert questions(office) == 1


def test_nobody_is_asked_where_a_mailbox_is_read(office, case, settings):
    settings.IMAP_URL = "imap://office:secret@127.0.0.1:1"  # this sweep does not read it
    office.sweep(59)
    assert (questions(office), no_mailbox.unanswered(office.party, on_day(59))) == (0, [])


def test_question_is_on_the_first_page_until_it_is_answered(office, case, as_user):
    def is_asked(day):
        office.sweep(day)
        return f"Has a reply come to {case}?" in as_user(office.officer).get("/").text

    assert (is_asked(58), is_asked(59)) == (False, True)
    as_user(office.officer).post("/confirm/", {"no_reply": "", "rounds": [case.rounds.get().pk, "x"]})
    assert [is_asked(day) for day in (59, 64, 65, 66)] == [False, False, True, False]
