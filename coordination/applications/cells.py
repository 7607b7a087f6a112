"""One operator's cells in some drafts, each with what the register now says of it.

Every letter takes its cells from here, so this is where another operator's are kept out.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache

from django.db.models import Max
from django.utils import timezone

from coordination.applications import doubts
from coordination.applications.models import Application, ReceivedList, Told
from coordination.arrangement.cell import Cell
from coordination.arrangement.identity import Match
from coordination.arrangement.verdicts import name_key
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.drafts.fates import lines_of
from coordination.drafts.models import Draft, DraftCell, Fate
from coordination.register import conditions
from coordination.register.comparison import Difference, differences
from coordination.register.identity import identify, names_of
from coordination.register.models import RegisteredCell


@dataclass
class Applied:
    row: DraftCell
    submitted_at: datetime | None
    fate: str
    # None while its draft is open, and once it is another operator's or a later application's.
    registered: RegisteredCell | None = None
    told: Told | None = None
    unmet: Sequence[str] = ()  # the limits of its conditions that it does not meet today
    doubted: bool = False
    restated: bool = False  # its operator has since sent other values, on which nothing is decided

    @property
    def in_doubt(self) -> bool:
        """Doubt keeps back a new all-clear. One that was given stands until the register changes."""
        told, cell = self.told, self.registered
        if not (self.doubted and cell):
            return False
        same = told and (told.standing, told.digest) == (cell.standing, cell.assessment.digest)
        return not (told and same and not told.withheld)

    @property
    def ref(self) -> str:
        """As its operator gave it."""
        return self.row.ref

    @property
    def stored(self) -> StoredAssessment:
        """The parameters for which its outcome holds."""
        return self.registered.assessment if self.registered else self.row.assessment

    @property
    def cell(self) -> Cell:
        return replace(self.stored.cell, ref=self.ref)

    @property
    def is_gone(self) -> bool:
        return bool(self.submitted_at and not self.registered)

    @property
    def alterations(self) -> list[Difference]:
        """From the operator's own values."""
        own = self.row.given or self.row.assessment
        if own.digest == self.stored.digest or self.is_gone:
            return []
        return differences(replace(own.cell, ref=self.ref if self.registered else own.cell.ref), self.cell)


@dataclass
class OwnCells:
    cells: list[Applied] = field(default_factory=list)
    others: Counter[str] = field(
        default_factory=Counter
    )  # how many are left out, by the name that they state


def of_application(application: Application, now: datetime) -> OwnCells:
    drafts = sorted(
        application.drafts(), key=lambda draft: (not draft.submitted_at, draft.submitted_at or now)
    )
    found = in_drafts(drafts, application.operator.names, now)
    for batch in batches([each for each in found.cells if each.registered]):
        _follow_later_applications(application, batch)
    _find_restated(application, found.cells)
    return found


def in_drafts(drafts: Iterable[Draft], names: Sequence[str], now: datetime) -> OwnCells:
    """`names` are the operator's. Where submitted drafts share a cell, the last one speaks for it."""
    keys, key_of = set(map(name_key, names)), cache(name_key)
    others: Counter[str] = Counter()
    submitted: dict[object, Applied] = {}
    unsent: list[Applied] = []
    for draft in drafts:
        blank_is_own = bool(draft.operator and key_of(draft.operator.name) in keys)
        own = keys | {""} if blank_is_own else keys
        rows = list(draft.cells.select_related("assessment", "given").order_by("position"))
        others.update(row.operator for row in rows if key_of(row.operator) not in own)
        rows = [row for row in rows if key_of(row.operator) in own]
        if draft.submitted_at:
            for row, cell in zip(rows, _registered(draft, rows), strict=True):
                theirs = cell if cell and key_of(cell.operator) in own else None
                submitted[cell.pk if cell else row.ref] = Applied(row, draft.submitted_at, row.fate, theirs)
        else:
            fates = {line.pk: line.fate for line in lines_of(draft, now)}
            unsent += [Applied(row, None, fates[row.pk]) for row in rows if row.pk in fates]
    settled = {(each.ref, each.stored.digest) for each in submitted.values() if each.registered}
    unsent = [each for each in unsent if (each.ref, each.stored.digest) not in settled or each.row.added]
    decided = [(each, each.registered) for each in submitted.values() if each.registered]
    doubted, today = doubts.among([cell for _each, cell in decided], now), timezone.localdate(now)
    listed_anew = {each.ref for each in unsent}
    for each, cell in decided:
        each.unmet, each.doubted = conditions.unmet(cell, today), cell.pk in doubted
        each.restated = each.ref in listed_anew
    return OwnCells([*submitted.values(), *unsent], others)


def _find_restated(application: Application, cells: Sequence[Applied]) -> None:
    """By a row that could not be checked, or in the open draft of another of the operator's applications."""
    unchecked: set[str] = set()
    taken = application.lists.filter(state=ReceivedList.State.TAKEN)
    for refs, left_aside in taken.values_list("refs", "left_aside"):
        unchecked = unchecked.difference(refs).union(left_aside)
    later = DraftCell.objects.filter(
        draft__submitted_at=None,
        draft__operator=application.operator_id,
        draft__parts__application__gt=application.pk,
    )
    digests = dict(later.order_by("draft").values_list("ref", "assessment__digest"))
    for each in cells:
        differs = digests.get(each.ref, each.stored.digest) != each.stored.digest
        each.restated = each.restated or differs or each.ref in unchecked


def _registered(draft: Draft, rows: Sequence[DraftCell]) -> list[RegisteredCell | None]:
    refs = {pk: name.ref for pk, name in names_of([row.assessment for row in rows]).items()}
    # A row that the register already had was not entered again.
    repeats = [row for row in rows if row.assessment_id not in refs and row.fate == Fate.UNCHANGED]
    identities = identify(draft.party, draft.party_id, [row.assessment.cell for row in repeats])
    for row, identity in zip(repeats, identities, strict=True):
        if identity.match != Match.CLASH:
            refs[row.assessment_id] = identity.ref
    register = RegisteredCell.objects.filter(party=draft.party_id, country=draft.party_id)
    known = {
        cell.ref: cell
        for batch in batches(list(refs.values()))
        for cell in register.filter(ref__in=batch).select_related("assessment", "agreed")
    }
    return [known.get(refs.get(row.assessment_id, "")) for row in rows]


def _follow_later_applications(application: Application, cells: Sequence[Applied]) -> None:
    """Finds what the operator was last told of each cell, and lets go of those applied for anew."""
    told = Told.objects.filter(application__operator=application.operator_id)
    by_cell = told.in_bulk([each.registered.pk for each in cells if each.registered])
    rows = DraftCell.objects.filter(
        assessment__in=[each.stored.pk for each in cells],
        draft__parts__application__operator=application.operator_id,
    )
    applied_at = dict(rows.values_list("assessment").annotate(Max("draft__submitted_at")))
    for each in cells:
        assert each.registered
        assert each.submitted_at
        each.told = by_cell.get(each.registered.pk)
        elsewhere = (applied_at.get(each.stored.pk), each.told.submitted_at if each.told else None)
        if any(at and at > each.submitted_at for at in elsewhere):
            each.registered = each.told = None
