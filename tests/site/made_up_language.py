"""A language in which every translated letter is Cyrillic, so that any Latin word was not translated.

It takes the place of Latvian, and so has its decimal comma.
"""

import gettext
import re
import string
from contextlib import contextmanager
from pathlib import Path

import django
import polib
from django.test import override_settings

from coordination.site.translations import catalogues

CODE = "lv"
_LETTERS = "абцдефгхийклмнопщрстувшжыз"
_TO_CYRILLIC = str.maketrans(string.ascii_letters, _LETTERS + _LETTERS.upper())
_PLACES = re.compile(r"(\{[^{}]*\}|%\(\w+\)[\d.]*\w|%\w|\$\w+|<[^<>]+>|&\w+;)")
ANY_LETTER = re.compile(f"[{_LETTERS}]")


def translated(english):
    parts = _PLACES.split(english)
    parts[::2] = [part.translate(_TO_CYRILLIC) for part in parts[::2]]
    return "".join(parts)


@contextmanager
def installed(folder):
    catalogue = catalogues.renewed(CODE)
    ours = {(each.msgctxt, each.msgid) for each in catalogue}
    for file in Path(django.__file__).parent.glob(f"**/locale/{CODE}/LC_MESSAGES/django.mo"):
        theirs = (each for each in polib.mofile(str(file)) if (each.msgctxt, each.msgid) not in ours)
        for each in theirs:
            catalogue.append(
                polib.POEntry(msgid=each.msgid, msgid_plural=each.msgid_plural, msgctxt=each.msgctxt)
            )
    for entry in catalogue:
        if entry.msgid_plural:
            entry.msgstr_plural = dict.fromkeys(range(3), translated(entry.msgid_plural))
        else:
            entry.msgstr = translated(entry.msgid)
    catalogues.save(catalogue, folder / CODE / "LC_MESSAGES" / "django.po")
    try:
        with override_settings(LOCALE_PATHS=[folder]):
            yield
    finally:
        gettext._translations.clear()
