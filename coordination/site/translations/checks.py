"""Whether a translation can stand for its English: the same places, and the same markup."""

import re
from collections import Counter

from polib import POEntry

from coordination.pages.language import CASES

_PLACE = re.compile(r"\{(\w*)(?::([^{}]*))?\}|%\(\w+\)[\d.]*[sdfg]|%[sd%]|\$\w+|<[^<>]+>|[{}<>]")
_KIND = re.compile(r"\w+\.(?!py$|html$|txt$|toml$)\w+")  # of a statement, where others name a file
FORMS = {"lv": 3, "et": 2}
# Latvian also counts 21 and 31 with its singular, so that form must state the number as the plural does.
_SINGULAR_MEANS_ONE = {"et"}


def fault(entry: POEntry, language: str) -> str:
    """What is wrong with the entry's translation, or nothing."""
    forms = [entry.msgstr_plural.get(n, "") for n in range(FORMS[language])]
    if not entry.msgid_plural:
        forms = [entry.msgstr]
    if not all(forms) or entry.fuzzy:
        return "It is not translated."
    # Only a statement knows which of its facts is a country.
    in_statements = all(_KIND.fullmatch(place) for place, _ in entry.occurrences)
    cases = CASES[language] if in_statements else ()
    for number, form in enumerate(forms):
        wanted, given = _places(entry.msgid_plural or entry.msgid), _places(form, cases)
        if number == 0 and language in _SINGULAR_MEANS_ONE and given == _places(entry.msgid):
            continue
        if given != wanted:
            return f"It must have {_listed(wanted)}, and has {_listed(given)}."
        if "%(" in entry.msgid and "%" in _PLACE.sub("", form):
            return "Write %% for a per cent sign."
    return ""


def _places(text: str, cases: tuple[str, ...] = ()) -> Counter[str]:
    """A named place may be repeated, and may ask for a grammatical case. Markup is counted."""
    found = Counter(f"{{{each[1]}}}" if each[2] in cases else each[0] for each in _PLACE.finditer(text))
    return Counter(
        {place: count if place[0] == "<" or place == "%s" else 1 for place, count in found.items()}
    )


def _listed(places: Counter[str]) -> str:
    return " ".join(sorted(places.elements())) or "no place"
