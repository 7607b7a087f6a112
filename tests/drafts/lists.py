"""Lists of cells, and short ways to a draft and into the register."""

from datetime import UTC, datetime

from django.core.files.uploadedfile import SimpleUploadedFile

from coordination.arrangement.check import Context, assess
from coordination.assessments.storing import store
from coordination.drafts import services, submitting
from coordination.formats.cell_table.cells import COLUMNS, cell_values
from coordination.formats.exchange import Entry
from coordination.formats.table.spreadsheet import write_csv
from coordination.register.models import RegisteredCell
from coordination.register.standing import Change, record
from tests.samples import DATA, cell

NOW = datetime(2027, 1, 11, 10, tzinfo=UTC)
FATES = ("carried", "freed", "left_out", "unchanged", "blocked")

# The verdicts of these four are those of towns.expected.csv.
LOUD = cell()
QUIET = cell(ref="LV-VALKA-2", pci=(13,), azimuth_deg=200, electrical_tilt_deg=6, mechanical_tilt_deg=2)
WRONG_PCI = cell(ref="LV-VALKA-3", pci=(200,), azimuth_deg=290, electrical_tilt_deg=6)
VALGA = cell(
    ref="EE-VALGA-1",
    site="Valga",
    country="EST",
    latitude=57.7769,
    longitude=26.0473,
    frequency_mhz=3475,
    bandwidth_mhz=130,
    pci=(170,),
    height_m=38,
    eirp_dbw=46,
    azimuth_deg=250,
)


def towns(prefix=""):
    """The header of towns.csv and the rows whose ref starts so."""
    header, *rows = (DATA / "towns.csv").read_text(encoding="utf-8").splitlines()
    return "\n".join([header, *(row for row in rows if row.startswith(prefix))]).encode()


def table_of(*cells):
    return write_csv([column.name for column in COLUMNS], [list(cell_values(c).values()) for c in cells])


def as_file(data, name="cells.csv"):
    return SimpleUploadedFile(name, data)


def draft_of(party, *cells, **options):
    entries = [Entry(ref=each.ref, cell=each) for each in cells]
    return services.create(party, entries, name="List", by=None, now=NOW, **options)


def fates(draft, **options):
    plan = submitting.plan(draft, now=NOW, **options)
    return {row.ref: fate for fate in FATES for row in getattr(plan, fate)}


def submit(draft, **options):
    submitting.close(draft, submitting.plan(draft, now=NOW, **options), by=None, now=NOW)


def checked(party, one):
    return store(party, [(one, assess(one, Context()))], NOW)[0]


def enter(party, one, standing, reference="LVA-2027-0001", **more):
    """Records a standing for a cell, or for a stored assessment, and gives the registered cell."""
    stored = one if hasattr(one, "pk") else checked(party, one)
    record(party, [Change(assessment=stored, standing=standing, at=NOW, reference=reference, **more)], NOW)
    return RegisteredCell.objects.get(party=party, country=stored.cell.country, ref=stored.cell.ref)
