"""Stored cells, patterns and borders for the workbench's tests."""

import io
import json

import shapely
from django.utils import timezone
from pypdf import PdfReader

from coordination.arrangement.check import assess
from coordination.assessments.context import context_on
from coordination.assessments.storing import store
from coordination.drafts import services as drafts
from coordination.formats.exchange import Entry
from coordination.radio.geodesy import in_degrees
from coordination.radio.geography import shipped
from tests.samples import cell

# LV-KOLKA-1 of towns.csv, whose worst points are at sea.
KOLKA = {"ref": "LV-KOLKA-1", "site": "Kolka", "latitude": 57.7466, "longitude": 22.5886, "azimuth_deg": 0}


def stored_cell(party, context=None, **changes):
    checked = cell(**changes)
    result = assess(checked, context or context_on(timezone.localdate()))
    return store(party, [(checked, result)], timezone.now())[0]


def drafted_cell(party, **changes):
    """A draft of one cell, and that cell's assessment."""
    entry = Entry(ref=cell(**changes).ref, cell=cell(**changes))
    draft = drafts.create(party, [entry], name="Valka", by=None, now=timezone.now())
    return draft, draft.cells.get().assessment


def msi(back_db=30):
    cuts = f"HORIZONTAL 4\n0 0\n90 15\n180 {back_db}\n270 15\nVERTICAL 4\n0 0\n90 20\n180 25\n270 20\n"
    return f"NAME Panel\nFREQUENCY 3600\nGAIN 17 dBi\n{cuts}".encode()


def border_moved(north_m):
    """The shipped land border, coarser and moved to the north."""
    line = shapely.transform(shipped().border["land"].simplify(5), lambda points: points + (0, north_m))  # noqa: RUF005
    return json.dumps(shapely.geometry.mapping(in_degrees(line))).encode()


def pdf_text(data):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).split())
