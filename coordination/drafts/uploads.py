"""From an uploaded file to a draft's cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from coordination.assessments.antennas import resolver
from coordination.assessments.context import context_on
from coordination.assessments.storing import digest_of
from coordination.batches import batches
from coordination.drafts import background, files, holding, mappings
from coordination.drafts.checking import Item, check, save, stale_items, todays_fingerprint
from coordination.drafts.locking import changing
from coordination.drafts.mappings import Answers
from coordination.drafts.models import Draft, DraftCell, DraftFile, Upload
from coordination.drafts.services import items_of, new_draft
from coordination.formats.carried import ENDINGS
from coordination.formats.exchange import Entry, PartlyRead, Submission
from coordination.formats.problems import BadInput, Problem
from coordination.formats.reader import read_cells
from coordination.parties.models import Party, User
from coordination.register.inputs.held_tables import HELD_FOR
from coordination.words import Statement, say


@dataclass(frozen=True)
class ReadFile:
    """An upload's cells, ready to be stored."""

    entries: Sequence[Entry]
    notes: list[Statement]
    file: DraftFile
    left_aside: list[str]  # the refs of its rows and notices that gave no cell


def take(upload: Upload, *, by: User | None, now: datetime) -> Draft:
    """Puts a file's cells into its draft, or into a new one. A table with any error changes nothing."""
    return store(upload, read_file(upload, _operator_of(upload), by=by, now=now), by=by, now=now)


def read_file(upload: Upload, operator: str, *, by: User | None, now: datetime) -> ReadFile:
    """Rows that state no operator get this one. A mapping that was remembered for the headers is used."""
    remembered = mappings.agreeing_for(upload.party, bytes(upload.data))
    if not remembered:
        return _sorted(upload, _read(upload, Answers(), operator, now), Answers(), [], by, now)
    answers = Answers(remembered[0].columns, remembered[0].stated)
    try:
        read = _read(upload, answers, operator, now)
    except PartlyRead as partly:
        mappings.whose(remembered, _attributed(partly.submission, operator))
        raise
    note = say("upload.read_as_remembered", operator=mappings.whose(remembered, read))
    return _sorted(upload, read, answers, [note], by, now)


def _operator_of(upload: Upload) -> str:
    return upload.draft.operator.name if upload.draft and upload.draft.operator else ""


def hold(upload: Upload) -> None:
    """Keeps a file while an officer says what its columns mean."""
    Upload.objects.filter(uploaded_at__lt=upload.uploaded_at - HELD_FOR).delete()
    upload.save()


def take_mapped(
    upload: Upload, mapping: Mapping[str, str], stated: Mapping[str, str], *, by: User | None, now: datetime
) -> Draft:
    """Takes a held file as an officer has said that it is to be read."""
    answers = Answers(mapping, stated)
    read = _sorted(upload, _read(upload, answers, _operator_of(upload), now), answers, [], by, now)
    draft = store(upload, read, by=by, now=now)
    upload.delete()
    return draft


def _read(upload: Upload, answers: Answers, operator: str, now: datetime) -> Submission:
    context, patterns = context_on(timezone.localdate(now)), resolver(upload.party)
    try:
        read = read_cells(
            bytes(upload.data),
            context=context,
            patterns=patterns,
            mapping=answers.mapping,
            stated=answers.stated,
        )
    except PartlyRead as partly:
        if partly.submission.form not in files.NOTICE_FORMS:
            raise
        read = partly.submission
    return _attributed(read, operator)


def _attributed(read: Submission, operator: str) -> Submission:
    entries = tuple(
        replace(entry, cell=replace(entry.cell, operator=operator))
        if operator and entry.cell and not entry.cell.operator
        else entry
        for entry in read.entries
    )
    return replace(read, entries=entries)


def _sorted(
    upload: Upload, read: Submission, answers: Answers, notes: list[Statement], by: User | None, now: datetime
) -> ReadFile:
    party, data = upload.party, bytes(upload.data)
    cells = _cells_of(read)
    entries = _own(party, cells, skip_others=upload.own_only)
    if skipped := len(cells) - len(entries):
        notes.append(say("upload.rows_skipped", number=skipped, country=party.neighbour()))
    notices = read.passed_over if read.form in files.NOTICE_FORMS else ()
    listed = {problem for each in notices for problem in each.problems}  # with the file
    notes += [warning.statement for warning in read.warnings if warning not in listed]
    file = files.described(
        DraftFile(name=upload.name, data=data, uploaded_at=now, uploaded_by=by), read, entries
    )
    file.mapping, file.stated = dict(answers.mapping or {}), dict(answers.stated or {})
    named = {each.ref for rows in (read.entries, read.unread, read.passed_over) for each in rows}
    return ReadFile(entries, notes, file, sorted(named - {"", *file.refs}))


def store(upload: Upload, read: ReadFile, *, by: User | None, now: datetime) -> Draft:
    party, notes, file = upload.party, read.notes, read.file
    if upload.draft is None:
        return create_soon(party, read.entries, name=upload.name, by=by, now=now, warnings=notes, file=file)
    items = items_of(party, read.entries)
    _put(upload.draft, items, notes, file, keep_others=upload.keep_others, by=by, now=now)
    return upload.draft


def create_soon(
    party: Party,
    entries: Sequence[Entry],
    *,
    name: str,
    by: User | None,
    now: datetime,
    warnings: Sequence[Statement] = (),
    file: DraftFile | None = None,
) -> Draft:
    """A draft whose cells are checked at once if they are few, and else in the background."""
    items = items_of(party, entries)
    checked = check(items, now) if len(items) <= background.chunk_size() else None
    with transaction.atomic():
        draft = new_draft(party, name=name, by=by, now=now, warnings=warnings)
        if file:
            files.keep(draft, file, (), beside_others=False)
        if checked:
            save(draft, checked, now)
        else:
            background.enqueue(draft, items)
    return draft


def _cells_of(read: Submission) -> Sequence[Entry]:
    """One notice never spoils a file, so long as another gives a cell."""
    cells = [entry for entry in read.entries if entry.action not in ENDINGS]
    if cells and read.form in files.NOTICE_FORMS:
        return cells
    if read.unread or not read.entries:
        causes = [problem for each in (*read.unread, *read.passed_over) for problem in each.problems]
        raise BadInput([Problem(say("upload.no_cell")), *causes])
    return read.entries


def _own(party: Party, entries: Sequence[Entry], *, skip_others: bool) -> Sequence[Entry]:
    own = [entry for entry in entries if not entry.cell or entry.cell.country == party.code]
    if len(own) == len(entries) or (own and skip_others):
        return own
    others = [entry.ref for entry in entries if entry.cell and entry.cell.country != party.code]
    words = {"ours": party, "theirs": party.neighbour(), "own": len(own), "others": len(others)}
    summary = say("upload.both_countries" if own else "upload.all_theirs", **words)
    each = say("upload.their_cell", theirs=party.neighbour())
    raise BadInput([Problem(summary), *(Problem(each, column="ref", value=ref) for ref in others)])


def _put(
    draft: Draft,
    items: list[Item],
    notes: list[Statement],
    file: DraftFile,
    *,
    keep_others: bool,
    by: User | None,
    now: datetime,
) -> None:
    fingerprint = todays_fingerprint(now)
    with changing(draft, by=by, now=now):
        draft.warnings = notes
        holding.supersede(draft, file.refs, by=by, now=now)
        earlier = files.cells_from(draft, file)  # those that another reading of this file gave
        files.keep(draft, file, file.refs, beside_others=keep_others)
        columns = ("ref", "pk", "position", "assessment_id", "assessment__digest", "fingerprint", "warnings")
        rows = {row.ref: row for row in draft.cells.values_list(*columns, named=True)}
        if keep_others:
            # The earlier figures of a cell whose new ones cannot be read must not keep their verdict.
            unread = {notice["ref"] for notice in file.notices if notice["error"] and not notice["repeat"]}
            outdated = {ref for ref in rows if ref in earlier or files.names_of(ref) & unread}
            outdated -= set(file.refs)
            for batch in batches([rows[ref].pk for ref in outdated]):
                draft.cells.filter(pk__in=batch).delete()
            end = 1 + max((row.position for row in rows.values()), default=0)
            places = {ref: row.position for ref, row in rows.items()}
            items = [replace(item, position=places.get(item.cell.ref, end + item.position)) for item in items]
        else:
            refs = {item.cell.ref for item in items}
            for batch in batches([row.pk for ref, row in rows.items() if ref not in refs]):
                draft.cells.filter(pk__in=batch).delete()
        fresh, moved = [], []
        for item in items:
            row = rows.get(item.cell.ref)
            if not row or (row.assessment__digest, row.fingerprint) != (digest_of(item.cell), fingerprint):
                fresh.append(item)
            elif (row.position, row.warnings) != (item.position, item.warnings):
                same = {"draft": draft, "ref": row.ref, "assessment_id": row.assessment_id}
                moved.append(DraftCell(position=item.position, warnings=item.warnings, **same))
        # One new row at the top moves all the others, and `bulk_update` would take seconds over them.
        DraftCell.objects.bulk_create(
            moved,
            500,
            update_conflicts=True,
            unique_fields=["draft", "ref"],
            update_fields=["position", "warnings"],
        )
        _check_soon(draft, fresh, now)


def check_again(draft: Draft, *, by: User | None, now: datetime) -> None:
    """Checks the cells whose results were reached under another context than today's."""
    with changing(draft, by=by, now=now):
        _check_soon(draft, stale_items(draft, now), now)


def _check_soon(draft: Draft, items: Sequence[Item], now: datetime) -> None:
    if len(items) > background.chunk_size():
        background.enqueue(draft, items)
    else:
        save(draft, check(items, now), now)
