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
from coordination.words import Country, Statement, say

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
        self._found: dict[str, Pattern | Statement] = {}  # or why it was not
        self._country_near = lru_cache(maxsize=1024)(self._look_up_country)

    def read(self, texts: Mapping[str, str], place: Statement | str = "") -> Entry:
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
            where = {"distance": _distance(outside_m), "country": Country(parties[stated].country)}
            if found:
                record.refuse(
                    "country",
                    say("cell_value.in_other_country", other=Country(parties[found].country), **where),
                )
            else:
                record.refuse("latitude", say("cell_value.outside_country", **where))
        elif not found:
            first, second = (Country(party.country) for party in parties.values())
            record.refuse("latitude", say("cell_value.outside_both", first=first, second=second))
        elif found != L_EST97_COUNTRY and in_estonian_grid(record):
            record.warn("latitude", say("cell_value.read_as_l_est"))
        elif all(degrees.is_integer() for degrees in position):
            record.warn("latitude", say("cell_value.whole_degrees"))
        record.values.update(latitude=position[0], longitude=position[1], country=stated or found)

    def _read_pattern(self, record: Record) -> None:
        name = record.values.pop("pattern", None)
        if name is None:
            return
        if self.patterns is None:
            record.refuse("pattern", say("cell_value.pattern_absent"))
            return
        if name not in self._found:
            try:
                self._found[name] = self.patterns(name)
            except BadInput as error:
                self._found[name] = say("cell_value.bad_pattern", problems=error.problems[:3])
        found = self._found[name]
        if isinstance(found, Statement):
            record.refuse("pattern", found)
        else:
            record.values["pattern"] = found


def _distance(metres: float) -> Statement:
    return (
        say("cell_value.metres", metres=metres)
        if metres < 1000
        else say("cell_value.kilometres", km=metres / 1000)
    )


def _read_country(record: Record, treaty: Treaty) -> str | None:
    if "country" not in record.values:
        return None
    word = fold(record.values["country"])
    for code, party in treaty.parties.items():
        if code in (word.upper(), _COUNTRY_NAMES.get(word)) or word == party.country.lower():
            return code
    record.refuse("country", say("cell_value.unknown_country", codes=list(treaty.parties)))
    return None


def _check_block(record: Record, treaty: Treaty) -> None:
    low, high = treaty.band_mhz
    centre, width = record.values.get("frequency_mhz"), record.values.get("bandwidth_mhz")
    if width is not None and not MIN_BANDWIDTH_MHZ <= width <= high - low:
        units = ["kHz", "Hz"] if width >= 1000 else ["GHz"] if 0 < width < MIN_BANDWIDTH_MHZ else []
        message = say(
            "cell_value.width_in_other_unit" if units else "cell_value.width_out_of_range",
            units=units,
            low=MIN_BANDWIDTH_MHZ,
            high=high - low,
        )
        record.refuse("bandwidth_mhz", message)
        width = None
    if centre is None:
        return
    for unit, in_mhz in (("GHz", centre * 1e3), ("kHz", centre / 1e3), ("Hz", centre / 1e6)):
        if low <= in_mhz <= high:
            record.refuse("frequency_mhz", say("cell_value.frequency_in_other_unit", unit=unit, mhz=in_mhz))
            return
    half = (width or 0) / 2
    if not low <= round(centre - half, 9) <= round(centre + half, 9) <= high:
        edges = {"lower": centre - half, "upper": centre + half, "low": low, "high": high}
        record.refuse(
            "frequency_mhz",
            say("cell_value.block_outside_band" if half else "cell_value.frequency_outside_band", **edges),
        )


def _check_pcis(record: Record, treaty: Treaty) -> None:
    technology, pcis = record.values.get("technology"), record.values.get("pci")
    if not pcis:
        return
    own = treaty.highest_pci(technology) if technology else None
    highest = own or max(last for pci_set in treaty.pci_sets.values() for _, last in pci_set.nr)
    if max(pcis) > highest:
        advice = say("cell_value.pcis_joined" if max(pcis) > 2 * highest else "cell_value.correct_it")
        facts = {"highest": highest, "technology": technology, "advice": advice}
        record.refuse(
            "pci", say("cell_value.pci_too_high_for" if own else "cell_value.pci_too_high", **facts)
        )


def _read_power(record: Record) -> None:
    given = [name for name in TO_EIRP_DBW if name in record.texts]
    if not given:
        record.refuse("eirp_dbw", say("cell_value.no_power"))
    if not given or not all(name in record.values for name in given):
        return
    levels = {name: record.values[name] + TO_EIRP_DBW[name] for name in given}
    column = max(levels, key=levels.__getitem__)
    if round(levels[column] - min(levels.values()), 6) > AGREE_DB:
        message = say("cell_value.powers_differ", columns=given, most=AGREE_DB)
        record.refuse(given[-1], message)
        return
    stated, offset = record.values[column], TO_EIRP_DBW[column]
    eirp_dbw = record.values["eirp_dbw"] = round(stated + offset, 10) if offset else stated
    if eirp_dbw > MAX_EIRP_DBW:
        cause = say("cell_value.maybe_watts") if column == "eirp_dbm" else say("cell_value.maybe_dbm")
        record.refuse(column, say("cell_value.power_too_high", most=MAX_EIRP_DBW, advice=cause))
    elif eirp_dbw < MIN_EIRP_DBW:
        record.refuse(column, say("cell_value.power_too_low"))
    elif column == "eirp_dbm" and stated < LOW_EIRP_DBM and record.values.get("height_m", 0) > TALL_MAST_M:
        record.warn(column, say("cell_value.low_for_mast"))
    elif eirp_dbw < 0:
        record.warn(column, say("cell_value.low_power"))


def _warn(record: Record) -> None:
    values = record.values
    for name in ("electrical_tilt_deg", "mechanical_tilt_deg"):
        if values.get(name, 0) < 0:
            record.warn(name, say("cell_value.negative_tilt"))
    for name in ("polarisation", "coverage_radius_km", "in_service"):
        if name not in values:
            record.warn(name, say("cell_value.missing_for_sheet", label=BY_NAME[name].term))
