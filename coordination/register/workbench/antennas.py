"""A Party's library of antenna patterns."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from functools import cache

from django.db import transaction
from django.db.models import QuerySet

from coordination.formats.pattern import read_pattern
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import one_line
from coordination.parties.models import Party, User
from coordination.radio.pattern import Pattern
from coordination.register.workbench.models import LibraryAntenna

LONGEST_NAME = 120

_EXTENSION = re.compile(r"\.(msi|pln|txt)$", re.IGNORECASE)
_FOLDERS = re.compile(r".*[/\\]")


def names(party: Party) -> list[str]:
    return list(LibraryAntenna.objects.filter(party=party).order_by("key").values_list("name", flat=True))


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
        if _FOLDERS.match(name):  # two folders may hold different files of one name
            raise BadInput("This is a path. Give only the pattern's name in the antenna library.")
        if pattern := find(_key(name)):
            return pattern
        raise BadInput("The antenna library has no pattern of this name. Upload it under Antennas first.")

    return resolve


def add(
    party: Party, files: Iterable[tuple[str, bytes]], *, by: User | None, now: datetime
) -> list[LibraryAntenna]:
    """Adds all the files, each a name and its bytes, or none. Returns those that were new."""
    added, problems = [], []
    with transaction.atomic():
        for file_name, data in files:
            file_name = _FOLDERS.sub("", one_line(file_name))
            try:
                added += _add_one(party, file_name, data, by, now)
            except BadInput as bad:
                places = ((p, ", ".join(filter(None, [file_name, p.place]))) for p in bad.problems)
                problems += [replace(problem, place=place) for problem, place in places]
        if problems:
            raise BadInput(problems)
    return added


def remove(antenna: LibraryAntenna) -> None:
    """Cells that were checked with it keep their copy."""
    antenna.delete()


def _add_one(
    party: Party, file_name: str, data: bytes, by: User | None, now: datetime
) -> list[LibraryAntenna]:
    name = _EXTENSION.sub("", file_name).strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise BadInput(f"The file's name becomes the pattern's. Give it 1 to {LONGEST_NAME} characters.")
    pattern = read_pattern(data, name)
    antenna, new = LibraryAntenna.objects.get_or_create(
        party=party,
        key=_key(name),
        defaults={
            "name": name,
            "file_name": file_name,
            "original": data,
            "added_at": now,
            "added_by": by,
            "digest": pattern.digest,
            "frequency_mhz": pattern.frequency_mhz,
            "gain_dbi": pattern.gain_dbi,
        },
    )
    if antenna.digest != pattern.digest:
        message = "The library has a different pattern of this name. Rename the file, or remove the old one."
        raise BadInput([Problem(message)])
    return [antenna] if new else []


def _key(name: str) -> str:
    return _EXTENSION.sub("", one_line(name)).strip().casefold()
