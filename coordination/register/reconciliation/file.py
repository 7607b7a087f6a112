"""The list of coordinated cells that the Parties exchange: a cell table, with each agreement's terms."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial

from django.utils import timezone

from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.conditions import Conditions, Limits
from coordination.formats.cell_table import cell_headers, read_list
from coordination.formats.cell_table.cells import CellReader
from coordination.formats.cell_table.columns import COLUMNS
from coordination.formats.cell_table.results import parameters
from coordination.formats.problems import BadInput, Problem
from coordination.formats.reader import STATABLE, describe, meanings
from coordination.formats.reply.conditions import limit_texts
from coordination.formats.table import Column, Record, find_table, read_sheets
from coordination.formats.table.spreadsheet import write_csv, write_xlsx
from coordination.formats.text import fold
from coordination.parties.models import Party
from coordination.radio.pattern import Pattern
from coordination.register.earlier.file import TERMS, conditions_of
from coordination.register.inputs.column_form import TableKind
from coordination.register.models import RegisteredCell, Standing
from coordination.words import Refusal, in_english, mark, say

_DIGEST_LENGTH = 12


def _standing(text: str) -> Standing:
    """By its key, as the register's own download has it, or by its English name."""
    with in_english():
        known = {fold(str(name)): each for each in Standing for name in (each.value, each.label)}
    if fold(text) not in known:
        raise Refusal(say("coordinated_list.unknown_standing"))
    return known[fold(text)]


STANDING = Column("standing", mark("Standing"), parse=_standing)
# A name tells nothing of a pattern's values. The prefix keeps a spreadsheet from taking it for a number.
CHECKSUM = Column("checksum", mark("Checksum"))
KEEPER = Column("held_by", mark("Held by"))
_OWN = (STANDING, *TERMS, CHECKSUM, KEEPER)
TABLE = TableKind(partial(describe, extra=_OWN), partial(meanings, _OWN), STATABLE)


@dataclass(frozen=True, kw_only=True)
class Listed:
    """A cell as one Party holds it."""

    ref: str  # as both Parties know it
    cell: Cell
    standing: Standing | None  # none where a list says no more than that it is coordinated
    on: date | None
    reference: str
    conditions: Conditions
    checksum: str  # of its antenna pattern


@dataclass(frozen=True)
class TheirList:
    cells: list[Listed]
    columns: frozenset[str]  # those that the file has
    warnings: list[Problem]


def held_by(party: Party) -> Iterator[tuple[RegisteredCell, Listed]]:
    """Each agreement that holds, with the parameters as agreed: all of it is known to the other Party."""
    cells = RegisteredCell.objects.filter(party=party, agreed__isnull=False).order_by("country", "ref")
    for each in cells.prefetch_related("agreed__assessment").iterator(chunk_size=500):
        if agreed := each.agreed:
            cell, conditional = agreed.assessment.cell, agreed.standing == Standing.AGREED_WITH_CONDITIONS
            listed = Listed(
                ref=each.ref if each.country == party.code else each.given_ref,
                cell=cell,
                standing=Standing(agreed.standing),
                on=timezone.localdate(agreed.at),
                reference=agreed.reference,
                conditions=Conditions(
                    str(agreed.note) if conditional else "", Limits.from_json(agreed.limits)
                ),
                checksum=f"P{cell.pattern.digest[:_DIGEST_LENGTH]}" if cell.pattern else "",
            )
            yield each, listed


@in_english()
def write_list(party: Party, form: str) -> bytes:
    ref, *others = (column for column in COLUMNS if column.name in Cell.__dataclass_fields__)
    columns = [ref, STANDING, *others, *TERMS, CHECKSUM, KEEPER]
    values = (_values(listed) | {KEEPER.name: party.code} for _, listed in held_by(party))
    header, rows = [c.header for c in columns], ([each[c.name] for c in columns] for each in values)
    return write_xlsx(header, rows, "Coordinated cells") if form == "xlsx" else write_csv(header, rows)


def _values(listed: Listed) -> dict[str, object]:
    return {
        **parameters(listed.cell),
        **{f"condition_{name}": text for name, text in limit_texts(listed.conditions.limits).items()},
        "ref": listed.ref,
        "pci": " ".join(map(str, listed.cell.pci)),
        "standing": listed.standing and str(listed.standing.label),
        "coordinated_on": listed.on,
        "request_reference": listed.reference,
        "conditions": listed.conditions.text,
        "checksum": listed.checksum,
    }


def read_their_list(
    data: bytes,
    *,
    party: Party,
    context: Context,
    mapping: Mapping[str, str] | None = None,
    stated: Mapping[str, str] | None = None,
) -> TheirList:
    """Any cell table, or BadInput with every error. Two countries or two operators may use one ref."""
    headers = cell_headers(mapping, stated, _OWN)
    table = find_table(read_sheets(data, headers.rank), headers)
    read = read_list(table, CellReader(context, _named_only), _OWN, unique_refs=False)
    records = [Record(_OWN, entry.extra, entry.place) for entry in read.entries]
    if errors := [error for record in records for error in record.errors]:
        raise BadInput(errors)
    if any(fold(record.values.get(KEEPER.name, "")) == fold(party.code) for record in records):
        raise BadInput([Problem(say("coordinated_list.our_own"))])
    cells = list(_listed(zip((entry.cell for entry in read.entries), records, strict=True)))
    converted = map(Problem, read.account.conversions if read.account else ())
    columns = frozenset(name for row in table.rows for name in row.values)
    return TheirList(cells, columns, [*converted, *read.warnings])


def _listed(rows: Iterable[tuple[Cell | None, Record]]) -> Iterator[Listed]:
    for cell, record in rows:
        if cell:
            yield Listed(
                ref=cell.ref,
                cell=cell,
                standing=record.values.get("standing"),
                on=record.values.get("coordinated_on"),
                reference=record.values.get("request_reference", ""),
                conditions=conditions_of(record, Conditions()),
                checksum=record.values.get("checksum", ""),
            )


def _named_only(name: str) -> Pattern:
    """Their library is not ours, and no field is calculated from this list."""
    return Pattern(name=name, horizontal=((0, 0),), vertical=((0, 0),))
