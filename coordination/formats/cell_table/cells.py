"""The rules of the cell table: one row's text to a Cell, and back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import lru_cache, partial

from coordination.arrangement.cell import DIPOLE_GAIN_DB, Cell
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import Treaty
from coordination.formats.cell_table.columns import BY_NAME, COLUMNS
from coordination.formats.exchange import Entry
from coordination.formats.problems import BadInput
from coordination.formats.table import Record
from coordination.formats.table.position import (
    L_EST97_COUNTRY,
    OFFSET_COLUMNS,
    OTHER_POSITION_COLUMNS,
    in_estonian_grid,
    read_position,
)
from coordination.formats.text import fold, one_line
from coordination.formats.values import value_text
from coordination.radio.pattern import Pattern

__all__ = ["COLUMNS", "TABLE_COLUMNS", "CellReader", "Patterns", "cell_values", "parse_cell"]

Patterns = Callable[[str], Pattern]
"""Finds the pattern that a cell names, or raises BadInput."""

TABLE_COLUMNS = (*COLUMNS, *OTHER_POSITION_COLUMNS, *OFFSET_COLUMNS)

MAX_OUTSIDE_M = 100
MAX_EIRP_DBW = 70
MIN_EIRP_DBW = -100
AGREE_DB = 0.1
LOW_EIRP_DBM, TALL_MAST_M = 50, 15
MIN_BANDWIDTH_MHZ = 0.2  # a narrower block was given in GHz

FOR_THE_SHEET = "The Annex 3 sheet asks for it."
TO_EIRP_DBW = {"eirp_dbw": 0, "eirp_dbm": -30, "erp_dbw": DIPOLE_GAIN_DB}
_COUNTRY_NAMES = {
    "lv": "LVA",
    "latvija": "LVA",
    "lati": "LVA",
    "ee": "EST",
    "eesti": "EST",
    "igaunija": "EST",
}
_FIELDS = tuple(field.name for field in fields(Cell))


def parse_cell(values: Mapping[str, str], *, context: Context, patterns: Patterns | None = None) -> Entry:
    """One cell from text by column name, as a form gives it. The problems of BadInput name their columns."""
    return CellReader(context, patterns).read({name: one_line(text) for name, text in values.items()})


def cell_values(cell: Cell) -> dict[str, str]:
    """The text of every column, from which `parse_cell` gives the same cell. A pattern gives its name."""
    return {
        column.name: _text(getattr(cell, column.name)) if column.name in _FIELDS else "" for column in COLUMNS
    }


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    return value.name if isinstance(value, Pattern) else value_text(value)


@dataclass
class CellReader:
    """Reads the cells of one file, looking up each site and each pattern once."""

    context: Context
    patterns: Patterns | None = None

    def __post_init__(self) -> None:
        self._found: dict[str, Pattern | str] = {}  # or why it was not
        self._country_near = lru_cache(maxsize=1024)(self._look_up_country)

    def read(self, texts: Mapping[str, str], place: str = "") -> Entry:
        record = Record(TABLE_COLUMNS, texts, place)
        self._locate(record)
        _check_block(record, self.context.treaty)
        _check_pcis(record, self.context.treaty)
        _read_power(record)
        self._read_pattern(record)
        if record.errors:
            raise BadInput(record.errors)
        _warn(record)
        cell = Cell(**{name: record.values[name] for name in _FIELDS if name in record.values})
        return Entry(ref=cell.ref, cell=cell, warnings=tuple(record.warnings))

    def fit(self, latitude: float, longitude: float, stated: str | None = None) -> int:
        """A position in the country that its row states is likelier than one in the other."""
        found = self._country_near(latitude, longitude)
        return 0 if found is None else 2 if found == stated else 1

    def _look_up_country(self, latitude: float, longitude: float) -> str | None:
        if country := self.context.geography.country_at(latitude, longitude):
            return country
        distance, country = min(
            (self._outside_m(c, latitude, longitude), c) for c in self.context.treaty.parties
        )
        return country if distance <= MAX_OUTSIDE_M else None

    def _outside_m(self, country: str, latitude: float, longitude: float) -> float:
        return self.context.geography.distance_outside_m(country, latitude, longitude)

    def _locate(self, record: Record) -> None:
        parties = self.context.treaty.parties
        stated = _read_country(record, self.context.treaty)
        position = read_position(record, partial(self.fit, stated=stated))
        if position is None:
            return
        found = self._country_near(*position)
        if stated and stated != found and (outside_m := self._outside_m(stated, *position)) > MAX_OUTSIDE_M:
            message = f"The cell stands {_distance(outside_m)} outside {parties[stated].country}"
            if found:
                record.refuse(
                    "country", f"{message}, in {parties[found].country}. Correct this or the position."
                )
            else:
                record.refuse("latitude", f"{message}. Check its latitude and longitude.")
        elif not found:
            countries = " and ".join(party.country for party in parties.values())
            record.refuse(
                "latitude", f"The cell stands outside {countries}. Check its latitude and longitude."
            )
        elif found != L_EST97_COUNTRY and in_estonian_grid(record):
            record.warn(
                "latitude", "This was read as L-EST97. If it is LKS-92, take 6,000,000 off the northing."
            )
        elif all(degrees.is_integer() for degrees in position):
            record.warn("latitude", "The position is in whole degrees. Are its minutes in another column?")
        record.values.update(latitude=position[0], longitude=position[1], country=stated or found)

    def _read_pattern(self, record: Record) -> None:
        name = record.values.pop("pattern", None)
        if name is None:
            return
        if self.patterns is None:
            record.refuse("pattern", "This pattern did not come with the file. Give its beamwidths instead.")
            return
        if name not in self._found:
            try:
                self._found[name] = self.patterns(name)
            except BadInput as error:
                self._found[name] = " ".join(map(str, error.problems[:3]))
        found = self._found[name]
        if isinstance(found, str):
            record.refuse("pattern", found)
        else:
            record.values["pattern"] = found


def _distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:.1f} km"


def _read_country(record: Record, treaty: Treaty) -> str | None:
    if "country" not in record.values:
        return None
    word = fold(record.values["country"])
    for code, party in treaty.parties.items():
        if code in (word.upper(), _COUNTRY_NAMES.get(word)) or word == party.country.lower():
            return code
    record.refuse("country", f"Write {' or '.join(treaty.parties)}, or leave it empty.")
    return None


def _check_block(record: Record, treaty: Treaty) -> None:
    low, high = treaty.band_mhz
    band = f"{low:g}-{high:g} MHz"
    centre, width = record.values.get("frequency_mhz"), record.values.get("bandwidth_mhz")
    if width is not None and not MIN_BANDWIDTH_MHZ <= width <= high - low:
        cause = "This seems to be in GHz. " if 0 < width < MIN_BANDWIDTH_MHZ else ""
        cause = "This seems to be in kHz or Hz. " if width >= 1000 else cause
        record.refuse("bandwidth_mhz", f"{cause}Give a width from {MIN_BANDWIDTH_MHZ} to {high - low:g} MHz.")
        width = None
    if centre is None:
        return
    for unit, in_mhz in (("GHz", centre * 1e3), ("kHz", centre / 1e3), ("Hz", centre / 1e6)):
        if low <= in_mhz <= high:
            record.refuse("frequency_mhz", f"This seems to be in {unit}. Give it in MHz: {in_mhz:.10g}.")
            return
    half = (width or 0) / 2
    if not low <= round(centre - half, 9) <= round(centre + half, 9) <= high:
        block = f"The block {centre - half:g}-{centre + half:g} MHz" if half else "This frequency"
        record.refuse(
            "frequency_mhz", f"{block} does not lie within {band}. Correct its centre or its width."
        )


def _check_pcis(record: Record, treaty: Treaty) -> None:
    technology, pcis = record.values.get("technology"), record.values.get("pci")
    if not pcis:
        return
    own = treaty.highest_pci(technology) if technology else None
    highest = own or max(last for pci_set in treaty.pci_sets.values() for _, last in pci_set.nr)
    if max(pcis) > highest:
        message = f"PCIs run from 0 to {highest}{f' for {technology}' if own else ''}."
        joined = " Excel may have joined several into one number: part them by spaces."
        record.refuse("pci", message + (joined if max(pcis) > 2 * highest else " Correct it."))


def _read_power(record: Record) -> None:
    given = [name for name in TO_EIRP_DBW if name in record.texts]
    if not given:
        record.refuse("eirp_dbw", "Give a power: e.i.r.p. in dBW, e.i.r.p. in dBm or e.r.p. in dBW.")
    if not given or not all(name in record.values for name in given):
        return
    levels = {name: record.values[name] + TO_EIRP_DBW[name] for name in given}
    column = max(levels, key=levels.__getitem__)
    if round(levels[column] - min(levels.values()), 6) > AGREE_DB:
        message = (
            f"The powers {' and '.join(given)} differ by more than {AGREE_DB} dB. Correct or remove one."
        )
        record.refuse(given[-1], message)
        return
    stated, offset = record.values[column], TO_EIRP_DBW[column]
    eirp_dbw = record.values["eirp_dbw"] = round(stated + offset, 10) if offset else stated
    if eirp_dbw > MAX_EIRP_DBW:
        cause = "Is it in watts?" if column == "eirp_dbm" else "If it is in dBm, subtract 30 or use eirp_dbm."
        record.refuse(column, f"An e.i.r.p. over {MAX_EIRP_DBW} dBW is too high for a base station. {cause}")
    elif eirp_dbw < MIN_EIRP_DBW:
        record.refuse(column, "This is too low for a transmitter's power. Is it a received level?")
    elif column == "eirp_dbm" and stated < LOW_EIRP_DBM and record.values.get("height_m", 0) > TALL_MAST_M:
        record.warn(column, "This is very low for so tall a mast. If it is in dBW, use eirp_dbw.")
    elif eirp_dbw < 0:
        record.warn(column, "An e.i.r.p. under 0 dBW is very low for a base station. Check its unit.")


def _warn(record: Record) -> None:
    values = record.values
    for name in ("electrical_tilt_deg", "mechanical_tilt_deg"):
        if values.get(name, 0) < 0:
            record.warn(name, "A negative tilt points the antenna upward. Downtilt is positive.")
    for name in ("polarisation", "coverage_radius_km", "in_service"):
        if name not in values:
            record.warn(name, f"{BY_NAME[name].label} is missing. {FOR_THE_SHEET}")
