"""Writing a letter to an application's operator, and sending it once an officer has seen it."""

import hashlib
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from coordination.applications import cells, letters_due, lists, outcomes
from coordination.applications.letters import pdf, text, workbook
from coordination.applications.letters.content import Content
from coordination.applications.models import Application, LetterKind, ReceivedList, Told
from coordination.batches import batches
from coordination.cases import correspondence, timeline
from coordination.cases.models import Event
from coordination.cases.phrases import letter_name
from coordination.drafts.checking import todays_fingerprint
from coordination.drafts.locking import require_checked
from coordination.drafts.models import Draft
from coordination.formats.mime import Attachment
from coordination.formats.table.spreadsheet import XLSX_TYPE
from coordination.formats.text import printable
from coordination.mail import outbox
from coordination.mail.models import Outgoing
from coordination.mail.templating import Text
from coordination.parties.models import User
from coordination.words import say


@dataclass(frozen=True)
class Prepared:
    """A letter that is written and not yet sent. Its files are written when they are first asked for."""

    application: Application
    content: Content
    text: Text
    edition: int
    drafts: dict[int, int]  # the edition of each, by its key

    @property
    def digest(self) -> str:
        """Of all that a preview shows."""
        shown = (self.text, self.application.operator.addresses, self.edition, self.drafts)
        return hashlib.sha256(repr(shown).encode()).hexdigest()

    @property
    def file_names(self) -> list[str]:
        stem = f"{self.application.reference}-{self.content.kind}"
        return [f"{stem}.pdf", f"{stem}.xlsx"] if self.content.outcomes else [f"{stem}.pdf"]

    @cached_property
    def files(self) -> list[Attachment]:
        writers = (("application/pdf", pdf.write), (XLSX_TYPE, workbook.write))
        with translation.override(self.application.operator.language):
            return [
                Attachment(name, content_type, write(self.content))
                for name, (content_type, write) in zip(self.file_names, writers, strict=False)
            ]


def prepare(application: Application, kind: LetterKind, *, note: str = "", now: datetime) -> Prepared:
    """Takes no lock. Any letter about cells becomes a correction if an earlier all-clear no longer holds."""
    operator = application.operator
    drafts = list(application.drafts())
    content = Content(
        kind=kind,
        reference=application.reference,
        party=application.sender,
        operator=operator.name,
        address=operator.postal_address,
        language=operator.language,
        on=timezone.localdate(now),
        note=printable(note).strip(),
    )
    about_errors = kind == LetterKind.ERRORS
    faulty = list(lists.faulty().filter(application=application)) if about_errors else []
    applied = [] if about_errors else cells.of_application(application, now).cells
    # A correction never waits for a draft: it leaves out the cells whose results are not ready.
    if unready := [] if about_errors else _unready(drafts, now):
        if not any(map(letters_due.is_corrected, applied)):
            raise ValidationError(unready[0])
        applied = [each for each in applied if each.submitted_at]
        drafts = [draft for draft in drafts if draft.submitted_at]
    if not (faulty or applied):
        raise ValidationError(_("There is nothing to put in this letter."))
    with translation.override(operator.language):
        if about_errors:
            content = replace(content, errors=[(each.name, list(map(str, each.errors))) for each in faulty])
        else:
            content = _about_cells(content, application, applied)
        editions = {} if about_errors else {draft.pk: draft.edition for draft in drafts}
        return Prepared(application, content, text.write(content), application.edition, editions)


def _unready(drafts: list[Draft], now: datetime) -> list[str]:
    causes = []
    for draft in (draft for draft in drafts if not draft.submitted_at):
        try:
            require_checked(draft)
            if draft.cells.exclude(fingerprint=todays_fingerprint(now)).exists():
                causes.append(
                    _("The results of “{name}” are out of date. Check it again.").format(name=draft)
                )
        except ValidationError as refusal:
            causes += refusal.messages
    return causes


def _about_cells(content: Content, application: Application, applied: list[cells.Applied]) -> Content:
    found = outcomes.of(applied, content.party)
    kind = LetterKind.DECISION if content.kind == LetterKind.CORRECTION else content.kind
    taken = application.lists.filter(state=ReceivedList.State.TAKEN).values_list("left_aside", flat=True)
    unread = application.lists.filter(state=ReceivedList.State.PENDING).defer("data")
    untaken = [*lists.faulty().filter(application=application), *unread]
    corrects = any(each.corrects for each in found) or _owes_correction(application)
    left_aside = {ref for refs in taken for ref in refs} - {each.ref for each in applied}
    return replace(
        content,
        kind=LetterKind.CORRECTION if corrects else kind,
        outcomes=found,
        left_aside=sorted(left_aside),
        untaken=[each.name for each in untaken],
    )


def _owes_correction(application: Application) -> bool:
    """One that was written has not reached the operator, so the letter that takes its place is one too."""
    letter = application.letter
    unheard = letter and letter.kind == LetterKind.CORRECTION and (letter.bounced_at or not letter.sent_at)
    return bool(unheard) or application.paper_kind == LetterKind.CORRECTION


def send(prepared: Prepared, *, by: User, now: datetime) -> Outgoing:
    """Records what the letter says, so that whatever has changed since it was written is news again."""
    application = prepared.application
    if not application.operator.addresses:
        raise ValidationError(
            _("{operator} has no contact to write to.").format(operator=application.operator)
        )
    files = prepared.files
    with transaction.atomic():
        timeline.begin_change(application, prepared.edition)
        timeline.adopt(application, by)
        letter = _queue(prepared, files, now)
        if prepared.content.outcomes or application.paper_kind == LetterKind.ERRORS:
            _set_paper(application, None, "")
        _remember(prepared, now)
        said = say("application.told", letter=letter_name(letter), addresses=letter.recipients)
        timeline.record(application, "told", said, now, by=by, outgoing=letter)
    return letter


def put_on_paper(prepared: Prepared, *, by: User, now: datetime) -> None:
    """As `send`, for a letter that goes by post or by hand. It stays on the first page until it has gone."""
    application, kind, files = prepared.application, prepared.content.kind, prepared.files
    with transaction.atomic():
        timeline.begin_change(application, prepared.edition)
        timeline.adopt(application, by)
        if kind == LetterKind.ERRORS and application.paper_kind not in ("", kind):
            raise ValidationError(_("Record first that the earlier letter on paper has gone."))
        earlier = application.letter
        if earlier and (prepared.content.outcomes or earlier.kind == kind):
            outbox.cancel(earlier, now)
            Application.objects.filter(pk=application.pk).update(letter=None)
        _remember(prepared, now)
        said = say("application.on_paper", letter=say(f"letter_name.{kind.value}"))
        event = timeline.record(application, "told", said, now, by=by)
        for file in files:
            event.documents.create(name=file.name, data=file.data)
        _set_paper(application, event, kind)


@transaction.atomic
def record_posted(application: Application, *, seen: int, by: User, now: datetime) -> None:
    timeline.begin_change(application, seen)
    if not application.paper:
        raise ValidationError(_("This message is no longer waiting to be sent."))
    said = say("application.posted", letter=say(f"letter_name.{application.paper_kind}"))
    timeline.record(application, "left", said, now, by=by)
    _set_paper(application, None, "")


def _set_paper(application: Application, event: Event | None, kind: str) -> None:
    application.paper, application.paper_kind = event, kind
    application.save(update_fields=["paper", "paper_kind"])


def stop_outdated(now: datetime) -> None:
    """A letter that still waits in the outbox never leaves with an all-clear that no longer holds."""
    letters = outbox.unsent().filter(kind__in=[LetterKind.FINDINGS, LetterKind.DECISION])
    for application in Application.objects.filter(letter__in=letters.values("pk")):
        letter = application.letter
        if letter and letters_due.letter_due(application, now) == LetterKind.CORRECTION:
            with transaction.atomic():
                timeline.lock(application)
                if outbox.cancel(letter, now):
                    said = say("application.stopped", letter=letter_name(letter))
                    timeline.record(application, "stopped", said, now, outgoing=letter)


def _queue(prepared: Prepared, files: list[Attachment], now: datetime) -> Outgoing:
    application, kind = prepared.application, prepared.content.kind
    earlier, about_cells = application.letter, kind != LetterKind.ERRORS
    # Each letter about the cells is complete, so one that has not left could only tell what is outdated.
    if earlier and about_cells and earlier.kind in (LetterKind.FINDINGS, LetterKind.DECISION):
        outbox.cancel(earlier, now)
    follows = [earlier] if earlier else []
    letter = correspondence.send(
        application, application.sender, kind, prepared.text, now, attachments=files, follows=follows
    )
    # An outcome that has not reached the operator must stay on the first page.
    if about_cells or not earlier or (earlier.sent_at and not earlier.bounced_at):
        application.letter = letter
        application.save(update_fields=["letter"])
    return letter


def _remember(prepared: Prepared, now: datetime) -> None:
    application = prepared.application
    if prepared.content.kind == LetterKind.ERRORS:
        application.lists.filter(state=ReceivedList.State.FAULTY).update(errors_told=True)
        return
    for draft, edition in prepared.drafts.items():
        application.parts.filter(draft=draft).update(told_edition=edition)
    applied = (each.applied for each in prepared.content.outcomes)
    told = [letters_due.as_told(each, application, now) for each in applied if each.registered]
    application.told.all().delete()
    for batch in batches(told):
        Told.objects.filter(pk__in=[each.pk for each in batch]).delete()
        Told.objects.bulk_create(batch)
