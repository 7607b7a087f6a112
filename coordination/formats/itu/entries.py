"""Each notice of a file as its cells, or as the reason why it gives none."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from coordination.arrangement.treaty import Treaty
from coordination.formats import carried
from coordination.formats.cell_table import Refs
from coordination.formats.cell_table.columns import BY_NAME
from coordination.formats.exchange import Action, Entry, Target, Unread
from coordination.formats.itu import keys
from coordination.formats.itu.antenna import read_antenna
from coordination.formats.itu.remarks import read_remarks
from coordination.formats.itu.scope import why_passed_over
from coordination.formats.itu.syntax import Section
from coordination.formats.itu.values import NoticeValues
from coordination.formats.problems import BadInput, Problem, cause_of, within
from coordination.formats.text import shortened
from coordination.formats.values import number
from coordination.words import Refusal, Statement, say

_MAX_ANTENNAS = 99
_MAX_KEYS = 2_000  # in one notice, which leaves room for the finest pattern
_EXPECTED = (*keys.FIXED, "t_action", "t_adm_ref_id", "t_site_name", "t_ctry")
_KEY_NAMES = {column: key.name for column, key in keys.BY_COLUMN.items()} | {
    "action": "t_action",
    "target_ref": "t_trg_adm_ref_id",
}


@dataclass
class Entries:
    """Sorts the notices of one file. No notice has a bearing on another, unless it repeats a ref."""

    reader: carried.EntryReader
    treaty: Treaty
    read: list[Entry] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    passed_over: list[Unread] = field(default_factory=list)
    _refs: Refs = field(default_factory=Refs)

    def add(self, notice: Section, ordinal: int) -> None:
        place = say("itu.notice_at", number=ordinal, line=notice.line)
        if not notice.damage and (cause := why_passed_over(notice, self.treaty, place)):
            self.passed_over.append(_whole_notice(notice, place, cause))
        elif cause := _unusable(notice, place):
            self.unread.append(_whole_notice(notice, place, cause))
        else:
            antennas = notice.named("ANTENNA") or [Section("ANTENNA")]
            for index, antenna in enumerate(antennas, 1):
                suffix = f"/{index}" if len(antennas) > 1 else ""
                here = within(place, say("itu.antenna", number=index)) if suffix else place
                self._add_antenna(notice, antenna, here, f"NOTICE-{ordinal}", suffix)

    def _add_antenna(
        self, notice: Section, antenna: Section, place: Statement, unnamed: str, suffix: str
    ) -> None:
        remarks = read_remarks(antenna, notice)
        found = read_antenna(notice, antenna, remarks, place)
        values = found.values
        for name in ("ref", "target_ref"):
            values[name] = values[name] + suffix if values.get(name) else ""
        try:
            entry = _entry(found, self.reader, unnamed + suffix)
            if entry.action not in carried.ENDINGS and (repeated := self._refs.repeated(entry.ref, place)):
                raise BadInput(repeated)
        except BadInput as error:
            self.unread.append(_unread(values, place, error.problems, remarks.free))
        else:
            self.read.append(replace(entry, remarks=tuple(remarks.free)))


def _unusable(notice: Section, place: Statement) -> Problem | None:
    if notice.damage:
        return replace(notice.damage, place=within(place, notice.damage.place))
    for kind in notice.all("t_notice_type"):
        if kind.upper() not in keys.STATION_TYPES:
            message = say("itu.other_type", types=keys.STATION_TYPES)
            return Problem(message, place, "t_notice_type", shortened(kind))
    antennas = len(notice.named("ANTENNA"))
    size = len(notice.pairs) + sum(len(each.pairs) for each in notice.sections if each.name != "ANTENNA")
    longest = max((len(inner.pairs) for each in notice.sections for inner in each.sections), default=0)
    if antennas > _MAX_ANTENNAS or max(size, longest) > _MAX_KEYS or antennas * size > 4 * _MAX_KEYS:
        return Problem(say("itu.too_large"), place)
    return None


def _entry(found: NoticeValues, reader: carried.EntryReader, unnamed: str) -> Entry:
    values, place = dict(found.values), found.place
    action = values["action"].upper() or Action.ADD
    target = None if action == Action.ADD else _target(found)
    if action == Action.ADD or (target and not values["target_ref"]):
        values["ref"] = values["ref"] or unnamed
    errors = [] if action in carried.ENDINGS else found.errors
    try:
        entry = reader.read(values, place)
    except BadInput as error:
        said = {problem.column for problem in errors}
        raise BadInput([*errors, *(p for p in error.problems if _by_key(p).column not in said)]) from None
    if errors:
        raise BadInput(errors)
    if target:
        entry = replace(entry, target=target, target_ref=shortened(values["target_ref"]))
    if entry.cell and found.pattern:
        entry = replace(entry, cell=replace(entry.cell, pattern=found.pattern))
    if entry.action in carried.ENDINGS:
        return replace(entry, cell=None if found.errors else entry.cell, warnings=())
    return replace(entry, warnings=(*found.warnings, *_about_notice(found.notice, place), *entry.warnings))


def _about_notice(notice: Section, place: Statement) -> Iterable[Problem]:
    if missing := [key for key in _EXPECTED if not notice.get(key)]:
        yield Problem(say("itu.keys_lacking", keys=missing), place)


def _target(found: NoticeValues) -> Target | None:
    """The target by frequency and position. A faulty one is an error only where no ref names the cell."""
    if not any(map(found.notice.get, keys.TARGET)):
        return None
    figures, problems = {}, []
    for key, column in keys.TARGET.items():
        texts = set(found.notice.all(key))
        try:
            if len(texts) != 1:
                raise Refusal(say("itu.target_incomplete", keys=list(keys.TARGET)))
            figures[column] = number(keys.BY_COLUMN[column].read(*texts))
        except ValueError as error:
            problems.append(Problem(cause_of(error), found.place, key, shortened(found.notice.get(key))))
    if problems and not (found.values["target_ref"] or found.values["ref"]):
        raise BadInput(problems)
    return None if problems else Target(**figures)


def _whole_notice(notice: Section, place: Statement, cause: Problem) -> Unread:
    values = {column: notice.get(_KEY_NAMES[column]) for column in ("ref", "site", "action", "target_ref")}
    return _unread(values, place, [cause], read_remarks(notice).free)


def _unread(
    values: dict[str, str], place: Statement, problems: Iterable[Problem], remarks: list[str]
) -> Unread:
    return Unread(
        ref=shortened(values["ref"]),
        place=place,
        problems=tuple(map(_by_key, problems)),
        action=Action.__members__.get(values["action"].upper(), Action.ADD),
        target_ref=shortened(values["target_ref"]),
        values={name: str(text) for name, text in values.items() if name in BY_NAME and text},
        remarks=tuple(remarks),
    )


def _by_key(problem: Problem) -> Problem:
    """Names the key that a reader of the file will find, in place of our column."""
    return replace(problem, column=_KEY_NAMES.get(problem.column, problem.column))
