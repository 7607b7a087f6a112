"""Cells that were coordinated long ago, and the operator's next list, which is still a draft."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

from coordination.arrangement.cell import Cell
from coordination.drafts import services
from coordination.formats.exchange import Entry
from coordination.register.earlier.importing import Earlier, import_coordinated
from coordination.site.demo.cast import cells, user


def populate(now: datetime) -> None:
    officer = user("lva-officer")
    east, north_east, north = (
        _like(
            "LV-0101",
            ref=f"LV-090{number}",
            site="Valka, water tower",
            pci=(30 + number,),
            azimuth_deg=azimuth,
        )
        for number, azimuth in enumerate((90, 60, 30), 1)
    )
    theirs = _like("EE-0101", ref="EE-0901", site="Valga, station", pci=(195,))
    day = timezone.localdate(now) - timedelta(days=500)
    earlier = [
        Earlier(cell=cell, on=day, reference="Letter 4-1/218") for cell in (east, north_east, north, theirs)
    ]
    import_coordinated(officer.party, earlier, by=officer, now=now - timedelta(days=200))

    sent_again = [
        east,
        replace(north_east, eirp_dbw=north_east.eirp_dbw - 2),
        replace(north, eirp_dbw=north.eirp_dbw + 3),
        replace(east, ref="LV-0904", pci=(210,), azimuth_deg=290, electrical_tilt_deg=6),
        _like("LV-0803", ref="LV-0905", pci=(45,), azimuth_deg=90),
    ]
    entries = [Entry(ref=cell.ref, cell=cell) for cell in sent_again]
    services.create(officer.party, entries, name="Example Mobile LV, next quarter.xlsx", by=officer, now=now)


def _like(model: str, **changes: Any) -> Cell:
    (entry,) = cells(model)
    assert entry.cell
    return replace(entry.cell, **changes)
