"""What goes between the Parties is English, whatever language its officer reads."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.utils import timezone, translation
from django.utils.translation import trans_real
from pypdf import PdfReader

from coordination.formats import mime
from coordination.mail.models import Outgoing
from coordination.site import demo
from coordination.words import say

MARK = "ZZQ"


@pytest.fixture
def another_language(monkeypatch):
    """An active language that puts a mark before whatever is translated into it."""
    catalogue = trans_real.translation("et")
    monkeypatch.setattr(catalogue, "gettext", lambda text: MARK + text)
    monkeypatch.setattr(catalogue, "ngettext", lambda one, several, n: MARK + (one if n == 1 else several))
    with translation.override("et"):
        yield


def text_of(file):
    if file.name.endswith(".pdf"):
        return " ".join(page.extract_text() for page in PdfReader(BytesIO(file.data)).pages)
    if file.name.endswith(".xlsx"):
        with ZipFile(BytesIO(file.data)) as workbook:
            return " ".join(workbook.read(name).decode(errors="replace") for name in workbook.namelist())
    return file.data.decode(errors="replace")


def test_letters_and_their_files_are_never_translated(db, another_language):
    assert MARK in str(say("login.signed_out"))
    demo.populate(timezone.now())
    letters = Outgoing.objects.exclude(kind="warning")
    assert {"request", "reminder", "reply", "notice", "withdrawal", "complaint"} <= {e.kind for e in letters}
    translated = {}
    for letter in letters:
        message = mime.read(bytes(letter.raw))
        parts = {file.name.rpartition(".")[2]: text_of(file) for file in message.attachments}
        for part, text in (parts | {"subject": message.subject, "body": message.text}).items():
            if MARK in text:
                translated[letter.kind, part] = text.partition(MARK)[2][:60]
    assert not translated, "\n".join(map(str, translated.items()))
