"""The text notice, the XML notice and the Annex 3 sheet each read back as what was written."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coordination.arrangement.assessment import Deviation
from coordination.arrangement.check import assess
from coordination.formats import itu
from coordination.formats.annex3 import sheet
from coordination.formats.cell_table.cells import parse_cell
from coordination.formats.exchange import Action, Entry, Stated
from tests.formats.files import CONTEXT, FOREIGN, PATTERN, TOWNS_CSV, VALKA, VALKA_CELL, cells, read, request

WRITERS = {"itu": itu.write_text, "itu-xml": itu.write_xml, "sheet": sheet.write_xlsx}

pytestmark = pytest.mark.parametrize("form", WRITERS)


def back(form, *items):
    return [replace(entry, warnings=()) for entry in read(WRITERS[form](request(*items))).entries]


def test_cells_and_heading_read_back(form):
    sent = request(*cells(TOWNS_CSV), *cells(FOREIGN))
    received = read(WRITERS[form](sent))
    assert [entry.cell for entry in received.entries] == [entry.cell for entry in sent.entries]
    assert replace(received, entries=()) == replace(sent, entries=(), form=form)


def test_patterns_travel_and_give_the_same_field(form):
    namesake = replace(PATTERN, vertical=((0, 0), (180, 20)), gain_dbi=None)
    patterns = (PATTERN, namesake, replace(PATTERN, name="Other"), None)
    sent = [replace(VALKA_CELL, ref=f"C{index}", pattern=each) for index, each in enumerate(patterns)]
    received = [entry.cell for entry in back(form, *sent)]
    assert received == sent
    assert assess(received[0], CONTEXT) == assess(sent[0], CONTEXT)


def test_senders_fields_and_operators_arrangement_are_stated(form):
    deviation = Deviation(
        name="Valkas–Valgas vienošanās",
        country="LVA",
        operator=VALKA_CELL.operator,
        low_mhz=3400,
        high_mhz=3500,
        border_dbuv_m=85,
        inner_dbuv_m=65,
    )
    assessment = assess(VALKA_CELL, replace(CONTEXT, deviations=(deviation,)))
    (entry,) = back(form, Entry(ref=VALKA_CELL.ref, cell=VALKA_CELL, assessment=assessment))
    assert (entry.stated.border_dbuv_m, entry.stated.inner_dbuv_m) == pytest.approx((101.2, 62.09), abs=0.1)
    assert entry.stated.arrangement == deviation.name


def test_every_action_reads_back(form):
    long_ref = "Ž" * 20 + "/2"
    entries = [
        Entry(
            ref="LV-VALKA-1",
            cell=VALKA_CELL,
            action=Action.MODIFY,
            target_ref="LV-RŪJA",
            stated=Stated(inner_dbuv_m=0),
        ),
        Entry(ref=long_ref, cell=None, action=Action.SUPPRESS, target_ref=long_ref),
        Entry(ref="W", cell=replace(VALKA_CELL, ref="W"), action=Action.WITHDRAW, target_ref="W"),
        Entry(ref="N", cell=replace(VALKA_CELL, ref="N"), remarks=("Roof site", "pci=5", "note=x")),
    ]
    assert back(form, *entries) == entries


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "-2+3",
        "@SUM(A1)",
        "#N/A",
        "<b>&amp;</b>]]>",
        "_x000D_ 50%41",
        "Rūjiena",
        "Печоры 東京",
        "Ã¤",
        "Total",
        "\u0308",
    ],
)
def test_users_text_stays_text(form, text):
    cell = replace(VALKA_CELL, ref=text, site=text, operator=text)
    assert back(form, cell)[0].cell == cell


def test_line_breaks_and_control_characters_become_spaces(form):
    cell = replace(VALKA_CELL, site="a\r\n</NOTICE>\x00b", operator="c\nt_pwr_dbw=1\x0b")
    assert back(form, cell)[0].cell == replace(VALKA_CELL, site="a </NOTICE> b", operator="c t_pwr_dbw=1")


# A cell gets its names from a reader, which takes a lone dash for no name.
TEXTS = st.text(max_size=40).map(lambda text: parse_cell(VALKA | {"site": text}, context=CONTEXT).cell.site)
CELLS = st.builds(
    lambda **changes: replace(VALKA_CELL, **changes),
    site=TEXTS,
    operator=TEXTS,
    latitude=st.floats(57.0, 57.3),
    longitude=st.floats(25, 26),
    frequency_mhz=st.floats(3500, 3700),
    bandwidth_mhz=st.floats(0.2, 200),
    pci=st.lists(st.integers(0, 1007), unique=True, max_size=3).map(tuple),
    height_m=st.floats(0.1, 300),
    eirp_dbw=st.floats(-20, 70),
    gain_dbi=st.none() | st.floats(0, 30),
    azimuth_deg=st.none() | st.floats(0, 360),
    h_beamwidth_deg=st.none() | st.floats(1, 360),
    electrical_tilt_deg=st.none() | st.floats(-90, 90),
    mechanical_tilt_deg=st.none() | st.floats(-90, 90),
    coverage_radius_km=st.none() | st.floats(0, 50),
)


@settings(max_examples=15)
@given(st.lists(CELLS, min_size=5, max_size=10))
def test_any_cell_reads_back_exactly(form, some):
    sent = [replace(cell, ref=f"C{index}") for index, cell in enumerate(some)]
    assert [entry.cell for entry in back(form, *sent)] == sent
