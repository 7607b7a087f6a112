"""An invented antenna in the library, and a draft whose cell needs the workbench's advice."""

from datetime import datetime

import numpy as np
from django.utils import timezone

from coordination.assessments import antennas
from coordination.assessments.context import context_on
from coordination.drafts import services as drafts
from coordination.formats.cell_table.cells import parse_cell
from coordination.parties.models import User

ANTENNA = "Example panel 65-T4"

_ELEMENTS, _SPACING_WAVELENGTHS, _TILT_DEG, _BEAMWIDTH_DEG = 10, 0.75, 4, 65
_CELL = {
    "ref": "LV-APE-7",
    "site": "Ape water tower",
    "operator": "Example Mobile LV",
    "latitude": "57.5445",
    "longitude": "26.6852",
    "frequency_mhz": "3450",
    "bandwidth_mhz": "100",
    "technology": "NR",
    "synchronised": "yes",
    "pci": "41",
    "height_m": "48",
    "effective_height_m": "45",
    "eirp_dbw": "48",
    "gain_dbi": "18",
    "azimuth_deg": "330",
    "mechanical_tilt_deg": "0",
    "pattern": ANTENNA,
    "polarisation": "M",
    "coverage_radius_km": "4",
    "in_service": "2027-09-01",
}


def populate(now: datetime) -> None:
    officer = User.objects.get(username="lva-officer")
    antennas.add(officer.party, [(f"{ANTENNA}.msi", pattern_file())], by=officer, now=now)
    context, library = context_on(timezone.localdate(now)), antennas.resolver(officer.party)
    entry = parse_cell(_CELL, context=context, patterns=library)
    drafts.create(officer.party, [entry], name="Ape, with a measured antenna", by=officer, now=now)


def pattern_file() -> bytes:
    """A column of dipoles before a reflector, as an MSI Planet file. No vendor makes it."""
    angles = np.arange(360)
    off_axis = (angles + 180) % 360 - 180
    horizontal = np.minimum(12 * (off_axis / _BEAMWIDTH_DEG) ** 2, 29 + 2 * np.cos(np.radians(3 * off_axis)))
    phase = _SPACING_WAVELENGTHS * (np.sin(np.radians(angles)) - np.sin(np.radians(_TILT_DEG)))
    column = np.abs(np.sinc(_ELEMENTS * phase) / np.sinc(phase))
    vertical = -20 * np.log10(np.maximum(column, 0.06)) + np.minimum(12 * (off_axis / 80) ** 2, 28)
    lines = [f"NAME {ANTENNA}", "FREQUENCY 3600", "GAIN 18 dBi", f"TILT {_TILT_DEG}"]
    for name, cut in (("HORIZONTAL", horizontal), ("VERTICAL", np.minimum(vertical, 40))):
        lines += [f"{name} 360", *(f"{angle} {loss:.2f}" for angle, loss in enumerate(cut))]
    return "\r\n".join([*lines, ""]).encode()
