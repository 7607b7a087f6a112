import json
from dataclasses import dataclass
from datetime import UTC, date, datetime

import numpy as np
import pytest

from coordination.arrangement.storage import dump, load
from coordination.words import NOTHING, Country, Statement, language, say, sentences, some_of, verbatim

SENTENCES = {
    "test.over": "{cell} is over the level in {country} by {excess:.1f} dB since {day}.",
    "test.cells": ["One cell waits: {cells:and}.", "{count} cells wait: {cells:and}."],
    "test.any": "{fact}",
}
OVER = say(
    "test.over", cell="LV-{1}", country=Country("Estonia"), excess=np.float64(9.24), day=date(2027, 2, 5)
)


@pytest.fixture(autouse=True)
def known(monkeypatch):
    known = sentences.by_kind() | SENTENCES
    monkeypatch.setattr(sentences, "by_kind", lambda: known)


def test_statement_is_worded_from_a_whole_sentence_and_users_text_stays_text():
    assert str(OVER) == "LV-{1} is over the level in Estonia by 9.2 dB since 5 Feb 2027."


def test_count_chooses_the_sentence():
    assert str(say("test.cells", count=1, cells=["A"])) == "One cell waits: A."
    assert str(say("test.cells", count=3, cells=["A", "B", "C"])) == "3 cells wait: A, B and C."


def test_long_list_is_cut_short():
    assert str(say("test.any", fact=some_of(list("ABCDE"), 2))) == "A, B and 3 more"


def test_statement_is_worded_when_it_is_shown_and_not_when_it_is_made(monkeypatch):
    class Latvian(language.Language):
        def gettext(self, text):
            return "{country:locative}: {excess:.1f} dB"

        def inflect(self, name, case):
            return {"locative": "Igaunijā"}[case]

        def number(self, digits):
            return digits.replace(".", ",")

    monkeypatch.setattr(language, "_current", Latvian())
    assert str(OVER) == "Igaunijā: 9,2 dB"


@pytest.mark.parametrize(
    "fact",
    [
        "{x}",
        3,
        2.5,
        float("inf"),
        None,
        date(2027, 1, 1),
        datetime(2027, 1, 1, tzinfo=UTC),
        [OVER, "a"],
        OVER,
    ],
)
def test_every_kind_of_fact_survives_json(fact):
    statement = say("test.any", fact=fact)
    assert Statement.load(json.loads(json.dumps(statement.dump(), allow_nan=False))) == statement


def test_what_is_stored_is_a_kind_and_facts():
    assert say("test.any", fact=1).dump() == {"kind": "test.any", "facts": {"fact": 1}}


def test_sentence_that_an_earlier_release_stored_stays_readable():
    @dataclass(frozen=True)
    class Result:
        warnings: tuple[Statement, ...]

    stored = {"warnings": ["It has {braces}."]}
    assert [str(each) for each in load(Result, stored).warnings] == ["It has {braces}."]
    assert load(Result, dump(Result((OVER, verbatim("x"))))) == Result((OVER, verbatim("x")))


def test_only_an_empty_statement_is_false():
    assert (bool(NOTHING), bool(verbatim("x")), bool(OVER)) == (False, True, True)
