"""A row's e.i.r.p., from a radiated power in any unit, a density, or the transmitter's power and the gain."""

import math

from coordination.formats.cell_table.block import figure, resource_blocks
from coordination.formats.cell_table.cells import AGREE_DB, TO_EIRP_DBW
from coordination.formats.table import Given, Row
from coordination.formats.table.rows import with_unit

_SUBCARRIERS_IN_BLOCK = 12
_MOST_LOSS_DB, _HIGH_LOSS_DB = 30, 10
_UNSTATED_LOSS_DB = 3  # by which a transmitter's power and gain may exceed the stated e.i.r.p. unremarked


def work_out_power(row: Row) -> None:
    """A radiated power that the row states stands, and several must agree."""
    radiated, losses = row.take(*TO_EIRP_DBW), row.take("part_loss_db")
    transmitter = row.take("tx_power_dbw")
    if radiated:
        _from_radiated(row, radiated)
    if not transmitter:
        return
    try:
        dbw, how = _from_transmitter(row, transmitter, losses)
    except ValueError as error:
        if not radiated:
            row.refuse("eirp_dbw", str(error), transmitter[0].text)
        return
    if not radiated:
        row.derive("eirp_dbw", dbw, how)
        return
    stated = [level + TO_EIRP_DBW[name] for name in TO_EIRP_DBW if (level := figure(row, name)) is not None]
    if stated and dbw > max(stated) + _UNSTATED_LOSS_DB:
        row.warn("eirp_dbw", f"The radiated power was used, although it is lower than this: {how}.")


def _from_radiated(row: Row, radiated: list[Given]) -> None:
    if len(radiated) == 1 and not radiated[0].meaning.unit:
        row.values[radiated[0].meaning.column.name] = radiated[0].text
        return
    found = []
    for given in radiated:
        try:
            value, how = _whole_block(row, given)
        except ValueError as error:
            row.refuse("eirp_dbw", str(error), given.text)
            return
        found.append((given, value + TO_EIRP_DBW[given.meaning.column.name], how))
    levels = [dbw for _, dbw, _ in found]
    if round(max(levels) - min(levels), 6) > AGREE_DB:
        each = "; ".join(f"“{given.header}” gives {dbw:.2f} dBW" for given, dbw, _ in found)
        row.refuse(
            "eirp_dbw", f"The powers differ by more than {AGREE_DB} dB: {each}. Correct or remove one."
        )
        return
    # One that needs no conversion is the most exact.
    given, dbw, how = max(found, key=lambda each: (not each[0].meaning.unit, each[1]))
    if given.meaning.unit:
        row.derive("eirp_dbw", dbw, f"{given.meaning.column.label} {how} = {dbw:.1f} dBW e.i.r.p.")
    else:
        row.values[given.meaning.column.name] = given.text


def _whole_block(row: Row, given: Given) -> tuple[float, str]:
    """In the column's own unit, and how that was reached."""
    value, unit = given.number(), given.meaning.unit
    if not (unit and unit.basis):
        return value, str(given)
    if unit.basis == "port":
        if (ports := figure(row, "tx_ports") or 0) < 1:
            raise ValueError("A power per port needs the number of ports. State tx_ports.")
        return value + 10 * math.log10(ports), f"{given} × {ports:g} ports"
    if (width := figure(row, "bandwidth_mhz", "MHz") or 0) <= 0:
        raise ValueError("A power per part of the block needs the block's width. Give it.")
    if unit.per_mhz:
        return value + 10 * math.log10(width / unit.per_mhz), f"{given} over {width:g} MHz"
    if (blocks := resource_blocks(row).get(width)) is None:
        raise ValueError(
            "No channel of this technology has this width, so its subcarriers cannot be counted."
        )
    count = blocks * _SUBCARRIERS_IN_BLOCK
    return value + 10 * math.log10(count), f"{given} × {count} subcarriers"


def _from_transmitter(row: Row, transmitter: list[Given], losses: list[Given]) -> tuple[float, str]:
    found = [_whole_block(row, given) for given in transmitter]
    dbw, how = max(found)
    if round(dbw - min(found)[0], 6) > AGREE_DB:
        raise ValueError(
            f"The transmitter's powers differ by more than {AGREE_DB} dB. Correct or remove one."
        )
    if (gain := figure(row, "gain_dbi", "dBi")) is None:
        raise ValueError("A transmitter's power needs the antenna's gain. Give it, or the e.i.r.p.")
    loss = _loss(row, losses)
    if gain == 0:
        row.warn("gain_dbi", "A gain of exactly 0 dBi looks like a value that is missing. Check it.")
    if loss > _HIGH_LOSS_DB:
        row.warn("eirp_dbw", f"A loss of over {_HIGH_LOSS_DB} dB before the antenna is unusual. Check it.")
    less = f" − loss {with_unit(f'{loss:g}', 'dB')}" if loss else ""
    return dbw + gain - loss, f"Tx power {how} + gain {gain:g} dBi{less} = {dbw + gain - loss:.1f} dBW"


def _loss(row: Row, parts: list[Given]) -> float:
    """A total that is stated holds the parts."""
    each = [figure(row, "loss_db", "dB")] if row.get("loss_db") else [given.number() for given in parts]
    losses = [loss for loss in each if loss is not None and loss >= 0]
    if len(losses) < len(each) or sum(losses) > _MOST_LOSS_DB:
        raise ValueError(f"Give the losses as numbers from 0 to {_MOST_LOSS_DB} dB, without a minus sign.")
    return sum(losses)
