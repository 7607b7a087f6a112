"""A Party's library of antenna patterns."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from coordination.assessments.models import LibraryAntenna
from coordination.formats.antennas import msi, read_patterns
from coordination.formats.problems import BadInput, Problem, within
from coordination.formats.text import one_line, shortened
from coordination.parties.models import Party, User
from coordination.radio.pattern import Pattern
from coordination.words import say

LONGEST_NAME = 120

_EXTENSION = re.compile(r"\.(msi|pln|txt)$", re.IGNORECASE)
_FOLDERS = re.compile(r".*[/\\]")
_PROBLEMS_SHOWN = 20


@dataclass
class Added:
    new: list[LibraryAntenna] = field(default_factory=list)
    known: list[LibraryAntenna] = field(default_factory=list)
    passed_over: list[Problem] = field(default_factory=list)


def names(party: Party) -> list[str]:
    usable = LibraryAntenna.objects.filter(party=party, fault="")
    return list(usable.order_by("key").values_list("name", flat=True))


def search(party: Party, words: str) -> QuerySet[LibraryAntenna]:
    found = LibraryAntenna.objects.filter(party=party, key__contains=_key(words))
    return found.defer("original").select_related("added_by").order_by("key")


def resolver(party: Party) -> Callable[[str], Pattern]:
    """Finds a pattern by its name in the library, in any letter case, with or without its extension."""

    @cache
    def find(key: str) -> Pattern | None:
        antenna = LibraryAntenna.objects.filter(party=party, key=key).first()
        return antenna.pattern() if antenna else None

    def resolve(name: str) -> Pattern:
        if pattern := find(_key(name)):
            return pattern
        if _FOLDERS.match(name):  # two folders may hold different files of one name
            raise BadInput(say("library.name_is_a_path"))
        raise BadInput(say("library.no_such_pattern"))

    return resolve


def add(party: Party, files: Iterable[tuple[str, bytes]], *, by: User | None, now: datetime) -> Added:
    """Adds all the files, each a name and its bytes, or none.

    Of a file with several patterns, those that cannot be used are passed over.
    """
    added, problems, read = Added(), [], []
    for file_name, data in files:
        file_name = _FOLDERS.sub("", one_line(file_name))
        try:
            read += _read(file_name, data, added.passed_over)
        except BadInput as bad:
            problems += _placed(file_name, bad)
    with transaction.atomic():
        for antenna in read:
            values = antenna | {"added_at": now, "added_by": by}
            key = _key(antenna["name"])
            stored, new = LibraryAntenna.objects.get_or_create(party=party, key=key, defaults=values)
            (added.new if new else added.known).append(stored)
            if stored.digest != antenna["digest"]:
                problems.append(Problem(say("library.name_taken"), antenna["file_name"]))
        if problems:
            raise BadInput(problems)
    return added


def remove(antenna: LibraryAntenna) -> None:
    """Cells that were checked with it keep their copy."""
    antenna.delete()


def mark_refused(now: datetime) -> None:
    """Notes which of the files that an earlier release accepted cannot be a base station's pattern."""
    for antenna in LibraryAntenna.objects.iterator(50):
        try:
            antenna.pattern()
        except BadInput as bad:
            LibraryAntenna.objects.filter(pk=antenna.pk).update(fault=bad.problems[0].message)


def _read(file_name: str, data: bytes, passed_over: list[Problem]) -> list[dict[str, Any]]:
    stem = _EXTENSION.sub("", file_name).strip()
    catalogue = read_patterns(data, stem)
    if catalogue.form == msi.FORM:
        return [_fields(stem, catalogue.pattern(), file_name, data)]
    read, problems = [], []
    for name in catalogue.names:
        try:
            pattern = catalogue.pattern(name)
            # A file of its own, so that a table of a thousand patterns is not stored a thousand times.
            single = msi.write_pattern(pattern, f"From {file_name} ({catalogue.form})")
            read.append(_fields(name, pattern, re.sub(r"[/\\]", "_", name) + ".msi", single))
        except BadInput as bad:
            problems += _placed(f"“{shortened(name)}”", bad)[:1]
    if not read:
        raise BadInput(problems[:_PROBLEMS_SHOWN])
    passed_over += problems
    return read


def _fields(name: str, pattern: Pattern, file_name: str, data: bytes) -> dict[str, Any]:
    if not 0 < len(name) <= LONGEST_NAME:
        raise BadInput(say("library.name_too_long", longest=LONGEST_NAME))
    figures = {"digest": pattern.digest, "frequency_mhz": pattern.frequency_mhz, "gain_dbi": pattern.gain_dbi}
    return {"name": name, "file_name": file_name, "original": data, **figures}


def _placed(place: str, bad: BadInput) -> list[Problem]:
    return [replace(each, place=within(place, each.place)) for each in bad.problems]


def _key(name: str) -> str:
    return _EXTENSION.sub("", one_line(name)).strip().casefold()
