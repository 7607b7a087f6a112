"""Each cell's outcome with its date, ground and conditions, in words that its operator may read.

An officer's reasons, the neighbour's questions and warnings that name other cells are never among them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum, auto

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.applications.blanking import names_of_others
from coordination.applications.cells import Applied
from coordination.applications.letters_due import is_corrected
from coordination.arrangement.assessment import Assessment, PciUse
from coordination.arrangement.conditions import Conditions, Limits
from coordination.cases.phrases import day
from coordination.drafts.models import Fate
from coordination.parties.models import Party
from coordination.register.models import COORDINATED, RegisteredCell, Standing
from coordination.requests.models import RequestedCell, Round
from coordination.words import say


class Group(StrEnum):
    """In the order of a letter."""

    MUST_CHANGE = auto()
    NOT_COORDINATED = auto()
    WAITING = auto()
    TO_BE_SENT = auto()
    COORDINATED = auto()
    FREE = auto()
    FOUND_FREE = auto()
    UNDECIDED = auto()
    GONE = auto()


@dataclass(frozen=True)
class Outcome:
    applied: Applied
    group: Group
    label: str
    ground: str = ""
    on: date | None = None
    conditions: str = ""
    proposal: str = ""
    corrects: str = ""  # what an earlier letter said
    lacks_last_day: bool = False  # its request has not been received

    @property
    def ref(self) -> str:
        return self.applied.ref

    @property
    def needs_our_values(self) -> bool:
        """It is cleared with values that its operator has not given."""
        cleared = self.group in (Group.COORDINATED, Group.FREE, Group.FOUND_FREE)
        return cleared and bool(self.applied.alterations)

    @property
    def alterations(self) -> list[str]:
        text = _("{parameter}: {value} in place of your {own}")
        return [
            text.format(parameter=each.label, value=each.after or "–", own=each.before or "–")
            for each in self.applied.alterations
        ]


def of(cells: Sequence[Applied], party: Party) -> list[Outcome]:
    """In the active language."""
    words = _Words(cells, party)
    return [_qualified(words.outcome(each)) for each in cells]


def _qualified(outcome: Outcome) -> Outcome:
    """An outcome never reads as if it held for values for which it was not found."""
    applied, label, ground = outcome.applied, outcome.label, outcome.ground
    if outcome.needs_our_values:
        label = _("{outcome}, only with our values").format(outcome=label)
    if applied.restated and not applied.is_gone:
        caution = _("This is for the values of your earlier list, and not for those of the later one.")
        ground = _sentences(ground, caution)
    return replace(outcome, label=label, ground=ground, corrects=_corrects(applied))


def _corrects(applied: Applied) -> str:
    if not (applied.told and is_corrected(applied)):
        return ""
    said = Standing(applied.told.standing).label
    return _("Our letter of {day} said “{outcome}”.").format(day=day(applied.told.at), outcome=said)


class _Words:
    def __init__(self, cells: Sequence[Applied], party: Party) -> None:
        self.neighbour = party.neighbour()
        self.own_pcis_only = str(say("application_letter.own_pcis_only", country=party))
        registered = [each.registered for each in cells if each.registered]
        asked = RequestedCell.objects.filter(
            round__request__sender=party, round__request__reference__in={c.reference for c in registered}
        )
        rows = list(asked.values_list("round__request__reference", "ref", "round", "current"))
        rounds = Round.objects.select_related("request").in_bulk({row[2] for row in rows})
        self.requests = {row[0] for row in rows}
        self.rounds = {(reference, ref): rounds[pk] for reference, ref, pk, current in rows if current}
        self.foreign = names_of_others(registered, party)

    def outcome(self, applied: Applied) -> Outcome:
        if applied.is_gone:
            ground = _("A later list, or a change in the register, has taken the place of this row.")
            return Outcome(applied, Group.GONE, _("Replaced"), ground)
        return (
            self._registered(applied, applied.registered) if applied.registered else self._in_draft(applied)
        )

    def _in_draft(self, applied: Applied) -> Outcome:
        result, proposal = applied.stored.assessment, _proposal(applied)
        if applied.fate == Fate.BLOCKED:
            ground = _sentences(result.pci.sentence, result.coordination.sentence)
            return Outcome(applied, Group.MUST_CHANGE, _("The PCI must change"), ground, proposal=proposal)
        ground = _sentences(result.coordination.sentence)
        if applied.fate == Fate.CARRIED:
            label = str(say("application_letter.to_be_sent", country=self.neighbour))
            return Outcome(applied, Group.TO_BE_SENT, label, ground, proposal=proposal)
        labels = {
            Fate.FREED.value: _("Found to need no coordination"),
            Fate.LEFT_OUT.value: _("To be left out of the request"),
            Fate.UNCHANGED.value: _("Already in the register, and not sent again"),
        }
        limit = self.own_pcis_only if result.pci.outcome == PciUse.UNKNOWN else ""
        group = Group.FOUND_FREE if applied.fate == Fate.FREED else Group.UNDECIDED
        return Outcome(applied, group, labels[applied.fate], ground, None, limit, proposal)

    def _registered(self, applied: Applied, cell: RegisteredCell) -> Outcome:
        if applied.in_doubt:
            ground = _("We are still checking this cell. It is not cleared until we tell you so.")
            return Outcome(applied, Group.UNDECIDED, _("Not yet decided"), ground)
        standing = Standing(cell.standing)
        on = timezone.localdate(cell.since) if cell.since else None
        found = Outcome(applied, Group.NOT_COORDINATED, str(standing.label), self._ground(cell), on)
        if standing == Standing.NOT_REQUIRED:
            limit = self.own_pcis_only if cell.assessment.pci == PciUse.UNKNOWN else ""
            return replace(found, group=Group.FREE, conditions=limit)
        if standing in COORDINATED:
            return self._with_conditions(found, cell)
        if cell.agreed:
            earlier = _("The earlier agreement {reference} is for other parameters.")
            found = replace(
                found, ground=_sentences(found.ground, earlier.format(reference=cell.agreed.reference))
            )
        if standing == Standing.WAITING and self._last_day(cell) is None:
            label = str(say("application_letter.to_be_sent", country=self.neighbour))
            found = replace(found, label=label, lacks_last_day=True)
        elif standing == Standing.WAITING:
            found = replace(found, label=str(say("application_letter.sent_to", country=self.neighbour)))
        if standing in (Standing.WAITING, Standing.QUESTION):
            found = replace(found, group=Group.WAITING)
        return replace(found, proposal=_proposal(applied))

    def _with_conditions(self, found: Outcome, cell: RegisteredCell) -> Outcome:
        if cell.standing != Standing.AGREED_WITH_CONDITIONS:
            return replace(found, group=Group.COORDINATED)
        wording = Conditions(self._reply_text(cell), Limits.from_json(cell.limits)).wording
        if unmet := found.applied.unmet:
            label, ground = (
                _("Agreed with conditions that it does not meet"),
                _sentences(found.ground, *unmet),
            )
            return replace(found, group=Group.MUST_CHANGE, label=label, ground=ground, conditions=wording)
        return replace(found, group=Group.COORDINATED, conditions=wording)

    def _ground(self, cell: RegisteredCell) -> str:
        country, reference = self.neighbour, cell.reference
        match cell.standing:
            case Standing.NOT_REQUIRED:
                return _why_free(cell.assessment.assessment)
            case Standing.WAITING:
                return self._until(cell)
            case Standing.QUESTION:
                return str(say("application_letter.question", country=country, reference=reference))
            case standing if standing in COORDINATED and reference not in self.requests:
                return str(say("application_letter.agreed_earlier", reference=reference or "–"))
            case Standing.AGREED | Standing.AGREED_WITH_CONDITIONS:
                return str(say("application_letter.agreed", country=country, reference=reference))
            case Standing.COORDINATED_BY_SILENCE:
                return str(say("application_letter.silence", country=country, reference=reference))
            case Standing.REFUSED:
                refusal = say("application_letter.refused", country=country, reference=reference)
                return _sentences(refusal, self._reply_text(cell))
            case Standing.WITHDRAWN:
                return _("Withdrawn from request {reference}.").format(reference=reference)
            case Standing.NEEDS_COORDINATION:
                return _sentences(cell.note, cell.assessment.assessment.coordination.sentence)
        return ""  # the reason for leaving it out, or for ending its service, is the officer's own

    def _last_day(self, cell: RegisteredCell) -> date | None:
        round = self.rounds.get((cell.reference, cell.ref))
        return round.clock.last_day if round and round.clock else None

    def _until(self, cell: RegisteredCell) -> str:
        reference, country = cell.reference, self.neighbour
        if last := self._last_day(cell):
            return str(
                say("application_letter.waiting_until", reference=reference, country=country, day=last)
            )
        return str(say("application_letter.waiting_unsent", reference=reference, country=country))

    def _reply_text(self, cell: RegisteredCell) -> str:
        """One reply may speak of several operators' cells."""
        return self.foreign.sub("[…]", str(cell.note)) if self.foreign else str(cell.note)


def _why_free(result: Assessment) -> str:
    if result.deviation:
        return _("Within the levels of the operators' arrangement “{name}” (item 4.1).").format(
            name=result.deviation.name
        )
    return _("Within the levels of item {item}.").format(item=result.coordination.item)


def _proposal(applied: Applied) -> str:
    """They were made for the row's own parameters."""
    return _sentences(*applied.row.proposed) if applied.stored.pk == applied.row.assessment_id else ""


def _sentences(*parts: object) -> str:
    texts = filter(None, (str(part).strip() for part in parts))
    return " ".join(text if text.endswith((".", "!", "?")) else f"{text}." for text in texts)
