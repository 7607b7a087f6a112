"""The report of harmful interference in the form of Appendix 10 of the Radio Regulations (3.5)."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from coordination.arrangement.cell import Cell
from coordination.arrangement.measurement import Judgement, Reading, span_text
from coordination.arrangement.sources import Emission
from coordination.arrangement.treaty import Treaty
from coordination.formats.itu.keys import FIXED, bandwidth_code
from coordination.formats.pdf.document import shown
from coordination.words import in_english, mark

TITLE = "Report of harmful interference"
USUAL_ACTION = "Please identify the source, eliminate the interference, and tell us the measures taken."
MAX_ITEM_LENGTH = 4000
_POSITIONS_NAMED = 3
_POLARISATIONS = {"V": "Vertical", "H": "Horizontal", "M": "Mixed"}


@dataclass(frozen=True, kw_only=True)
class Report:
    """What is known about a complaint. An officer's own words for an item outrank the rest."""

    treaty: Treaty
    sender: str  # a Party's code
    judgement: Judgement
    emission: Emission
    stated: Mapping[str, str] = field(default_factory=dict)  # by the item's key
    source: Cell | None = None
    victim: Cell | None = None
    reference: str = ""
    day: date | None = None

    @property
    def recipient(self) -> str:
        return self.treaty.neighbour(self.sender)


@dataclass(frozen=True)
class ReportItem:
    letter: str
    key: str  # stored and exchanged, so that the lettering can be corrected
    label: str
    known: Callable[[Report], str] = lambda _report: ""

    @in_english()
    def text(self, report: Report) -> str:
        return report.stated.get(self.key) or self.known(report)


def _of_source(describe: Callable[[Cell], str]) -> Callable[[Report], str]:
    return lambda report: describe(report.source) if report.source else ""


def _of_victim(describe: Callable[[Cell], str]) -> Callable[[Report], str]:
    return lambda report: describe(report.victim) if report.victim else ""


def _joined(*parts: str, by: str = ", ") -> str:
    return by.join(filter(None, parts))


def _mhz(value: float | None) -> str:
    return f"{shown(value)} MHz" if value else ""


def _degrees(latitude: float, longitude: float) -> str:
    return f"{latitude:.5f}° N, {longitude:.5f}° E"


def _name(cell: Cell) -> str:
    return _joined(cell.ref, cell.site, cell.operator)


def _location(cell: Cell) -> str:
    return _joined(cell.site, _degrees(cell.latitude, cell.longitude))


def _emission_class(cell: Cell) -> str:
    return f"{bandwidth_code(cell.bandwidth_mhz)}{FIXED['t_emi_cls']} ({cell.technology})"


def _station_class(_cell: Cell) -> str:
    return f"Base station ({FIXED['t_stn_cls']}), public correspondence ({FIXED['t_nat_srv']})"


def _polarisation(cell: Cell) -> str:
    return _POLARISATIONS.get(cell.polarisation, "")


def _identification(report: Report) -> str:
    decoded = f"PCI decoded: {', '.join(map(str, report.emission.pci))}" if report.emission.pci else ""
    return _joined(
        f"Probably {_name(report.source)}" if report.source else "Not identified", decoded, by=". "
    )


def _bandwidth(report: Report) -> str:
    if report.source and not report.emission.bandwidth_mhz:
        return f"{_mhz(report.source.bandwidth_mhz)}, as notified"
    return _mhz(report.emission.bandwidth_mhz)


def in_utc(when: datetime | date | None) -> str:
    return shown(when.astimezone(UTC) if isinstance(when, datetime) else when)


def _readings(report: Report) -> list[Reading]:
    return [point.reading for point in report.judgement.counted]


def _times(report: Report) -> str:
    moments = [reading.measured_at for reading in _readings(report) if reading.measured_at]
    ordered = sorted(moments, key=lambda when: when.isoformat())  # a date and a time do not compare
    return " to ".join(dict.fromkeys(map(in_utc, ordered[:1] + ordered[-1:])))


def _frequency(report: Report) -> str:
    mhz = _mhz(report.emission.frequency_mhz)
    return mhz and _joined(mhz, _times(report))


def _field(report: Report) -> str:
    judgement = report.judgement
    if judgement.median_dbuv_m is None:
        return ""
    within = " and ".join(map(_mhz, judgement.bandwidths_mhz))
    value = _joined(f"{judgement.median_dbuv_m:.1f} dB(µV/m)", within, by=" in ")
    if len(judgement.counted) == 1:
        return f"{value}, a single reading"
    return (
        f"{value}, the median of {len(judgement.counted)} readings at"
        f" {report.treaty.measurement.height_m:g} m over {span_text(judgement.span_m)} of the border"
    )


def _positions(report: Report) -> str:
    places = list(dict.fromkeys(_degrees(*reading.position) for reading in _readings(report)))
    more = f" and {len(places) - _POSITIONS_NAMED} more" if len(places) > _POSITIONS_NAMED else ""
    return "; ".join(places[:_POSITIONS_NAMED]) + more


GROUPS: dict[str, tuple[ReportItem, ...]] = {
    mark("The station causing the interference"): (
        ReportItem("a", "source_name", mark("Name or other identification"), _identification),
        ReportItem("b", "source_frequency", mark("Frequency measured, with date and time"), _frequency),
        ReportItem("c", "source_emission", mark("Class of emission"), _of_source(_emission_class)),
        ReportItem("d", "source_bandwidth", mark("Bandwidth"), _bandwidth),
        ReportItem("e", "source_field", mark("Field strength measured"), _field),
        ReportItem("f", "source_polarisation", mark("Polarisation observed")),
        ReportItem(
            "g", "source_class", mark("Class of station and nature of service"), _of_source(_station_class)
        ),
        ReportItem("h", "source_location", mark("Location or bearing"), _of_source(_location)),
        ReportItem("i", "source_measured_from", mark("Where this was measured"), _positions),
    ),
    mark("The transmitting station interfered with"): (
        ReportItem("j", "wanted_name", mark("Name or other identification"), _of_victim(_name)),
        ReportItem(
            "k", "wanted_assigned", mark("Frequency assigned"), _of_victim(lambda c: _mhz(c.frequency_mhz))
        ),
        ReportItem("l", "wanted_frequency", mark("Frequency measured")),
        ReportItem("m", "wanted_emission", mark("Class of emission"), _of_victim(_emission_class)),
        ReportItem("n", "wanted_bandwidth", mark("Bandwidth"), _of_victim(lambda c: _mhz(c.bandwidth_mhz))),
        ReportItem("o", "wanted_location", mark("Location"), _of_victim(_location)),
        ReportItem("p", "wanted_measured_from", mark("Where this was measured")),
    ),
    # With TDD a cell receives where and as it transmits.
    mark("The receiving station that suffers"): (
        ReportItem("q", "receiver_name", mark("Name"), _of_victim(_name)),
        ReportItem("r", "receiver_location", mark("Location"), _of_victim(_location)),
        ReportItem("s", "times", mark("Dates and times of the interference"), _times),
        ReportItem("t", "bearings", mark("Bearings or other particulars")),
        ReportItem("u", "nature", mark("Nature of the interference")),
        ReportItem("v", "wanted_field", mark("Field strength of the wanted emission")),
        ReportItem(
            "w",
            "receiver_polarisation",
            mark("Polarisation of the receiving antenna"),
            _of_victim(_polarisation),
        ),
        ReportItem("x", "action", mark("Action requested")),
    ),
}
ITEMS = {item.key: item for items in GROUPS.values() for item in items}


def filled(report: Report) -> dict[str, str]:
    """Every item that has a text, by its key."""
    return {key: text for key, item in ITEMS.items() if (text := item.text(report))}


def sections(report: Report) -> Iterable[tuple[str, list[tuple[ReportItem, str]]]]:
    return [(title, [(item, item.text(report)) for item in items]) for title, items in GROUPS.items()]
