"""A row's block, from its edges or its channel number, and whether it is in another band."""

import re
from contextlib import suppress

from coordination.arrangement.cell import Technology
from coordination.formats.cell_table import cell_fields
from coordination.formats.problems import cause_of
from coordination.formats.table import Row
from coordination.formats.table.units import CONVERSIONS, Convert
from coordination.formats.values import integer, number
from coordination.words import Refusal, Statement, say

OTHER_BANDS_MHZ = (
    *((410, 430), (450, 470), (694, 862), (873, 960), (1427, 1518), (1710, 1880), (1900, 2025)),
    *((2110, 2200), (2300, 2400), (2496, 2690), (24_250, 29_500)),
)
"""Europe's other mobile bands. 3800-4200 MHz is not among them: a slip of one digit would lose a cell."""

# From 3GPP TS 36.101: a band's first and last downlink EARFCN, and the first one's frequency.
_EARFCNS = (
    *((0, 599, 2110), (1200, 1949, 1805), (2750, 3449, 2620), (3450, 3799, 925), (6150, 6449, 791)),
    *((9210, 9659, 758), (9870, 9919, 462.5), (9920, 10_359, 1452), (37_750, 38_249, 2570)),
    *((38_650, 39_649, 2300), (39_650, 41_589, 2496), (41_590, 45_589, 3400)),
)
# From TS 38.104: the first and last NR-ARFCN of a raster, the first one's frequency, and the step.
_NR_ARFCNS = (
    (80_000, 599_999, 400, 0.005),
    (600_000, 2_016_666, 3000, 0.015),
    (2_016_667, 3_279_165, 24_250.08, 0.06),
)
# A channel's width in MHz to its resource blocks: for LTE, and for NR by the sub-carrier spacing in kHz.
_LTE_BLOCKS = {1.4: 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100}
_NR_WIDTHS = (5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100)
_NR_BLOCKS = {
    15: (25, 52, 79, 106, 133, 160, 188, 216, 242, 270),
    30: (11, 24, 38, 51, 65, 78, 92, 106, 119, 133, 162, 189, 217, 245, 273),
    60: (0, 11, 18, 24, 31, 38, 44, 51, 58, 65, 79, 93, 107, 121, 135),
}
_AGREE_MHZ = 0.05
_RANGE = re.compile(r"([\d., ]+?) ?(?:-|–|—|\.{2,3}|…) ?([\d., ]+?) ?([kMG]Hz)?")
_GROUPED = re.compile(r"\d{1,3}([,.]\d{3})+")


def figure(row: Row, name: str, unit: str = "") -> float | None:
    """None if it is absent or no number. Whoever reads the column itself reports the latter."""
    with suppress(ValueError):
        return number(row.get(name), unit)
    return None


def work_out_block(row: Row) -> None:
    """A centre or a width that the row states stands. The other columns fill in for them, or must agree."""
    if _RANGE.fullmatch(row.get("frequency_mhz")) and not row.get("frequency_range_mhz"):
        row.values["frequency_range_mhz"] = row.values.pop("frequency_mhz")
    is_stated = bool(row.get("frequency_mhz"))
    for step in (_from_channel, _from_resource_blocks, _from_edges):
        try:
            step(row)
        except _Unusable as error:
            column, message, text = error.args
            (row.warn if is_stated and column == "frequency_mhz" else row.refuse)(column, message, text)


def in_other_band(row: Row) -> str:
    """The band in which the whole block lies, as "694-862 MHz", or else empty."""
    centre, half = figure(row, "frequency_mhz", "MHz"), abs(figure(row, "bandwidth_mhz", "MHz") or 0) / 2
    if (
        centre is None
        or row.is_shifted
        or any(p.column == "frequency_mhz" for p in (*row.errors, *row.warnings))
    ):
        return ""
    return next(
        (f"{low}-{high} MHz" for low, high in OTHER_BANDS_MHZ if low <= centre - half <= high - 2 * half), ""
    )


def resource_blocks(row: Row) -> dict[float, int]:
    """By the channel's width, for the row's technology. Raises Refusal where that is not known."""
    if _technology(row) == Technology.LTE:
        return _LTE_BLOCKS
    if _technology(row) == Technology.NR and (spacing := figure(row, "scs_khz", "kHz")) in _NR_BLOCKS:
        return {
            width: count for width, count in zip(_NR_WIDTHS, _NR_BLOCKS[int(spacing)], strict=False) if count
        }
    raise Refusal(say("block.resource_blocks_unknown"))


class _Unusable(Exception):
    """With the column, the message and the value."""


def _technology(row: Row) -> Technology | None:
    with suppress(ValueError):
        return cell_fields.technology(row.get("technology"))
    return None


def _set(row: Row, name: str, mhz: float, how: Statement, text: str) -> None:
    if not row.get(name):
        row.derive(name, mhz, say("block.worked_out", how=how, mhz=mhz))
    elif (stated := figure(row, name, "MHz")) is not None and abs(stated - mhz) > _AGREE_MHZ:
        raise _Unusable(name, say("block.disagrees", how=how, mhz=mhz, stated=stated), text)


def _from_channel(row: Row) -> None:
    for name in ("nr_arfcn", "earfcn", "arfcn"):
        if not (text := row.get(name)):
            continue
        try:
            channel = integer(re.sub("[,.]", "", text) if _GROUPED.fullmatch(text) else text)
            technology, mhz = _channel(channel, may_be_lte=name != "nr_arfcn")
        except ValueError as error:
            raise _Unusable("frequency_mhz", cause_of(error), text) from None
        kind = say("block.nr_arfcn" if technology == Technology.NR else "block.earfcn", channel=channel)
        if technology == Technology.LTE and _technology(row) == Technology.NR:
            raise _Unusable("frequency_mhz", say("block.earfcn_for_nr"), text)
        _set(row, "frequency_mhz", mhz, kind, text)
        if not row.get("technology"):
            row.derive(
                "technology",
                technology.value,
                say("block.technology_from_channel", channel=kind, technology=technology.value),
            )


def _channel(channel: int, *, may_be_lte: bool) -> tuple[Technology, float]:
    for first, last, mhz, step in _NR_ARFCNS:
        if first <= channel <= last:
            return Technology.NR, mhz + step * (channel - first)
    for first, last, mhz in _EARFCNS if may_be_lte else ():
        if first <= channel <= last:
            return Technology.LTE, mhz + 0.1 * (channel - first)
    raise Refusal(say("block.unknown_channel"))


def _from_resource_blocks(row: Row) -> None:
    for given in row.take("bandwidth_mhz"):
        try:
            widths = {count: width for width, count in resource_blocks(row).items()}
            if (count := integer(given.text)) not in widths:
                raise Refusal(say("block.no_such_width"))
        except ValueError as error:
            raise _Unusable("bandwidth_mhz", cause_of(error), given.text) from None
        _set(row, "bandwidth_mhz", widths[count], say("block.from_resource_blocks", blocks=count), given.text)


def _edges(row: Row) -> tuple[float | None, float | None]:
    texts = [row.get("frequency_low_mhz"), row.get("frequency_high_mhz")]
    in_mhz: Convert = float
    if both := row.get("frequency_range_mhz"):
        if not (match := _RANGE.fullmatch(both)):
            raise _Unusable("frequency_mhz", say("block.not_edges"), both)
        texts, in_mhz = [match[1], match[2]], CONVERSIONS["MHz"].get(match[3], float)
    try:
        low, high = (in_mhz(number(text, "MHz")) if text else None for text in texts)
    except ValueError as error:
        raise _Unusable("frequency_mhz", cause_of(error), " ".join(texts).strip()) from None
    return low, high


def _from_edges(row: Row) -> None:
    low, high = _edges(row)
    if low is not None and high is not None:
        edges, is_stated = f"{low:.10g}-{high:.10g} MHz", bool(row.get("frequency_mhz"))
        if high <= low:
            raise _Unusable("frequency_mhz", say("block.edges_reversed"), edges)
        _set(row, "frequency_mhz", (low + high) / 2, say("block.centre_of", edges=edges), edges)
        if not (is_stated and row.get("bandwidth_mhz")):
            _set(row, "bandwidth_mhz", high - low, say("block.width_of", edges=edges), edges)
    elif (edge := high if low is None else low) is not None:
        if (width := figure(row, "bandwidth_mhz", "MHz")) is None:
            raise _Unusable("frequency_mhz", say("block.one_edge"), f"{edge:.10g}")
        half = -width / 2 if low is None else width / 2
        how = say("block.from_upper_edge" if low is None else "block.from_lower_edge", edge=edge, width=width)
        _set(row, "frequency_mhz", edge + half, how, f"{edge:.10g}")
