"""From a table's rows to a submission's entries."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from coordination.formats.cell_table.antenna import work_out_direction, work_out_height, work_out_tilt
from coordination.formats.cell_table.block import in_other_band, work_out_block
from coordination.formats.cell_table.cells import CellReader
from coordination.formats.cell_table.plausibility import doubts_about_each, doubts_about_list
from coordination.formats.cell_table.power import work_out_power
from coordination.formats.exchange import Entry, PartlyRead, Submission, Unread
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table import Column, Row, Table
from coordination.formats.table.ledger import ERROR, PASSED_OVER
from coordination.formats.table.position import explain_position, settle_positions
from coordination.formats.text import shortened
from coordination.words import Statement, say, some_of

_LONGEST_SECTOR_NUMBER = 2


def read_list(
    table: Table, cells: CellReader, extra: Sequence[Column] = (), *, unique_refs: bool = True
) -> Submission:
    """The cells of an operator's list. The text of the `extra` columns goes to each entry."""
    passed_over = _pass_over_other_bands(table)
    for row in table.rows:
        for work_out in (work_out_power, work_out_direction, work_out_height, work_out_tilt):
            work_out(row)
    settle_positions(table, cells.fit)

    def read(values: dict[str, str], place: Statement) -> Entry:
        entry = cells.read(values, place)
        return (
            replace(entry, place=place, extra={c.name: values.get(c.name, "") for c in extra})
            if extra
            else entry
        )

    heading = Submission(entries=(), form="table", passed_over=passed_over)
    return read_entries(table, read, heading, unique_refs=unique_refs)


def read_entries(
    table: Table,
    read: Callable[[dict[str, str], Statement], Entry],
    heading: Submission,
    *,
    unique_refs: bool = True,
) -> Submission:
    """`heading` with one entry for each row, or else PartlyRead. `read` is a `CellReader`'s, or like it."""
    refs = Refs()
    entries, unread = [], []
    for row in table.rows:
        row.finish()
        found = refs.repeated(row.get("ref"), row.place) if unique_refs else []
        try:
            entry = read(row.values, row.place)
        except BadInput as error:
            found = [*error.problems, *found]
        if problems := row.errors_with(found):
            unread.append(_unread(row, problems))
            table.ledger.mark(row, ERROR, say("cell_list.in_error"))
            continue
        if entry.cell:
            explain_position(row, entry.cell.latitude, entry.cell.longitude)
        if row.warnings or row.derived:
            entry = replace(entry, warnings=(*row.warnings, *map(row.explained, entry.warnings)))
        entries.append((row, entry))
    submission = replace(
        heading,
        entries=_questioned(entries),
        unread=tuple(unread),
        warnings=(*table.warnings, *doubts_about_list([entry.cell for _, entry in entries if entry.cell])),
        account=table.account(),
    )
    if unread:
        raise PartlyRead(submission)
    return submission


def _unread(row: Row, problems: Sequence[Problem]) -> Unread:
    return Unread(ref=shortened(row.get("ref")), place=row.place, problems=tuple(problems), values=row.values)


def _questioned(entries: Sequence[tuple[Row, Entry]]) -> tuple[Entry, ...]:
    doubts = iter(doubts_about_each([entry.cell for _, entry in entries if entry.cell]))
    questioned = []
    for row, entry in entries:
        found = (
            [Problem(why, row.place, name, shortened(row.get(name))) for name, why in next(doubts)]
            if entry.cell
            else []
        )
        questioned.append(replace(entry, warnings=(*entry.warnings, *found)) if found else entry)
    return tuple(questioned)


def _pass_over_other_bands(table: Table) -> tuple[Unread, ...]:
    kept, bands = [], defaultdict(list)
    for row in table.rows:
        _name(row, is_joined=table.is_joined)
        work_out_block(row)
        if band := in_other_band(row):
            why = say("cell_list.other_band", band=band)
            table.ledger.mark(row, PASSED_OVER, why)
            bands[band].append(_unread(row, [Problem(why, row.place)]))
        else:
            kept.append(row)
    table.rows = kept
    for band, rows in bands.items():
        named = some_of([row.ref or row.place for row in rows], 20)
        table.warnings.append(
            Problem(say("cell_list.other_band_rows", band=band, number=len(rows), rows=named))
        )
    if not kept:
        raise BadInput([Problem(say("cell_list.none_in_band")), *table.warnings[-len(bands) :]])
    return tuple(row for rows in bands.values() for row in rows)


def _name(row: Row, *, is_joined: bool) -> None:
    """Planning tools name a cell after its transmitter, or number the sectors of each site."""
    ref, site_id = row.get("ref"), row.get("site_id")
    if "ref" not in row.values:
        row.values["ref"] = row.get("transmitter")
    elif is_joined and site_id and 0 < len(ref) <= _LONGEST_SECTOR_NUMBER:
        row.derive("ref", f"{site_id}-{ref}", say("cell_list.ref_from_site"))
    if is_joined and not row.get("site"):
        row.values["site"] = site_id


class Refs:
    """The refs that a file has used so far."""

    def __init__(self) -> None:
        self._places: dict[str, Statement] = {}

    def repeated(self, ref: str, place: Statement) -> list[Problem]:
        """Notes a ref, and gives the error if it was used before."""
        if ref not in self._places:
            self._places[ref] = place
        elif ref:
            return [Problem(say("cell_list.ref_repeated", place=self._places[ref]), place, "ref", ref)]
        return []
