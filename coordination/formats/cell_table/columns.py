"""The columns of the cell table. They drive the readers, the template and the web form.

Aliases need only be in English: `table/glossary.py` knows the words' translations and synonyms.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from coordination.formats.cell_table import cell_fields as fields
from coordination.formats.table import Column, between
from coordination.formats.table.position import LATITUDE, LONGITUDE
from coordination.formats.table.units import CONVERSIONS, Unit
from coordination.formats.values import day, number, yes_or_no
from coordination.words import gettext, mark

_YES_NO = ("yes", "no")
_EIRP = "eirp power, max eirp, max eirp power, effective isotropic radiated power"

FREQUENCY_WORDS = "centre carrier channel block cell downlink transmitter tdd nr lte 5g 4g n78 operating rf"
PARTS_OF_POWER = (
    Unit("dBm/RE", CONVERSIONS["dBW"]["dBm"], "RE", label=mark("dBm per resource element or subcarrier")),
    *(
        Unit(f"{unit}/port", CONVERSIONS["dBW"][unit], "port", label=label)
        for unit, label in (("dBm", mark("dBm per port")), ("W", mark("W per port")))
    ),
)

# How the headers of the columns that can move a verdict are matched.
_RADIATED: dict[str, Any] = {
    "harmless": "max power radiated transmitter downlink cell carrier channel block whole full rated output"
    " envelope main lobe boresight aas",
    "topics": ("power", "epre"),
    "needs_unit": True,
    "several": True,
}
_TILT: dict[str, Any] = {
    "harmless": "down downward downwards positive is ret remote",
    "topics": ("tilt", "uptilt"),
}
_BEAM: dict[str, Any] = {"harmless": "half power hpbw plane envelope", "ignorable": True}
_STRICT: dict[str, dict[str, Any]] = {
    "frequency_mhz": {"harmless": FREQUENCY_WORDS},
    "bandwidth_mhz": {
        "harmless": f"{FREQUENCY_WORDS} frequency necessary occupied system total",
        "units_by_hand": (Unit("PRB", basis="PRB", label=mark("resource blocks")),),
    },
    "eirp_dbw": {**_RADIATED, "units_by_hand": PARTS_OF_POWER},
    "eirp_dbm": _RADIATED,
    "erp_dbw": {**_RADIATED, "needs_unit": False},
    "technology": {"harmless": "nr lte other 5g 4g or access type cell network mobile"},
    "pci": {"harmless": "nr lte 5g 4g cell id separated by space spaces", "ignorable": True},
    "synchronised": {"harmless": "yes no y n true false 0 1 or jā nē jah ei tdd annex 2", "ignorable": True},
    "frame_pattern": {"harmless": "tdd downlink ul dddsu slot pattern annex 2"},
    "special_slot": {"harmless": "downlink gp ul d g u s symbols tdd 10 2 pattern"},
    "scs_khz": {"harmless": "scs subcarrier spacing nr carrier"},
    "sync_accuracy_us": {"harmless": "time sync"},
    "height_m": {
        "harmless": "above ground level centre phase transmitter cell installation mounting suspension",
        "units_by_hand": (Unit("m a.s.l.", basis="sea", label=mark("m above sea level")),),
    },
    "effective_height_m": {"harmless": "max heff haat 3 15", "topics": ("effective h", "heff")},
    "azimuth_deg": {
        "harmless": "true north from clockwise cw 0 cell main beam lobe max boresight mechanical transmitter",
        "ignorable": True,
    },
    "h_beamwidth_deg": _BEAM,
    "v_beamwidth_deg": _BEAM,
    "electrical_tilt_deg": _TILT,
    "mechanical_tilt_deg": _TILT,
    "gain_dbi": {
        "harmless": "max isotropic transmitter boresight",
        "ignorable": True,
        "units": (Unit("dB"),),
    },
    "pattern": {"harmless": "antenna file name radiation msi library path", "ignorable": True},
}


def _column(
    name: str, label: str, unit: str, parse: Callable[[str], Any], aliases: str, **more: Any
) -> Column:
    more |= {"strict": name in _STRICT, **_STRICT.get(name, {})}
    return Column(name, label, unit, parse=parse, aliases=tuple(filter(None, aliases.split(", "))), **more)


def _section(title: str, *columns: Column) -> list[Column]:
    return [replace(column, section=title) for column in columns]


# fmt: off
COLUMNS = (
    *_section(
        mark("Site"),
        _column("ref", mark("Cell ref"), "", fields.ref,
                "cell, cell id, cell name, id, code, cell code, cell number, reference number, "
                "sectors, cell no, cell nr, reference no, reference nr",
                required=True, example="LV-VALKA-1",
                help=mark("Your own identifier of the cell: up to 20 characters, and unique in the file.")),
        _column("site", mark("Station name"), "", fields.name,
                "site name, station, name",
                example="Valka", help=mark("The site, in any script.")),
        _column("operator", mark("Operator"), "", fields.name,
                "operator name",
                example="Example Mobile", help=mark("Who holds the right of use.")),
        _column("country", mark("Country"), "", fields.name, "country code",
                example="LVA", help=mark("LVA or EST. By default, where the cell stands.")),
        LATITUDE,
        LONGITUDE,
    ),
    *_section(
        mark("Frequency and power"),
        _column("frequency_mhz", mark("Carrier frequency"), "MHz", partial(number, unit="MHz"),
                "frequency, centre frequency, carrier",
                required=True, example="3450", help=mark("The centre of the block.")),
        _column("bandwidth_mhz", mark("Bandwidth"), "MHz", partial(number, unit="MHz"),
                "bw, channel bandwidth, carrier bandwidth, block bandwidth, frequency bandwidth, "
                "channel width, block width, block size",
                required=True, example="100",
                help=mark("The width of the block, all of which must lie in the band.")),
        _column("eirp_dbw", mark("e.i.r.p."), "dBW", partial(number, unit="dBW"),
                _EIRP,
                group="power", example="45",
                help=mark(
                    "The peak of the whole block. Give one of the three powers, or several that agree.")),
        _column("eirp_dbm", mark("e.i.r.p."), "dBm", partial(number, unit="dBm"),
                _EIRP,
                group="power", help=mark("The same in dBm, which is 30 more.")),
        _column("erp_dbw", mark("e.r.p."), "dBW", partial(number, unit="dBW"),
                "effective power, erp power, max erp, max erp power, effective radiated power",
                group="power", help=mark("The same against a dipole, which is 2.15 dB less.")),
    ),
    *_section(
        mark("System"),
        _column("technology", mark("Technology"), "", fields.technology,
                "system, rat, standard",
                required=True, choices=("NR", "LTE", "other"), example="NR", help=mark("NR, LTE or other.")),
        _column("pci", mark("PCIs"), "", fields.pcis,
                "pci code, physical cell id, physical cell ids, pci-d",
                example="12", help=mark("None, one or several, parted by spaces.")),
        _column("synchronised", mark("Synchronised"), "", yes_or_no,
                "sync, tdd sync",
                choices=_YES_NO, example="yes",
                help=mark("Whether it follows the frame of Annex 2. No by default.")),
        _column("aas", mark("Active antenna system"), "", yes_or_no, "active antenna",
                choices=_YES_NO, example="yes", help=mark("No by default.")),
        _column("frame_pattern", mark("Frame structure"), "", fields.frame_pattern,
                "frame, slot pattern, tdd pattern, tdd frame",
                example="DDDSU", help=mark("The downlink, special and uplink slots, as in DDDSU.")),
        _column("special_slot", mark("Special slot"), "", fields.special_slot, "special time slot",
                example="10:2:2", help=mark("Its downlink, guard and uplink symbols, as in 10:2:2.")),
        _column("scs_khz", mark("Sub-carrier spacing"), "kHz", between(1, 960, "kHz"),
                "scs, subcarrier spacing", example="30", help=mark("As in 30.")),
        _column("sync_accuracy_us", mark("Synchronisation accuracy"), "µs", fields.accuracy_us,
                "time accuracy",
                example="1.5", help=mark("As in 1.5.")),
        _column("gscn", mark("GSCN"), "", fields.gscn, "",
                help=mark("The global synchronisation channel number.")),
    ),
    *_section(
        mark("Antenna"),
        _column("height_m", mark("Antenna height"), "m", between(0.1, 1000, "m"),
                "height, height above ground, height above ground level, height from ground, "
                "height over ground, height on mast, hagl",
                required=True, example="42", help=mark("Above the ground.")),
        _column("effective_height_m", mark("Effective height"), "m", between(-1000, 3000, "m"),
                "heff, haat, height above average terrain",
                help=mark("Above the mean terrain at 3-15 km. Without it, the antenna height is used.")),
        _column("azimuth_deg", mark("Azimuth"), "°", fields.azimuth,
                "az, azimuth of maximum radiation",
                example="80",
                help=mark("Clockwise from true north. Leave it empty for an omnidirectional antenna.")),
        _column("h_beamwidth_deg", mark("Horizontal beamwidth"), "°", between(0.1, 360, "°"),
                "hbw, h bw, h hpbw, azimuth beamwidth, horizontal width, half power beamwidth",
                example="65",
                help=mark("Between the half-power points. For AAS, of the envelope of all beams.")),
        _column("v_beamwidth_deg", mark("Vertical beamwidth"), "°", between(0.1, 360, "°"),
                "vbw, v bw, v hpbw, elevation beamwidth, vertical width",
                example="10",
                help=mark("Between the half-power points. For AAS, of the envelope of all beams.")),
        _column("electrical_tilt_deg", mark("Electrical tilt"), "°", between(-90, 90, "°"),
                "e tilt, electrical down tilt, pattern electrical tilt, edt",
                example="3", help=mark("Positive downward.")),
        _column("mechanical_tilt_deg", mark("Mechanical tilt"), "°", between(-90, 90, "°"),
                "m tilt, mechanical down tilt, mdt",
                example="0", help=mark("Positive downward.")),
        _column("gain_dbi", mark("Antenna gain"), "dBi", between(-30, 60, "dBi"),
                "gain, max gain",
                example="24",
                help=mark("A radiated power holds it already. It is added to a transmitter's.")),
        _column("pattern", mark("Antenna pattern"), "", fields.name,
                "pattern file, virziendarbības diagramma, diagramma, suunadiagramm",
                help=mark("A pattern's name in the antenna library; on the command line, its file.")),
    ),
    *_section(
        mark("For the Annex 3 sheet"),
        _column("polarisation", mark("Polarisation"), "", fields.polarisation,
                "",
                choices=("V", "H", "M"), example="M", help=mark("V, H or M: vertical, horizontal or mixed.")),
        _column("coverage_radius_km", mark("Coverage radius"), "km", between(0, 200, "km"),
                "radius, cell radius, coverage",
                example="5", help=mark("As expected.")),
        _column("in_service", mark("Date in service"), "", day,
                "start date, service date, in service from, service start, service start date, on air date",
                example="2027-06-01", help=mark("As in 2027-06-01 or 01.06.2027.")),
    ),
)
# fmt: on

BY_NAME = {column.name: column for column in COLUMNS}


def choice_label(choice: str) -> str:
    """One of a column's choices in the reader's language. Codes such as NR stay as they are."""
    return gettext(choice) if choice in (mark("yes"), mark("no"), mark("other")) else choice
