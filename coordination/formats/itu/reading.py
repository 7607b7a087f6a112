"""Notices, ours or another program's, as a submission."""

from datetime import date

from coordination.arrangement.check import Context
from coordination.formats import carried, limits
from coordination.formats.cell_table.cells import CellReader
from coordination.formats.exchange import PartlyRead, Submission
from coordination.formats.itu import syntax
from coordination.formats.itu.entries import Entries
from coordination.formats.itu.remarks import read_remarks
from coordination.formats.itu.syntax import Section
from coordination.formats.problems import BadInput, Problem, at_line, cause_of
from coordination.formats.text import shortened
from coordination.formats.values import day
from coordination.words import say


def read_text(data: bytes, *, context: Context) -> Submission:
    root, warnings = syntax.from_text(data)
    return _submission(root, context, "itu", warnings)


def read_xml(data: bytes, *, context: Context) -> Submission:
    return _submission(syntax.from_xml(data), context, "itu-xml", [])


def _submission(root: Section, context: Context, form: str, warnings: list[Problem]) -> Submission:
    notices = _notices(root)
    remarks = [read_remarks(notice) for notice in notices]
    cuts = {
        (each.values.get("pattern_id", "").lower(), which): lines
        for each in remarks
        for which, lines in each.cuts.items()
    }
    entries = Entries(carried.EntryReader(CellReader(context), cuts), context.treaty)
    for ordinal, notice in enumerate(notices, 1):
        entries.add(notice, ordinal)
    warnings += [problem for each in entries.passed_over for problem in each.problems]
    head = next(iter(root.named("HEAD")), Section("HEAD"))
    if missing := [key for key in ("t_adm", "t_d_sent") if not head.get(key)]:
        warnings.append(Problem(say("itu.head_lacking", keys=missing)))
    first = next((each for each in remarks if "reference" in each.values), remarks[0])
    submission = Submission(
        entries=tuple(entries.read),
        unread=tuple(entries.unread),
        passed_over=tuple(entries.passed_over),
        form=form,
        sender=shortened(head.get("t_adm").upper()),
        reference=shortened(first.exact.get("reference") or first.values.get("reference", "")),
        round=carried.read_round(first.values.get("round", "")),
        sent_on=_sent_on(head, warnings),
        email=shortened(head.get("t_email_addr"), 254),
        itu_address_code=shortened(notices[0].get("t_addr_code")),
        itu_operating_agency=shortened(notices[0].get("t_op_agcy")),
        warnings=tuple(warnings),
    )
    if submission.unread:
        raise PartlyRead(submission)
    return submission


def _notices(root: Section) -> list[Section]:
    notices = root.named("NOTICE")
    counts = [tail.get("t_num_notices") for tail in root.named("TAIL")]  # several, where files were joined
    if not counts or not all(count.isdecimal() and len(count) < 10 for count in counts):
        raise BadInput(say("itu.no_tail"))
    if (announced := sum(map(int, counts))) != len(notices):
        raise BadInput(say("itu.wrong_count", count=announced, found=len(notices)))
    if not notices:
        raise BadInput(say("itu.no_notice"))
    if sum(len(notice.named("ANTENNA")) or 1 for notice in notices) > limits.MAX_ROWS:
        raise limits.too_many("cells")
    return notices


def _sent_on(head: Section, warnings: list[Problem]) -> date | None:
    text = head.get("t_d_sent")
    try:
        return day(text) if text else None
    except ValueError as error:
        warnings.append(Problem(cause_of(error), at_line(head.line), "t_d_sent", shortened(text)))
        return None
