"""What a cell table must have, and which of its doubtful columns are asked about."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from coordination.formats.cell_table.adjacent_columns import among_others
from coordination.formats.cell_table.cells import TABLE_COLUMNS, TO_EIRP_DBW
from coordination.formats.cell_table.tool_columns import SOURCES
from coordination.formats.table import Column, Field, Headers, Rules
from coordination.formats.table.fields import Present
from coordination.formats.table.glossary import english_words
from coordination.formats.table.meaning import Choices, choices
from coordination.formats.values import number
from coordination.words import NOTHING, Statement, say

_COLUMNS = (*TABLE_COLUMNS, *SOURCES)
_BY_NAME = {column.name: column for column in _COLUMNS}

STATABLE = tuple(
    _BY_NAME[name]
    for name in (
        *("operator", "technology", "synchronised", "aas", "frequency_mhz", "bandwidth_mhz", "scs_khz"),
        *("gain_dbi", "loss_db", "tx_ports", "grid", "polarisation", "coverage_radius_km", "in_service"),
    )
)
"""The columns for which a page offers to state one value. The reader takes any."""

_RADIATED = frozenset(TO_EIRP_DBW)
_EDGES = frozenset({"frequency_low_mhz", "frequency_high_mhz"})
_CHANNELS = frozenset({"nr_arfcn", "earfcn", "arfcn"})
_FREQUENCIES = _EDGES | _CHANNELS | {"frequency_mhz", "frequency_range_mhz"}
_POWERS = _RADIATED | {"tx_power_dbw"}
_POSITIONS = frozenset({"latitude", "longitude", "northing", "easting", "x", "y"})
_TILTS = frozenset({"electrical_tilt_deg", "mechanical_tilt_deg", "additional_tilt_deg"})
_FRAME = frozenset({"frame_pattern", "special_slot", "scs_khz", "sync_accuracy_us"})
_OFFSETS = frozenset({"dx_m", "dy_m"})
_SAME_QUANTITY = (_FREQUENCIES, _POWERS, _POSITIONS)
# With these words a column adds to the one that states the quantity, and does not repeat it.
_ADDING = {
    "gain_dbi": {"beamforming", "bf", "array", "additional", "amplifier", "booster", "diversity", "mimo"},
    "azimuth_deg": {"electrical", "offset", "additional"},
    **{name: {"offset", "additional", "digital", "uptilt"} for name in _TILTS},
}
_OF_AN_ANTENNA = _TILTS | {
    *("gain_dbi", "h_beamwidth_deg", "v_beamwidth_deg", "pattern", "polarisation", "aas", "antenna_model"),
    *("height_m", "effective_height_m", "azimuth_deg"),
}
_HIGHEST_INDEX = 100
_LOWEST_BARE_ERP_DBW = 30


def cell_headers(
    mapping: Mapping[str, str] | None = None,
    stated: Mapping[str, str] | None = None,
    extra: Sequence[Column] = (),
) -> Headers:
    return Headers((*_COLUMNS, *extra), mapping, stated, _RULES)


def meanings(extra: Sequence[Column] = ()) -> Choices:
    return choices((*_COLUMNS, *extra))


def _implied(present: Present) -> Present:
    ways = {
        "ref": "transmitter" in present,
        "frequency_mhz": present & _FREQUENCIES,
        "bandwidth_mhz": present >= _EDGES or "frequency_range_mhz" in present,
        "technology": present & _CHANNELS,
        "eirp_dbw": "tx_power_dbw" in present,
        "height_m": "mast_height_m" in present,
    }
    return present | {name for name, possible in ways.items() if possible}


def _needs_gain(present: Present) -> bool:
    return "tx_power_dbw" in present and not present & _RADIATED


def _needed(present: Present) -> dict[str, Statement]:
    if _needs_gain(present) and "gain_dbi" not in present:
        return {"gain_dbi": say("cell_power.gain_column_needed")}
    return {}


def _question(field: Field, present: Present, beside: Present) -> Statement:
    if not field.values:
        return NOTHING
    if field.match:
        return _question_about_whole(field, present, beside)
    if (
        field.doubt
        and not field.describes_another
        and any(_matters(column, field, present) for column in field.doubt.columns)
    ):
        return field.doubt.cause
    return NOTHING


def _question_about_whole(field: Field, present: Present, beside: Present) -> Statement:
    if field.is_mapped:
        return NOTHING
    bare_gain = field.name == "gain_dbi" and field.match and not field.match.symbols & {"dBi", "dBd"}
    if bare_gain and _needs_gain(present) and not all(text.endswith("dBi") for text in field.values):
        return say("cell_power.gain_unit_unknown")
    bare_erp = field.name == "erp_dbw" and field.match and not field.match.symbols
    if bare_erp and not all(
        text.endswith("dBW") or _is_over(text, _LOWEST_BARE_ERP_DBW) for text in field.values
    ):
        return say("cell_power.erp_unit_unknown")
    if field.name in _OFFSETS and beside & _POSITIONS and not _all_zero(field):
        return say("neighbour.offset_in_position")
    return field.grid_question(present)


def _matters(column: Column, field: Field, present: Present) -> bool:
    """Whether a verdict could be too kind if a doubtful column were ignored."""
    name = column.name
    adds = bool(field.doubt and field.doubt.words & _ADDING.get(name, set()))
    if (
        name in _TILTS | _OFFSETS | {"azimuth_deg", "gain_dbi"}
        and _all_zero(field)
        and (adds or name != "gain_dbi")
    ):
        return False
    if name == "gain_dbi":
        return _needs_gain(present) and (adds or name not in present)
    if name == "azimuth_deg":
        return adds and name in present
    if name in _TILTS:
        return bool(present & {"v_beamwidth_deg", "pattern"}) and (adds or name not in present)
    if name in _FRAME:
        return "synchronised" in present and name not in present
    if column.ignorable or not column.strict:
        return False
    same = next((names for names in _SAME_QUANTITY if name in names), {name})
    if same is _POSITIONS:
        return not any(_BY_NAME[each].group == column.group for each in present & _POSITIONS)
    in_full = _implied(present - {"mast_height_m"})
    return not in_full & same or (name in _EDGES and "bandwidth_mhz" not in in_full)


def _all_zero(field: Field) -> bool:
    with suppress(ValueError):
        return not any(map(number, field.values))
    return False


def _suits(field: Field) -> bool:
    """Planning tools have a carrier's or a channel's name or running number under these headers."""
    if english_words(field.title.text) not in ({"carrier"}, {"channel", "number"}):
        return True
    return any(_is_over(text.removesuffix("MHz").strip(), _HIGHEST_INDEX) for text in field.values[:500])


def _is_over(text: str, bound: float) -> bool:
    with suppress(ValueError):
        return number(text) > bound
    return False


_RULES = Rules(
    implied=_implied,
    needed=_needed,
    question=_question,
    beside=among_others,
    suits=_suits,
    harmless="transmitter radiated",
    keys=("ref", "transmitter", "antenna", "antenna_model", "site_id", "site"),
    distinctive=_POWERS | _FREQUENCIES | {"pci"},
    taken_by_key={"antenna": _OF_AN_ANTENNA, "antenna_model": _OF_AN_ANTENNA},
)
