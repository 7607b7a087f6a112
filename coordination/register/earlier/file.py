"""Reads a file of cells that were coordinated earlier. A table may give each row its own terms."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from coordination.arrangement.check import Context
from coordination.arrangement.conditions import Conditions, Limits
from coordination.formats.cell_table import cell_fields
from coordination.formats.cell_table.cells import Patterns
from coordination.formats.problems import BadInput, Problem
from coordination.formats.reader import STATABLE, describe, meanings, read_cells
from coordination.formats.reply.conditions import LIMITS
from coordination.formats.table import Column, Record
from coordination.formats.values import day
from coordination.register.earlier.importing import Earlier
from coordination.register.inputs.column_form import TableKind
from coordination.register.models import Standing

# They are checked while the page waits.
MOST_CELLS = 2000
MOST_CELLS_WITH_TERRAIN = 200
FIRST_DAY = date(1990, 1, 1)  # an earlier date is a slip of the hand

TERMS = (
    Column(
        "coordinated_on", "Coordinated on", parse=day, aliases=("date of coordination", "coordination date")
    ),
    Column("request_reference", "Request reference", parse=cell_fields.name),
    Column("conditions", "Conditions"),
    # With a prefix, since "Max EIRP" in an operator's list is the cell's own power.
    *(replace(limit, name=f"condition_{limit.name}", label=f"Condition: {limit.label}") for limit in LIMITS),
)
TABLE = TableKind(partial(describe, extra=TERMS), partial(meanings, TERMS), STATABLE)


def most_cells() -> int:
    return MOST_CELLS_WITH_TERRAIN if settings.TERRAIN else MOST_CELLS


def read_earlier(
    data: bytes,
    *,
    context: Context,
    patterns: Patterns,
    on: date | None,
    reference: str,
    standing: Standing,
    conditions: str,
    limits: Limits,
    mapping: Mapping[str, str] | None = None,
    stated: Mapping[str, str] | None = None,
) -> tuple[list[Earlier], list[Problem]]:
    """The cells, and the warnings about the file. The terms serve rows without their own."""
    read = read_cells(data, context=context, patterns=patterns, mapping=mapping, stated=stated, extra=TERMS)
    if len(read.entries) > most_cells():
        raise BadInput(_("An import takes up to %(most)d cells. Split the file.") % {"most": most_cells()})
    records = [Record(TERMS, entry.extra, entry.place or entry.ref) for entry in read.entries]
    defaults: dict[str, Any] = {"coordinated_on": on, "request_reference": reference or read.reference}
    cells = []
    for entry, record in zip(read.entries, records, strict=True):
        values = defaults | record.values
        for name in (name for name in defaults if not values[name] and name not in record.texts):
            record.refuse(name, _("Give this in the file, or in the form for all its cells."))
        if values["coordinated_on"] and values["coordinated_on"] < FIRST_DAY:
            record.refuse("coordinated_on", _("Check the year."))
        own = conditions_of(record, Conditions(conditions, limits))
        stands = standing if own == Conditions(conditions, limits) else Standing.AGREED_WITH_CONDITIONS
        if stands == Standing.AGREED_WITH_CONDITIONS and not own.wording:
            record.refuse("conditions", _("Give this in the file, or in the form for all its cells."))
        if entry.cell is None:
            record.refuse("ref", _("This notice ends a cell, and has none to import. Remove it."))
        elif not record.errors:
            terms = {"on": values["coordinated_on"], "reference": values["request_reference"]}
            cells.append(
                Earlier(cell=entry.cell, standing=stands, conditions=own.text, limits=own.limits, **terms)
            )
    if errors := [error for record in records for error in record.errors]:
        raise BadInput(errors)
    converted = map(Problem, read.account.conversions if read.account else ())
    return cells, [*converted, *read.warnings]


def conditions_of(record: Record, for_all: Conditions) -> Conditions:
    given = {limit.name: record.values.get(f"condition_{limit.name}") for limit in LIMITS}
    limits = replace(for_all.limits, **{name: limit for name, limit in given.items() if limit is not None})
    return Conditions(record.values.get("conditions", for_all.text), limits)
