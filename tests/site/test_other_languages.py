"""A reader's language never changes what is read, stored or given to a program."""

import io
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from django.utils import translation

from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context
from coordination.formats.cell_table.cells import cell_values
from coordination.formats.cell_table.template import xlsx_template
from coordination.formats.reader import read_cells
from coordination.parties.forms import PartyForm
from coordination.register.inputs.cell_form import CellForm
from coordination.register.listing import CellFilter
from tests.drafts.lists import draft_of
from tests.samples import cell

pytestmark = pytest.mark.parametrize("language", ["en", "lv", "et"])

CELLS = [
    cell(
        ref="LV-1",
        eirp_dbw=45.125,
        height_m=42.5,
        effective_height_m=120.5,
        electrical_tilt_deg=-1.5,
        mechanical_tilt_deg=2.5,
        pci=(12, 13),
        frame_pattern="DDSUU",
        special_slot="6:4:4",
        scs_khz=15.0,
        sync_accuracy_us=2.5,
        in_service=date(2027, 6, 1),
    ),
    cell(ref="LV-2", technology=Technology.OTHER, pci=(), synchronised=False, aas=False),
]


@pytest.fixture
def download(language, officer, as_user):
    draft = draft_of(officer.party, *CELLS)

    def download(form, language=language):
        address = f"{draft.get_absolute_url()}results.{form}?sort=ref"
        return as_user(officer).get(address, headers={"Accept-Language": language}).content

    return download


def rows_of(workbook):
    return list(openpyxl.load_workbook(io.BytesIO(workbook)).active.values)


def cells_in(data):
    return [entry.cell for entry in read_cells(data, context=Context()).entries]


def test_files_for_programs_are_the_same_in_every_language(download):
    assert download("csv") == download("csv", "en")
    assert download("geojson") == download("geojson", "en")
    assert rows_of(download("xlsx")) == rows_of(download("xlsx", "en"))
    assert {"preferential_ok", "carried"} <= set(rows_of(download("xlsx"))[1])


def test_the_workbook_for_reading_has_words_for_keys_and_keeps_numbers(download, language):
    header, first, _ = rows_of(download("readable.xlsx"))
    with translation.override(language):
        assert {translation.gettext("Own PCIs"), translation.gettext("In the request"), 45.125} <= set(first)
    assert len(set(header)) == len(header)
    assert not [text for text in (*header, *first) if "_" in str(text)]


def test_the_workbook_for_reading_is_read_back_as_the_same_cells(download):
    """A translated heading that is passed over, such as the special slot's, could clear a cell."""
    assert cells_in(download("readable.xlsx")) == CELLS


def test_the_template_is_read_back_in_the_language_in_which_it_was_fetched(language):
    with translation.override(language):
        book, filled = openpyxl.load_workbook(io.BytesIO(xlsx_template())), io.BytesIO()
    for each in CELLS:
        book.active.append([cell_values(each).get(key.value, "") for key in book.active[1]])
    book.save(filled)
    assert cells_in(filled.getvalue()) == CELLS


def test_a_cell_that_is_saved_as_it_was_shown_is_unchanged_and_takes_a_decimal_comma(language, lva):
    with translation.override(language):
        shown = {field.name: field.value() or "" for field in CellForm(party=lva, cell=CELLS[0])}
        same = CellForm(shown, party=lva)
        changed = CellForm(shown | {"eirp_dbw": "45,250", "in_service": "02.06.2027"}, party=lva)
        assert (same.errors, changed.errors) == ({}, {})
    assert same.cell == CELLS[0]
    assert changed.cell == replace(CELLS[0], eirp_dbw=45.25, in_service=date(2027, 6, 2))


@pytest.mark.parametrize("typed", ["12,5", "12.5"])
def test_settings_and_filters_take_a_decimal_comma_or_point(language, typed):
    with translation.override(language):
        for field in (PartyForm.base_fields["largest_message_mb"], CellFilter.base_filters["mhz"].field):
            assert field.clean(typed) == 12.5
            assert field.widget.input_type == "text"  # a number field drops the sign that it does not expect
