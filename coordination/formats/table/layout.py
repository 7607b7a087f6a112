"""Which sheets of a file hold the table, and what must be asked before it can be read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from coordination.formats.problems import BadInput, Problem
from coordination.formats.table.column import Column
from coordination.formats.table.fields import Field
from coordination.formats.table.glossary import respelt
from coordination.formats.table.header import Understood
from coordination.formats.table.joins import JoinPlan, name_own_rows, plans
from coordination.formats.table.mapping import Headers
from coordination.formats.table.meaning import IGNORE, offered
from coordination.formats.table.part import TablePart, continuation, read_part, settle
from coordination.formats.table.sheets import Sheet
from coordination.formats.table.titles import is_figure
from coordination.formats.text import fold, shortened
from coordination.words import NOTHING, Statement, say

_SAMPLES = 3
_MOST_GUESSED = 200


class UnknownHeaders(BadInput):
    """A table's columns, with what is open about them. A mapping or a stated value can settle it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        super().__init__(problems)
        self.samples: dict[str, tuple[str, ...]] = {}  # by header
        self.guesses: dict[str, str] = {}  # the text of a meaning, for the understood headers too
        self.questions: dict[str, Statement] = {}  # why a header must be answered for
        self.missing: tuple[str, ...] = ()  # column names
        self.spellings: list[set[str]] = []  # for each header of the main sheet, how a mapping may name it

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.samples)

    def covered_by(self, mapping: Mapping[str, str]) -> bool:
        """Whether a mapping was made for a table with these headers."""
        known = {fold(header) or header for header in mapping}
        return bool(self.spellings) and all(names & known for names in self.spellings)


class Layout:
    def __init__(self, sheets: Sequence[Sheet], headers: Headers) -> None:
        self.sheets, self.headers = sheets, headers
        self.parts: list[TablePart] = []  # the sheets that have a header
        self.continued: dict[TablePart, list[TablePart]] = defaultdict(list)
        for sheet in sheets:
            if sheet.lines:
                self._add(sheet)
        if not self.parts:
            raise BadInput(say("file_size.empty"))
        name_own_rows(self.parts, headers)
        legends = [part.sheet for part in self.parts if len(part.present) <= 2]
        for part in self.parts:
            settle(part, headers, self.continued[part], [each for each in legends if each is not part.sheet])
        found = plans(self.parts, headers)
        # A sheet with a header in doubt is asked about, even where another sheet is whole.
        self.plans = [plan for plan in found if not headers.lacking(plan.present | _in_doubt(plan.fields))]
        self.plans += [
            JoinPlan(part)
            for part in self.parts
            if not any(part in plan.parts for plan in found)
            and not headers.lacking(part.present | _in_doubt(part.fields))
        ]
        if not self.plans:
            likely = found or [JoinPlan(part) for part in self.parts]
            self.plans = [max(likely, key=lambda plan: (len(plan.present), len(plan.fields)))]

    def _add(self, sheet: Sheet) -> None:
        part = read_part(sheet, self.headers)
        before = self.parts[-1] if self.parts else None
        # What was taken for its header is then a row like the others, or a title.
        is_headless = len(part.present) <= 2 and (
            len(part.fields) <= 2 or sum(map(is_figure, sheet.lines[part.header.main][1])) >= 2
        )
        if before and is_headless and (more := continuation(sheet, before)):
            self.continued[before].append(more)
        else:
            self.parts.append(part)

    def parts_with_rows(self, plan: JoinPlan) -> list[TablePart]:
        return [plan.base, *self.continued[plan.base]]

    def key(self, part: TablePart, field: Field) -> str:
        """The name by which a mapping speaks of a column."""
        name = field.title.name
        unlike = (other for other in self.parts if other.header.titles != part.header.titles)
        shared = any(
            title.name == replace(field.title, noted=False).name
            for other in unlike
            for title in other.header.titles
        )
        return f"{part.sheet.name}!{name}" if shared else name

    def describe(self) -> UnknownHeaders:
        questions: dict[str, Statement] = {}
        problems, missing = [], []
        for plan in self.plans:
            asked = list(self._asked(plan))
            for part, field, cause in asked:
                if (key := self.key(part, field)) not in questions:
                    questions[key] = cause
                    problems.append(
                        Problem(say("table.question", cause=cause), part.place, value=shortened(key, 200))
                    )
            lacking = self.headers.lacking(plan.present | _in_doubt(field for _, field, _ in asked))
            problems += [self._lack(plan, column) for column in lacking]
            missing += [column.name for column in self.headers.lacking(plan.present)]
        described = UnknownHeaders(problems)
        described.questions, described.missing = questions, tuple(dict.fromkeys(missing))
        self._list_columns(described)
        return described

    def _asked(self, plan: JoinPlan) -> Iterator[tuple[TablePart, Field, Statement]]:
        present = plan.present.union(self.headers.stated)
        supplied = [(plan.base, plan.base.fields), *((join.part, join.fields) for join in plan.joins)]
        for part, fields in supplied:
            for field in fields:
                if field.doubt and field.must_ask:
                    yield part, field, field.doubt.cause
                elif cause := self.headers.rules.question(field, present, part.present):
                    yield part, field, cause

    def _lack(self, plan: JoinPlan, column: Column) -> Problem:
        same = [c for c in self.headers.columns if c is column or (c.group and c.group == column.group)]
        names = [c.name for c in same[: 1 if column.required else None]]
        like = (
            field for field in plan.fields if (guess := self._guess(field)) and guess.meaning.column in same
        )
        if field := next(like, None):
            remedy = say("table.correct_header", header=shortened(field.title.name))
        else:
            remedy = say("table.add_column")
        why = self.headers.rules.needed(plan.present).get(column.name, NOTHING)
        message = say("table.no_column", names=names, advice=[why, remedy])
        return Problem(message, plan.base.place, column.name)

    def _guess(self, field: Field) -> Understood | None:
        """Only a slip of the pen is guessed at, since a page pre-selects the guess."""
        if field.match or field.ignored or field.title.above or field.title.index >= _MOST_GUESSED:
            return None
        text = field.title.text[:100]
        return self.headers.vocabulary.whole(mended) if (mended := respelt(text)) != text else None

    def _list_columns(self, described: UnknownHeaders) -> None:
        used = [part for plan in self.plans for part in plan.parts]
        tabular = [
            p for p in self.parts if described.missing and len(p.fields) > 1 and p.data and p not in used
        ]
        choices = {meaning.text for meaning in offered(self.headers.columns)}
        taken = {name for plan in self.plans for name in plan.present}
        for part in dict.fromkeys((*used, *tabular)):
            for field in part.fields:
                key = self.key(part, field)
                described.samples.setdefault(key, tuple(map(shortened, field.values[:_SAMPLES])))
                guess = self._guess(field)
                match = field.match or (guess if guess and guess.meaning.column.name not in taken else None)
                if key in described.questions:
                    continue
                if match and match.meaning.text in choices:
                    described.guesses[key] = match.meaning.text
                elif match:  # understood, but no choice on a page says the same
                    described.questions[key] = say("table.unit_not_offered", unit=match.meaning.symbol)
                elif field.ignored:
                    described.guesses[key] = IGNORE
        base = self.plans[0].base
        for field in base.fields:
            names = (self.key(base, field), field.title.name, field.title.text, field.title.first)
            described.spellings.append({fold(name) or name for name in names if name})


def _in_doubt(fields: Iterable[Field]) -> frozenset[str]:
    return frozenset(c.name for field in fields if field.doubt and field.values for c in field.doubt.columns)
