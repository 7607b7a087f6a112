"""Whether an operator's message brings a list or belongs to an application. Nothing is sent from here."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import PurePath

from coordination.applications import opening
from coordination.applications.models import Application
from coordination.cases import attaching, concerns, references
from coordination.cases.arrival import predates_installation
from coordination.cases.concerns import Concern, Ground
from coordination.cases.kinds import Intake, Taken
from coordination.cases.models import Letter
from coordination.drafts import mappings
from coordination.formats import mime
from coordination.formats.mime import Attachment
from coordination.formats.reader import recognise
from coordination.mail import inbox, letter_ids
from coordination.mail.models import Incoming
from coordination.operators import contacts
from coordination.operators.models import Operator

TABLES = (".xlsx", ".xls", ".ods", ".csv")


@dataclass(frozen=True)
class OperatorsMessage(Intake):
    message: Incoming
    operator: Operator | None = None
    lists: list[Attachment] = field(default_factory=list)

    def take(self, now: datetime) -> Taken:
        if self.operator is None:
            return Taken()
        continued = _continued(self.message, self.operator)
        if self.lists:
            to = Application.objects.get(pk=continued.case.pk) if continued else self.operator
            opening.receive(to, self.lists, message=self.message, now=now)
            return Taken(opened=True)
        if continued:
            attaching.attach(continued, self.message, now)
        return Taken(about=[continued.case] if continued else [])


def read(message: Incoming) -> OperatorsMessage:
    operator = contacts.writing_from(message.party, message.sender)
    if not operator or may_be_the_neighbours(message) or _answers_other_letter(message):
        return OperatorsMessage(message)
    may_open = message.nature == Incoming.Nature.PERSON and not predates_installation(message)
    return OperatorsMessage(message, operator, lists_in(message) if may_open else [])


def may_be_the_neighbours(message: Incoming) -> bool:
    return concerns.any_of(message.party.neighbour(), mime.read(bytes(message.raw)).origins)


def _answers_other_letter(message: Incoming) -> bool:
    """Such as a question about the neighbour's request. Its table is no application."""
    letters = Letter.objects.filter(case__kind=Application.KIND)
    return bool(message.answers_id and not letters.filter(message=message.answers_id).exists())


def lists_in(message: Incoming) -> list[Attachment]:
    """The files that are known to be lists of cells."""
    files = {file.data: file for file in inbox.attachments(message)}.values()
    return [
        file
        for file in files
        if recognise(file.data) or (_is_table(file) and mappings.made_for(message.party, file.data))
    ]


def possible_lists_in(message: Incoming) -> list[Attachment]:
    """For a message of which an officer says that it brings one."""
    return lists_in(message) or list(filter(_is_table, inbox.attachments(message)))


def _is_table(file: Attachment) -> bool:
    return PurePath(file.name).suffix.lower() in TABLES


def _continued(message: Incoming, operator: Operator) -> Concern | None:
    """The operator's own application in whose thread the message is, or which its subject names."""
    quoted = [*letter_ids.with_ids(message.thread).values(), message.answers_id]
    named = [case.pk for case in references.cited_in(message.subject, message.party)]
    grounds = {
        Ground.LETTER: {"letters__message__in": list(filter(None, quoted))},
        Ground.THREAD: {"lists__message__message_id__in": list(filter(None, message.thread))},
        Ground.REFERENCE: {"pk__in": named},
    }
    for ground, lookup in grounds.items():
        if application := operator.applications.filter(**lookup).order_by("pk").last():
            return Concern(application, ground)
    return None
