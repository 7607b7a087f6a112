"""T12 notices, ours or another program's, as a submission."""

from dataclasses import replace
from datetime import date

from coordination.arrangement.check import Context
from coordination.formats import carried, limits
from coordination.formats.cell_table import Refs
from coordination.formats.cells import CellReader
from coordination.formats.exchange import Entry, Submission
from coordination.formats.itu import keys, syntax
from coordination.formats.itu.antenna import AntennaValues
from coordination.formats.itu.remarks import Remarks, read_remarks
from coordination.formats.itu.syntax import CUT_SHORT, Section
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import shortened
from coordination.formats.values import day

_MAX_ANTENNAS = 99
_MAX_KEYS = 2_000  # in one notice, which leaves room for the finest pattern
_EXPECTED = (*keys.FIXED, "t_action", "t_adm_ref_id", "t_site_name", "t_ctry")
_KEY_NAMES = {key.column: key.name for key in keys.KEYS} | {
    "action": "t_action",
    "target_ref": "t_trg_adm_ref_id",
}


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
    entries = _entries(notices, carried.EntryReader(CellReader(context), cuts))
    head = next(iter(root.named("HEAD")), Section("HEAD"))
    if missing := [key for key in ("t_adm", "t_d_sent") if not head.get(key)]:
        warnings.append(Problem(f"The file's <HEAD> lacks {' and '.join(missing)}."))
    first = next((each for each in remarks if "reference" in each.values), remarks[0])
    return Submission(
        entries=entries,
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


def _notices(root: Section) -> list[Section]:
    notices = root.named("NOTICE")
    counts = [tail.get("t_num_notices") for tail in root.named("TAIL")]  # several, where files were joined
    if not counts or not all(count.isdecimal() and len(count) < 10 for count in counts):
        raise BadInput(f"The file has no <TAIL> with the count of its notices. {CUT_SHORT}")
    if (announced := sum(map(int, counts))) != len(notices):
        raise BadInput(f"The <TAIL> counts {announced} notices and the file has {len(notices)}. {CUT_SHORT}")
    if not notices:
        raise BadInput("The file has no <NOTICE>.")
    if sum(len(notice.named("ANTENNA")) or 1 for notice in notices) > limits.MAX_ROWS:
        raise limits.too_many("cells")
    return notices


def _sent_on(head: Section, warnings: list[Problem]) -> date | None:
    text = head.get("t_d_sent")
    try:
        return day(text) if text else None
    except ValueError as error:
        warnings.append(Problem(str(error), f"line {head.line}", "t_d_sent", shortened(text)))
        return None


def _entries(notices: list[Section], reader: carried.EntryReader) -> tuple[Entry, ...]:
    entries: list[Entry] = []
    errors: list[Problem] = []
    refs = Refs()
    for ordinal, notice in enumerate(notices, 1):
        place = f"notice {ordinal} at line {notice.line}"
        antennas = notice.named("ANTENNA") or [Section("ANTENNA")]
        if problem := _unusable(notice, place):
            errors.append(problem)
            continue
        for index, antenna in enumerate(antennas, 1):
            suffix = f"/{index}" if len(antennas) > 1 else ""
            here = f"{place}, antenna {index}" if suffix else place
            try:
                entry = _entry(notice, antenna, reader, here, f"NOTICE-{ordinal}", suffix)
            except BadInput as error:
                errors += error.problems
            else:
                entries.append(entry)
                errors += refs.repeated(entry.ref, here) if entry.action not in carried.ENDINGS else []
    if errors:
        raise BadInput(map(_by_key, errors))
    return tuple(entries)


def _unusable(notice: Section, place: str) -> Problem | None:
    kind = notice.get("t_notice_type")
    if kind.upper() not in ("", keys.NOTICE_TYPE):
        message = f"Only notices of type {keys.NOTICE_TYPE}, for base stations, can be read."
        return Problem(message, place, "t_notice_type", shortened(kind))
    antennas = len(notice.named("ANTENNA"))
    if (
        antennas > _MAX_ANTENNAS
        or len(notice.pairs) > _MAX_KEYS
        or antennas * len(notice.pairs) > 4 * _MAX_KEYS
    ):
        return Problem("The notice has too many antennas or keys. Split it into several.", place)
    return None


def _entry(
    notice: Section, antenna: Section, reader: carried.EntryReader, place: str, fallback_ref: str, suffix: str
) -> Entry:
    remarks: Remarks = read_remarks(antenna, notice)
    found = AntennaValues(notice, antenna, remarks, place)
    values = found.values
    if values["action"].upper() in ("", "ADD"):
        values.setdefault("ref", fallback_ref)
    for name in ("ref", "target_ref"):
        values[name] = values[name] + suffix if values.get(name) else ""
    errors = [] if values["action"].upper() in carried.ENDINGS else found.errors
    try:
        entry = reader.read(values, place)
    except BadInput as error:
        said = {problem.column for problem in errors}
        raise BadInput([*errors, *(p for p in error.problems if _by_key(p).column not in said)]) from None
    if errors:
        raise BadInput(errors)
    if entry.action in carried.ENDINGS:
        return replace(
            entry, cell=None if found.errors else entry.cell, remarks=tuple(remarks.free), warnings=()
        )
    if missing := [key for key in _EXPECTED if not notice.get(key)]:
        found.warnings.append(Problem(f"The notice lacks {', '.join(missing)}.", place))
    return replace(entry, remarks=tuple(remarks.free), warnings=(*found.warnings, *entry.warnings))


def _by_key(problem: Problem) -> Problem:
    """Names the key that a reader of the file will find, in place of our column."""
    return replace(problem, column=_KEY_NAMES.get(problem.column, problem.column))
