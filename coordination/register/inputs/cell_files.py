"""What the pages that take a file of cells share."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.formats.problems import BadInput, Problem
from coordination.words import NOTHING, Statement, say

LISTED_SINGLY = 100


class CellFileField(forms.FileField):
    default_error_messages = {"required": _("Choose a file."), "empty": _("The file is empty.")}


def refusal(bad: BadInput) -> dict[str, Any]:
    """The context of register/problems.html."""
    placed = [problem for problem in bad.problems if problem.place or problem.column]
    return {
        "general": [problem for problem in bad.problems if not (problem.place or problem.column)],
        "count": len(placed),
        "places": any(problem.place for problem in placed),
        "problems": placed if len(placed) <= LISTED_SINGLY else _grouped(placed),
    }


def _grouped(problems: Sequence[Problem]) -> list[Problem]:
    """One line for each fault, with all the rows that have it: a whole column is often wrong in one way."""
    groups = defaultdict(list)
    for problem in problems:
        groups[problem.column, problem.message].append(problem)
    return [
        replace(
            same[0],
            place=_places([problem.place for problem in same if problem.place]),
            value=", ".join(dict.fromkeys(p.value for p in same if p.value)),
        )
        for same in groups.values()
    ]


def _places(places: Sequence[Statement]) -> Statement:
    if len(places) > 1 and all(place.kind == "place.row" for place in places):
        return say("place.rows", rows=[place.facts["row"] for place in places])
    return say("place.within", places=places) if places else NOTHING
