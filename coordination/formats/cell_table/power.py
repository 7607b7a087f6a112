"""A row's e.i.r.p., from a radiated power in any unit, a density, or the transmitter's power and the gain."""

import math
from operator import itemgetter

from coordination.formats.cell_table.block import figure, resource_blocks
from coordination.formats.cell_table.cells import AGREE_DB, TO_EIRP_DBW
from coordination.formats.problems import cause_of
from coordination.formats.table import Given, Row
from coordination.words import Refusal, Statement, say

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
            row.refuse("eirp_dbw", cause_of(error), transmitter[0].text)
        return
    if not radiated:
        row.derive("eirp_dbw", dbw, how)
        return
    stated = [level + TO_EIRP_DBW[name] for name in TO_EIRP_DBW if (level := figure(row, name)) is not None]
    if stated and dbw > max(stated) + _UNSTATED_LOSS_DB:
        row.warn("eirp_dbw", say("cell_power.radiated_is_lower", how=how))


def _from_radiated(row: Row, radiated: list[Given]) -> None:
    if len(radiated) == 1 and not radiated[0].meaning.unit:
        row.values[radiated[0].meaning.column.name] = radiated[0].text
        return
    found = []
    for given in radiated:
        try:
            value, how = _whole_block(row, given)
        except ValueError as error:
            row.refuse("eirp_dbw", cause_of(error), given.text)
            return
        found.append((given, value + TO_EIRP_DBW[given.meaning.column.name], how))
    levels = [dbw for _, dbw, _ in found]
    if round(max(levels) - min(levels), 6) > AGREE_DB:
        each = [say("cell_power.column_gives", header=given.header, dbw=dbw) for given, dbw, _ in found]
        row.refuse("eirp_dbw", say("cell_power.differ", most=AGREE_DB, powers=each))
        return
    # One that needs no conversion is the most exact.
    given, dbw, how = max(found, key=lambda each: (not each[0].meaning.unit, each[1]))
    if given.meaning.unit:
        row.derive(
            "eirp_dbw", dbw, say("cell_power.converted", label=given.meaning.column.term, power=how, eirp=dbw)
        )
    else:
        row.values[given.meaning.column.name] = given.text


def _whole_block(row: Row, given: Given) -> tuple[float, Statement | str]:
    """In the column's own unit, and how that was reached."""
    value, unit = given.number(), given.meaning.unit
    if not (unit and unit.basis):
        return value, str(given)
    if unit.basis == "port":
        if (ports := figure(row, "tx_ports") or 0) < 1:
            raise Refusal(say("cell_power.ports_needed"))
        return value + 10 * math.log10(ports), say("cell_power.times_ports", power=given, ports=ports)
    if (width := figure(row, "bandwidth_mhz", "MHz") or 0) <= 0:
        raise Refusal(say("cell_power.width_needed"))
    if unit.per_mhz:
        return value + 10 * math.log10(width / unit.per_mhz), say(
            "cell_power.over_width", power=given, width=width
        )
    if (blocks := resource_blocks(row).get(width)) is None:
        raise Refusal(say("cell_power.subcarriers_unknown"))
    count = blocks * _SUBCARRIERS_IN_BLOCK
    return value + 10 * math.log10(count), say("cell_power.times_subcarriers", power=given, subcarriers=count)


def _from_transmitter(row: Row, transmitter: list[Given], losses: list[Given]) -> tuple[float, Statement]:
    found = [_whole_block(row, given) for given in transmitter]
    dbw, how = max(found, key=itemgetter(0))
    if round(dbw - min(level for level, _ in found), 6) > AGREE_DB:
        raise Refusal(say("cell_power.transmitters_differ", most=AGREE_DB))
    if (gain := figure(row, "gain_dbi", "dBi")) is None:
        raise Refusal(say("cell_power.gain_needed"))
    loss = _loss(row, losses)
    if gain == 0:
        row.warn("gain_dbi", say("cell_power.zero_gain"))
    if loss > _HIGH_LOSS_DB:
        row.warn("eirp_dbw", say("cell_power.high_loss", most=_HIGH_LOSS_DB))
    eirp = dbw + gain - loss
    facts = {"power": how, "gain": gain, "loss": loss, "eirp": eirp}
    return eirp, say("cell_power.with_gain_and_loss" if loss else "cell_power.with_gain", **facts)


def _loss(row: Row, parts: list[Given]) -> float:
    """A total that is stated holds the parts."""
    each = [figure(row, "loss_db", "dB")] if row.get("loss_db") else [given.number() for given in parts]
    losses = [loss for loss in each if loss is not None and loss >= 0]
    if len(losses) < len(each) or sum(losses) > _MOST_LOSS_DB:
        raise Refusal(say("cell_power.bad_losses", most=_MOST_LOSS_DB))
    return sum(losses)
