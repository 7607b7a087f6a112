"""From a list that has arrived to the application's draft, or to its errors."""

import logging
from contextlib import suppress
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from coordination.applications import changes
from coordination.applications.models import Application, Part, ReceivedList
from coordination.arrangement.cell import Cell
from coordination.batches import batches
from coordination.cases import timeline
from coordination.cases.phrases import NAMED_AT_MOST
from coordination.drafts import background, services, uploads
from coordination.drafts.locking import changing
from coordination.drafts.models import Chunk, Draft, DraftCell, DraftFile, Upload
from coordination.formats.problems import BadInput
from coordination.formats.reader import UnknownHeaders, describe
from coordination.operators import contacts
from coordination.parties.models import User
from coordination.register.inputs.cell_files import refusal
from coordination.words import Statement, say, some_of

log = logging.getLogger(__name__)

State = ReceivedList.State
CHUNKS_AT_ONCE = 2  # so that a usual list is checked by the time that an officer hears of it


def take_pending(now: datetime, application: Application | None = None) -> None:
    """An application's lists are taken in their order, so one that must wait keeps the later ones back."""
    pending = (application.lists if application else ReceivedList.objects).filter(state=State.PENDING)
    if not (queue := list(pending.values_list("pk", "application"))):
        return
    held_up = set(
        Part.objects.filter(draft__in=Chunk.objects.values("draft")).values_list("application", flat=True)
    )
    for pk, case in queue:
        if case in held_up:
            continue
        try:
            _take(ReceivedList.objects.get(pk=pk), now)
        except Exception as error:
            held_up.add(case)
            pending.filter(pk=pk).update(trouble=_cause(error))


def _cause(error: Exception) -> str:
    if isinstance(error, ValidationError):
        return " ".join(error.messages)
    log.exception("An operator's list could not be read")
    return _("The server's log has the cause.")


def _take(received: ReceivedList, now: datetime) -> None:
    application, upload = received.application, _upload_of(received, now)
    try:
        read = uploads.read_file(upload, application.operator.name, by=received.by, now=now)
        cells = [item.cell for item in services.items_of(upload.party, read.entries)]
    except BadInput as bad:
        _refuse(received, bad, now)
        return
    before = _present_cells(application)
    changed = changes.between(before, cells) if before else None
    facts = {"refs": read.file.refs, "left_aside": read.left_aside, "changes": changed}
    with transaction.atomic():
        if not _claim(received, state=State.TAKEN, **facts):
            return
        upload.draft = draft = _draft_for(received, now)
        uploads.store(upload, read, by=received.by, now=now)
        _supersede(received, draft, read.file.refs, now)
        timeline.record(application, "list_taken", _summary(received.name, len(cells), changed), now)
    for _chunk in range(CHUNKS_AT_ONCE):
        if draft.chunks.exists():
            background.work(now)


def _supersede(received: ReceivedList, updated: Draft, refs: list[str], now: datetime) -> None:
    """The old values must not be sent, or cleared, from a draft that is shared with other operators."""
    application = received.application
    for draft in application.drafts().filter(submitted_at=None).exclude(pk=updated.pk):
        listed = set(refs)
        old = [
            pk
            for pk, ref, name in draft.cells.values_list("pk", "ref", "operator")
            if ref in listed and contacts.is_called(application.operator, name)
        ]
        if old:
            with changing(draft, by=received.by, now=now):
                for batch in batches(old):
                    draft.cells.filter(pk__in=batch).delete()


def _summary(name: str, count: int, changed: dict[str, Any] | None) -> Statement:
    if changed is None:
        return say("application.list_taken", name=name, count=count)
    added, altered = len(changed["added"]), len(changed["changed"])
    return say("application.list_corrected", name=name, added=added, changed=altered, same=changed["same"])


def _claim(received: ReceivedList, **facts: object) -> bool:
    """Picks one winner among racing sweeps."""
    timeline.lock(received.application)
    return bool(ReceivedList.objects.filter(pk=received.pk, state=State.PENDING).update(trouble="", **facts))


def _upload_of(received: ReceivedList, now: datetime) -> Upload:
    """Operators often send only the rows that they have corrected, so a list removes no cell by itself."""
    party = received.application.sender
    return Upload(
        party=party, name=received.name, data=received.data, own_only=True, keep_others=True, uploaded_at=now
    )


def _refuse(received: ReceivedList, bad: BadInput, now: datetime) -> None:
    shown = refusal(bad)
    errors = [problem.statement for problem in (*shown["general"], *shown["problems"])]
    unclear = False
    if isinstance(bad, UnknownHeaders):
        with suppress(BadInput):  # which says that there is no table to ask about
            describe(bytes(received.data))
            unclear = True
    with transaction.atomic():
        if _claim(received, state=State.FAULTY, errors=errors, unclear=unclear):
            text = say("application.list_faulty", name=received.name, count=len(bad.problems))
            timeline.record(received.application, "list_faulty", text, now)


def _present_cells(application: Application) -> dict[str, Cell]:
    rows = DraftCell.objects.filter(draft__parts__application=application).order_by("draft")
    return {
        row.ref: row.assessment.cell for row in rows.select_related("assessment").defer("assessment__result")
    }


def open_draft(application: Application) -> Draft | None:
    """The one that a corrected list updates. A draft that is shared with other operators never is."""
    return application.drafts().filter(submitted_at=None, operator=application.operator).first()


def _draft_for(received: ReceivedList, now: datetime) -> Draft:
    application = received.application
    if draft := open_draft(application):
        return draft
    draft = services.new_draft(application.sender, name=received.name, by=received.by, now=now)
    draft.operator = application.operator
    draft.save(update_fields=["operator"])
    Part.objects.create(application=application, draft=draft)
    return draft


def _was_mapped() -> Exists:
    same = Q(draft__parts__application=OuterRef("application"), data=OuterRef("data"))
    return Exists(DraftFile.objects.filter(same))


def faulty() -> QuerySet[ReceivedList]:
    """Those whose errors stand: no later list has come, and no officer has made sense of their columns."""
    return ReceivedList.objects.filter(~_was_mapped(), state=State.FAULTY).defer("data")


@transaction.atomic
def hold_for_mapping(received: ReceivedList, now: datetime) -> Upload:
    """The file as an upload to the application's draft, for the page that asks what columns mean."""
    timeline.lock(received.application)
    upload = _upload_of(received, now)
    upload.draft = _draft_for(received, now)
    uploads.hold(upload)
    return upload


@transaction.atomic
def read_again(received: ReceivedList, *, by: User, now: datetime) -> None:
    """After its antenna has come into the library, for example."""
    _set_state(received, State.PENDING, say("application.list_again", name=received.name), by, now)


@transaction.atomic
def set_aside(received: ReceivedList, *, by: User, now: datetime) -> None:
    _set_state(received, State.SET_ASIDE, say("application.list_set_aside", name=received.name), by, now)


def _set_state(received: ReceivedList, state: str, text: Statement, by: User, now: datetime) -> None:
    timeline.begin_change(received.application, None)
    ReceivedList.objects.filter(pk=received.pk).update(state=state, errors=[], errors_told=False, trouble="")
    timeline.record(received.application, "list", text, now, by=by)


def not_in_latest(application: Application) -> list[str]:
    """The refs of the open draft that the latest corrected list no longer has."""
    taken = application.lists.filter(state=State.TAKEN).defer("data", "changes")
    latest, draft = taken.exclude(changes=None).last(), open_draft(application)
    if not (latest and draft):
        return []
    listed = {
        ref
        for each in taken.filter(arrived_at=latest.arrived_at, message=latest.message_id)
        for ref in each.refs
    }
    return [
        ref for ref in draft.cells.order_by("position").values_list("ref", flat=True) if ref not in listed
    ]


@transaction.atomic
def remove_unlisted(application: Application, *, seen: int, by: User, now: datetime) -> None:
    timeline.begin_change(application, seen)
    refs, draft = not_in_latest(application), open_draft(application)
    if not (refs and draft):
        return
    with changing(draft, by=by, now=now):
        for batch in batches(refs):
            draft.cells.filter(ref__in=batch).delete()
    text = say("application.cells_removed", refs=some_of(refs, NAMED_AT_MOST))
    timeline.record(application, "cells_removed", text, now, by=by)
