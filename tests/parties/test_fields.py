from datetime import UTC, datetime

import pytest
from django.db import connection

from coordination.parties.models import LogEntry
from coordination.words import say, verbatim

NOW = datetime(2027, 1, 11, tzinfo=UTC)
pytestmark = pytest.mark.django_db


def stored(text):
    return LogEntry.objects.get(pk=LogEntry.objects.create(at=NOW, text=text).pk).text


def test_statement_is_stored_as_its_kind_and_facts():
    statement = say("words.and", others=["Õie", 2.5], last=NOW.date())
    assert stored(statement) == statement


def test_sentence_of_an_earlier_release_is_read_as_it_stands():
    stored("")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE parties_logentry SET text = %s", ['{"kind": "words.and"} was typed'])
    assert str(LogEntry.objects.get().text) == '{"kind": "words.and"} was typed'


def test_typed_text_is_never_taken_for_a_statement():
    assert stored('\x1e{"kind": "words.and", "facts": {}}') == verbatim('{"kind": "words.and", "facts": {}}')
