"""The columns from which a cell's own are worked out, and the keys of planning tools' sheets."""

from typing import Any

from coordination.formats.cell_table.columns import FREQUENCY_WORDS, PARTS_OF_POWER
from coordination.formats.table import Column, between
from coordination.words import mark


def _source(name: str, label: str, unit: str, aliases: str, **more: Any) -> Column:
    return Column(name, label, unit, aliases=tuple(filter(None, aliases.split(", "))), auxiliary=True, **more)


def _frequency(name: str, label: str, unit: str, aliases: str) -> Column:
    return _source(
        name, label, unit, aliases, section=mark("Frequency and power"), strict=True, harmless=_OF_A_BLOCK
    )


def _antenna(name: str, label: str, unit: str, aliases: str, **more: Any) -> Column:
    return _source(name, label, unit, aliases, section=mark("Antenna"), strict=True, **more)


def _power(name: str, label: str, unit: str, aliases: str, **more: Any) -> Column:
    return _source(name, label, unit, aliases, section=mark("Frequency and power"), strict=True, **more)


def _key(name: str, label: str, aliases: str) -> Column:
    return _source(name, label, "", aliases, section=mark("Keys that join sheets"))


_OF_A_BLOCK = f"{FREQUENCY_WORDS} frequency edge limit band number"
_ON_THE_WAY_OUT = "transmitter downlink"

# fmt: off
SOURCES = (
    _frequency("frequency_low_mhz", mark("Lower edge of the block"), "MHz",
               "start frequency, frequency no, min frequency, lower edge, block start, band start, "
               "f min, f low, f start"),
    _frequency("frequency_high_mhz", mark("Upper edge of the block"), "MHz",
               "end frequency, max frequency, upper edge, block end, band end, f max, f high, f stop"),
    _frequency("frequency_range_mhz", mark("Both edges of the block"), "MHz",
               "frequency range, frequency block, frequency from to, sagedusvahemik, frekvenču diapazons"),
    _frequency("nr_arfcn", mark("NR-ARFCN"), "", "nrarfcn, narfcn, nr arfcn dl"),
    _frequency("earfcn", mark("EARFCN"), "", "earfcn dl, dl earfcn"),
    _frequency("arfcn", mark("NR-ARFCN or EARFCN"), "",
               "arfcn dl, channel number, earfcn nr arfcn, earfcn arfcn"),
    _power("tx_power_dbw", mark("Transmitter power"), "dBW",
           "max power, pa power, output power, conducted power, tx pwr",
           harmless="max cell carrier channel block downlink transmitter output conducted rated rf pa",
           topics=("power", "epre"), needs_unit=True, several=True, units_by_hand=PARTS_OF_POWER),
    _power("loss_db", mark("Total loss"), "dB",
           "system loss, tx loss",
           harmless=f"{_ON_THE_WAY_OUT} total", ignorable=True, parse=between(0, 30, "dB"),
           help=mark("Between the transmitter and the antenna. It is taken off a transmitter power only.")),
    _power("part_loss_db", mark("One of several losses"), "dB",
           "feeder loss, cable loss, jumper loss, connector loss, combiner loss, filter loss, duplexer loss, "
           "miscellaneous loss, other loss, additional loss",
           harmless=f"{_ON_THE_WAY_OUT} feeder cable", ignorable=True, several=True,
           parse=between(0, 30, "dB")),
    _power("tx_ports", mark("Number of transmit ports"), "",
           "number of transmission antenna ports",
           ignorable=True, parse=between(1, 1024), help=mark("For a power that is given per port.")),
    _antenna("mast_height_m", mark("Height of the mast"), "m",
             "support height",
             harmless="above ground level", ignorable=True, parse=between(0.1, 1000, "m")),
    _antenna("ground_altitude_m", mark("Ground above sea level"), "m",
             "altitude, ground height, ground elevation, site elevation, ground level, terrain height",
             harmless="site ground above mean sea level asl amsl msl vjl", ignorable=True,
             parse=between(-100, 1000, "m"),
           help=mark("For an antenna height that is given above sea level.")),
    _antenna("additional_tilt_deg", mark("Additional electrical tilt"), "°",
             "additional electrical down tilt",
             parse=between(-90, 90, "°")),
    _key("transmitter", mark("Transmitter"), "transmitter name, transmitter id, transmitter code"),
    _key("antenna", mark("Antenna's name"), "antenna name, antenna id"),
    _key("antenna_model", mark("Antenna model"), "antenna type, antenna file"),
    _key("site_id", mark("Site ID"), "site code, site number"),
)
# fmt: on
