"""Checked cells as a download: a workbook in the reader's language, or a file of keys for programs."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from coordination.assessments.templatetags.verdicts import BADGES
from coordination.formats.cell_table import results
from coordination.formats.cell_table.columns import BY_NAME, choice_label
from coordination.formats.table.spreadsheet import XLSX_TYPE, write_xlsx
from coordination.formats.values import value_text
from coordination.words import in_english

READABLE = "readable.xlsx"
CONTENT_TYPES = {READABLE: XLSX_TYPE, **results.CONTENT_TYPES}
LABELS = {
    READABLE: _("Download as Excel"),
    "xlsx": _("Download as Excel for programs"),
    "csv": _("Download as CSV"),
    "geojson": _("Download as GeoJSON"),
}

_HEADINGS = {
    "coordination": _("Coordination"),
    "coordination_verdict": _("Verdict on coordination"),
    "margin_db": _("Margin, dB"),
    "pci_use": _("Use of PCIs"),
    "pci_verdict": _("Verdict on PCIs"),
    "border_field_dbuv_m": _("Field at the border, dB(µV/m)"),
    "border_limit_dbuv_m": _("Level at the border, dB(µV/m)"),
    "inner_field_dbuv_m": _("Field at the inner line, dB(µV/m)"),
    "inner_limit_dbuv_m": _("Level at the inner line, dB(µV/m)"),
    "operators_arrangement": _("Operators' arrangement"),
}


def language_of(form: str) -> AbstractContextManager[None]:
    """Callers gather and write a file inside this, so that a program's never varies with its reader."""
    return nullcontext() if form == READABLE else in_english()


def write(form: str, cells: Iterable[results.Result], own: Mapping[str, object], title: object) -> bytes:
    """`own` has the key and the heading of each of the caller's columns."""
    if form != READABLE:
        return results.write_results(form, cells, list(own), str(title))
    keys = results.keys(list(own))
    headings = {name: column.heading for name, column in BY_NAME.items()} | _HEADINGS | dict(own)
    rows = (list(map(_worded, keys, row)) for row in results.rows(cells, keys))
    return write_xlsx([str(headings[key]) for key in keys], rows, str(title))


def _worded(key: str, value: object) -> object:
    if key in ("coordination", "pci_use"):
        return str(BADGES[str(value)][1])
    if isinstance(value, TextChoices):
        return str(value.label)
    if isinstance(value, bool) or key == "technology":
        return choice_label(value_text(value))
    return value
