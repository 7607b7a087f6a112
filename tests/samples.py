"""Where the tests' input files are, and a cell to vary."""

import os
from dataclasses import replace
from pathlib import Path

import pytest

from coordination.arrangement.cell import Cell, Technology

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"


def shared(relative):
    """A third party's file, which the project may not ship. With REQUIRE_SHARED set, it must be there."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        if os.environ.get("REQUIRE_SHARED"):
            pytest.fail(f"../shared/{relative} is missing, so this test would be skipped")
        pytest.skip(f"../shared/{relative} is a third party's file and is not beside this checkout")
    return path


VALKA = Cell(
    ref="LV-VALKA-1",
    site="Valka",
    operator="Example Mobile LV",
    country="LVA",
    latitude=57.7752,
    longitude=26.0110,
    frequency_mhz=3450,
    bandwidth_mhz=100,
    technology=Technology.NR,
    synchronised=True,
    aas=True,
    pci=(12,),
    height_m=42,
    eirp_dbw=45,
    gain_dbi=24,
    azimuth_deg=80,
    h_beamwidth_deg=65,
    v_beamwidth_deg=10,
    electrical_tilt_deg=3,
    mechanical_tilt_deg=0,
)


def cell(**changes):
    """The first cell of towns.csv, which exceeds item 2.3 at the border by 9.19 dB, with changes."""
    return replace(VALKA, **changes)
