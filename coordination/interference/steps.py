"""What follows a report. A hosted Party takes its steps by letter, and an officer records the other's.

Article 15 sets no number of days, so no step happens by itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.cases import correspondence, timeline
from coordination.cases.letters import compose
from coordination.cases.models import Filing
from coordination.cases.phrases import day
from coordination.formats.appendix10.exchange import read_step, write_step
from coordination.formats.mime import Attachment
from coordination.interference import letters
from coordination.interference.models import Complaint, Stage
from coordination.mail import inbox
from coordination.mail.models import Incoming, Outgoing
from coordination.mail.wording import Wording
from coordination.parties.models import Party, User
from coordination.words import Statement, say

_OPEN = (Stage.REPORTED, Stage.ACKNOWLEDGED, Stage.MEASURES_TAKEN)


@dataclass(frozen=True, kw_only=True)
class Step:
    name: str
    by_complainant: bool
    leads: Mapping[str, Stage]  # from each stage at which it can be taken, to the next
    kind: str  # of its letter
    wording: Wording
    meaning: Filing.Meaning  # of a message that says it
    take: object
    record: object
    asks: object
    needs_text: bool
    event: str  # the kind of its statement on the timeline

    def party(self, case: Complaint) -> Party:
        return case.sender if self.by_complainant else case.recipient


ACKNOWLEDGE = Step(
    name="acknowledge",
    by_complainant=False,
    leads={Stage.REPORTED: Stage.ACKNOWLEDGED},
    kind="acknowledgement",
    wording=letters.ACKNOWLEDGEMENT,
    meaning=Filing.Meaning.ACKNOWLEDGEMENT,
    take=_("Acknowledge"),
    record=_("Record their acknowledgement"),
    asks=_("Remarks (optional)"),
    needs_text=False,
    event="complaint.acknowledged",
)
MEASURES = Step(
    name="measures",
    by_complainant=False,
    leads=dict.fromkeys(_OPEN, Stage.MEASURES_TAKEN),
    kind="reply",
    wording=letters.MEASURES,
    meaning=Filing.Meaning.REPLY,
    take=_("Report measures"),
    record=_("Record their measures"),
    asks=_("What was found, and the measures taken"),
    needs_text=True,
    event="complaint.measures_reported",
)
FOLLOW_UP = Step(
    name="follow-up",
    by_complainant=True,
    leads={stage: stage for stage in _OPEN} | {Stage.MEASURES_TAKEN: Stage.ACKNOWLEDGED},
    kind="follow-up",
    wording=letters.FOLLOW_UP,
    meaning=Filing.Meaning.OTHER,
    take=_("Follow up"),
    record=_("Record that it persists"),
    asks=_("What still needs doing"),
    needs_text=True,
    event="complaint.followed_up",
)
CLOSE = Step(
    name="close",
    by_complainant=True,
    leads=dict.fromkeys(_OPEN, Stage.CLOSED),
    kind="closure",
    wording=letters.CLOSURE,
    meaning=Filing.Meaning.REPLY,
    take=_("Close the complaint"),
    record=_("Record their closing"),
    asks=_("Outcome (optional)"),
    needs_text=False,
    event="complaint.closed",
)
STEPS = {step.name: step for step in (ACKNOWLEDGE, MEASURES, FOLLOW_UP, CLOSE)}


def to_take(case: Complaint, party: Party) -> list[Step]:
    return [step for step in STEPS.values() if case.stage in step.leads and step.party(case) == party]


def to_record(case: Complaint) -> list[Step]:
    return [step for step in STEPS.values() if case.stage in step.leads and not step.party(case).hosted]


@transaction.atomic
def take(
    case: Complaint, step: Step, *, text: str = "", by: User, now: datetime, seen: int | None = None
) -> Outgoing:
    if by.party != step.party(case):
        raise ValidationError(str(say("complaint.step_of_other_party", party=step.party(case))))
    _advance(case, step, text, by, seen)
    words = compose(step.wording, case, by.party, reported_on=case.reported_on, note=text)
    files = [Attachment(f"{case}-{step.name}.json", "application/json", write_step(text))] if text else []
    # Whoever wrote the report hears of it too, also from outside the Party's listed addresses.
    opening = case.filings.filter(meaning=Filing.Meaning.REQUEST).first()
    after = opening.message if opening else None
    letter = correspondence.send(case, by.party, step.kind, words, now, attachments=files, after=after)
    timeline.record(case, step.name, _event(case, step), now, by=by, reason=text, outgoing=letter)
    return letter


@transaction.atomic
def record(
    case: Complaint,
    step: Step,
    *,
    received_on: date,
    text: str = "",
    message: Incoming | None = None,
    document: Attachment | None = None,
    by: User,
    now: datetime,
    seen: int | None = None,
) -> None:
    """An officer confirms what the other Party has said. Mail alone moves no complaint."""
    if step.party(case).hosted:
        raise ValidationError(str(say("complaint.party_is_hosted", party=step.party(case))))
    if not case.reported_on <= received_on <= timezone.localdate(now):
        refusal = _("Give a date from the report, {day}, to today.").format(day=day(case.reported_on))
        raise ValidationError({"received_on": refusal})
    _advance(case, step, text, by, seen)
    if message:
        case.filings.filter(message=message).exclude(meaning=Filing.Meaning.REQUEST).update(
            meaning=step.meaning
        )
    summary = say("complaint.step_recorded", event=_event(case, step), day=received_on)
    timeline.record(case, step.name, summary, now, by=by, reason=text, incoming=message, document=document)


def _advance(case: Complaint, step: Step, text: str, by: User, seen: int | None) -> None:
    timeline.begin_change(case, seen)
    if case.stage not in step.leads:
        raise ValidationError(
            _("{case} is already at the stage “{stage}”.").format(case=case, stage=case.get_stage_display())
        )
    if step.needs_text and not text.strip():
        raise ValidationError({"text": _("Fill this in.")})
    case.stage = step.leads[case.stage]
    case.save(update_fields=["stage"])
    timeline.adopt(case, by)


def _event(case: Complaint, step: Step) -> Statement:
    return say(step.event, party=step.party(case))


def suggested(case: Complaint, message: Incoming) -> Step | None:
    """The step that a message's headers name. It only fills in a form."""
    kind = ACKNOWLEDGE.kind if message.nature == Incoming.Nature.ACKNOWLEDGEMENT else message.kind
    return next((step for step in to_record(case) if step.kind == kind), None)


def said_in(message: Incoming) -> str:
    """The officer's own words from another installation, or else the message as it stands."""
    carried = next(filter(None, (read_step(file.data) for file in inbox.attachments(message))), "")
    return carried or ("" if message.kind else message.text)


def unrecorded_acknowledgement(case: Complaint) -> Incoming | None:
    """A message that looks like the acknowledgement which we still wait for."""
    if ACKNOWLEDGE not in to_record(case):
        return None
    filed = case.filings.filter(meaning=Filing.Meaning.ACKNOWLEDGEMENT).order_by("pk").last()
    return filed.message if filed else None
