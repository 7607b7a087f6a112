"""Asking our affected operators for their view, and filing their answers.

Neither is a letter of the case: the other Party never sees them, and they hold nothing and move no date.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.effects import Affected
from coordination.arrangement.verdicts import name_key
from coordination.cases import references, timeline
from coordination.cases.letters import compose_without_case
from coordination.cases.phrases import day, sender_of
from coordination.formats import mime
from coordination.mail import letter_ids, outbox
from coordination.mail.models import Incoming
from coordination.mail.senders import may_be_from
from coordination.mail.templating import Text
from coordination.operators.models import Language, Operator
from coordination.parties.models import User
from coordination.register.models import RegisteredCell
from coordination.requests import letters
from coordination.requests.models import Consultation, Request, RequestedCell, Status
from coordination.requests.review.reviews import Row
from coordination.words import Statement, Term, say

KIND = "consultation"
USUAL_PERIOD = timedelta(days=14)

Nature = Incoming.Nature


@dataclass(frozen=True)
class Concerned:
    """An operator, with those of its cells that each requested cell affects."""

    name: str
    operator: Operator | None  # its record, if it has one
    cells: dict[RequestedCell, list[Affected]] = field(default_factory=dict)

    @property
    def addresses(self) -> list[str]:
        return self.operator.addresses if self.operator else []

    @property
    def language(self) -> str:
        return self.operator.language if self.operator else Language.ENGLISH

    @property
    def keys(self) -> set[int]:
        """Those of its registered cells."""
        return {own.key for cells in self.cells.values() for own in cells}

    @property
    def count(self) -> int:
        return len(self.keys)


def concerned(case: Request, rows: Sequence[Row]) -> list[Concerned]:
    """For the cells still to be answered. A cell of ours that names no operator has nobody to ask."""
    known = {
        name_key(name): each for each in Operator.objects.filter(party=case.recipient) for name in each.names
    }
    found: dict[str, Concerned] = {}
    for row in rows:
        effects = row.review.effects
        if not effects or row.cell.status not in (Status.WAITING, Status.QUESTION):
            continue
        for own in (each for each in (*effects.affected, *effects.exposed) if each.operator):
            operator = known.get(name_key(own.operator))
            name = operator.name if operator else own.operator
            asked = found.setdefault(name_key(name), Concerned(name, operator))
            asked.cells.setdefault(row.cell, []).append(own)
    return [found[key] for key in sorted(found)]


def usual_date(case: Request, today: date) -> date:
    """Two weeks from today, and no more than half the time that is left to our next date."""
    ours = [each for each in (case.reminder_on, case.last_day) if each and each > today + timedelta(1)]
    if not case.counts.get(Status.WAITING):
        return today + USUAL_PERIOD
    return today + min(USUAL_PERIOD, (ours[0] - today) // 2) if ours else today


def compose(case: Request, asked: Concerned, answer_by: date, note: str, today: date) -> Text:
    if answer_by < today:
        raise ValidationError({"answer_by": _("Give today or a later day.")})
    if case.counts.get(Status.WAITING) and case.last_day and answer_by >= case.last_day:
        problem = _("Give a day before our own last day, {day}.").format(day=day(case.last_day))
        raise ValidationError({"answer_by": problem})
    registered = RegisteredCell.objects.only("given_ref").in_bulk(asked.keys)
    refs = {key: own.given_ref for key, own in registered.items()}  # as the operator knows its cells
    lines = [line for requested, cells in asked.cells.items() for line in _lines(requested, cells, refs)]
    return compose_without_case(
        letters.CONSULTATIONS[asked.language],
        case.recipient,
        reference=case.reference,
        sender=Term(case.recipient.administration),
        operator=asked.name,
        cells=lines,
        answer_by=answer_by,
        note=note,
    )


def _lines(
    requested: RequestedCell, affected: Sequence[Affected], refs: Mapping[int, str]
) -> list[Statement | str]:
    cell = (requested.review or requested.checked).cell
    lines: list[Statement | str] = [
        say(
            "consulting.requested",
            ref=requested.ref,
            latitude=cell.latitude,
            longitude=cell.longitude,
            low=cell.low_mhz,
            high=cell.high_mhz,
            eirp=cell.eirp_dbw,
            height=cell.height_m,
        )
    ]
    for own in affected:
        facts = [say("consulting.share", percent=100 * own.share)] if own.share else []
        if own.colliding_pcis:
            facts.append(say("consulting.collision", pcis=own.colliding_pcis))
        if own.antenna_dbuv_m is not None:
            facts.append(say("consulting.antenna", field=own.antenna_dbuv_m))
        lines.append(say("consulting.own", ref=refs[own.key], km=own.distance_km, facts=facts))
    return [*lines, ""]


@transaction.atomic
def ask(
    case: Request,
    asked: Sequence[Concerned],
    addresses: Mapping[str, Sequence[str]],
    *,
    answer_by: date,
    note: str,
    by: User,
    now: datetime,
    seen: int | None = None,
) -> list[Consultation]:
    """One letter to each operator. `addresses` is by its name."""
    if by.party != case.recipient:
        raise ValidationError(str(say("replying.not_recipient", party=case.recipient)))
    timeline.begin_change(case, seen)
    consultations = []
    for each in asked:
        if theirs := [to for to in addresses[each.name] if may_be_from(case.sender, to)]:
            raise ValidationError(_("{address} belongs to the other Party.").format(address=theirs[0]))
        subject, body = compose(case, each, answer_by, note, timezone.localdate(now))
        letter = outbox.queue(
            by.party, to=addresses[each.name], subject=subject, body=body, kind=KIND, now=now
        )
        consultations.append(
            case.consultations.create(operator=each.name, letter=letter, answer_by=answer_by)
        )
    text = say("consulting.asked", operators=[each.name for each in asked], day=answer_by)
    timeline.record(case, "consulted", text, now, by=by, private_to=by.party)
    timeline.adopt(case, by)
    return consultations


def answered_by(message: Incoming) -> list[Consultation]:
    """Those whose letter it quotes; or else, of a request that it names, those that went to its sender.

    What may come from the other Party is never a view, so that it holds or waits in the queue like any other.
    """
    ours = Consultation.objects.filter(request__recipient=message.party).select_related("request", "letter")
    if not ours.exists():
        return []
    content = mime.read(bytes(message.raw))
    if any(may_be_from(message.party.neighbour(), address) for address in content.origins):
        return []
    quoted = letter_ids.with_ids(message.thread).values()
    if found := list(ours.filter(Q(letter__in=quoted) | Q(letter__pk=message.answers_id))):
        return found
    cited = references.cited_in(f"{message.subject}\n{message.text}", message.party)
    named = ours.filter(request__in=[case.pk for case in cited])
    latest = {each.request_id: each for each in named if _went_to(each, message.sender)}
    return list(latest.values())


def _went_to(consultation: Consultation, address: str) -> bool:
    return address.lower() in map(str.lower, consultation.letter.recipients)


def file_answer(consultation: Consultation, message: Incoming, now: datetime) -> None:
    """Needs a transaction. A receipt or an out-of-office message goes on the timeline, and is no view."""
    case, operator = consultation.request, consultation.operator
    timeline.lock(case)
    if case.events.filter(incoming=message, kind="view").exists():
        return
    text = say("consulting.automatic", operator=operator, subject=message.subject)
    if message.nature == Nature.PERSON:
        consultation.answers.add(message)
        text = say("consulting.answered", operator=operator, sender=sender_of(message))
        timeline.mail_staff(case, case.recipient, say("consulting.answered_subject"), text, now)
    elif message.nature in (Nature.BOUNCE, Nature.REPORT):
        text = say("consulting.bounced", operator=operator)
        timeline.mail_staff(case, case.recipient, say("consulting.bounced_subject"), text, now)
    timeline.record(
        case, "view", text, now, at=message.arrived_at, incoming=message, private_to=case.recipient
    )
