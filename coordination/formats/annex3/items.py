"""The items of the Annex 3 sheet, for the workbook and the PDF. A correction to the list belongs here."""

from coordination.arrangement.assessment import PciUse
from coordination.formats import carried
from coordination.formats.cell_table.columns import BY_NAME
from coordination.formats.exchange import Entry, Submission
from coordination.formats.table import Column
from coordination.formats.values import number_text

TITLE = "Coordination request according to Annex 3 of ECC/REC/(15)01"
REMARKS_PARTED_BY = " | "

_FIELD = "dBµV/m"
_OWN = {
    column.name: column
    for column in (
        Column("action", "Action"),
        Column("target_ref", "Acts on cell"),
        Column("pattern_id", "Pattern checksum"),
        Column("pattern_frequency_mhz", "Pattern measured at", "MHz"),
        Column("pattern_gain_dbi", "Pattern gain", "dBi"),
        Column("border_dbuv_m", "Field at the border", _FIELD),
        Column("border_limit", "Limit at the border", _FIELD),
        Column("border_margin", "Margin at the border", "dB"),
        Column("inner_dbuv_m", "Field at the inner line", _FIELD),
        Column("inner_limit", "Limit at the inner line", _FIELD),
        Column("inner_margin", "Margin at the inner line", "dB"),
        Column("verdict", "Coordination"),
        Column("pci_verdict", "Use of PCIs"),
        Column("arrangement", "Operators' arrangement"),
        Column("remarks", "Remarks"),
    )
}

_NAMES = {
    "Station": "ref action target_ref site operator country latitude longitude coverage_radius_km in_service",
    "Emission": "frequency_mhz bandwidth_mhz erp_dbw eirp_dbw technology pci synchronised frame_pattern"
    " special_slot scs_khz sync_accuracy_us gscn",
    "Antenna": "height_m effective_height_m aas polarisation gain_dbi azimuth_deg electrical_tilt_deg"
    " mechanical_tilt_deg h_beamwidth_deg v_beamwidth_deg pattern pattern_id pattern_frequency_mhz"
    " pattern_gain_dbi",
    "Predicted for the whole block": "border_dbuv_m border_limit border_margin inner_dbuv_m inner_limit"
    " inner_margin verdict pci_verdict arrangement remarks",
}
GROUPS = {title: [(BY_NAME | _OWN)[name] for name in names.split()] for title, names in _NAMES.items()}
ITEMS = [item for items in GROUPS.values() for item in items]

HEADING = {
    "reference": "Reference",
    "round": "Round",
    "sender": "From",
    "sent_on": "Date",
    "email": "E-mail",
    "itu_address_code": "ITU address code",
    "itu_operating_agency": "ITU operating agency",
}
"""The labels of a submission's own fields."""


def heading(submission: Submission) -> list[tuple[str, object]]:
    return [(label, value) for name, label in HEADING.items() if (value := getattr(submission, name))]


def item_values(entry: Entry) -> dict[str, str]:
    """The text of an entry's items, by name."""
    values = carried.entry_values(entry)
    values.update(
        action=entry.action.value,
        target_ref=carried.target_of(entry),
        remarks=REMARKS_PARTED_BY.join(entry.remarks),
    )
    if entry.cell:
        values["erp_dbw"] = _rounded(entry.cell.erp_dbw)
    if result := entry.assessment:
        values.update(verdict=str(result.coordination.sentence), pci_verdict=str(result.pci.sentence))
        if result.pci.outcome == PciUse.VIOLATION:
            values["pci_verdict"] = f"PCI violation: {result.pci.sentence}"
        for name, line in (("border", result.border), ("inner", result.inner)):
            values[f"{name}_limit"] = _rounded(line.limit_dbuv_m)
            values[f"{name}_margin"] = _rounded(line.margin_db)
    return values


def _rounded(value: float | None) -> str:
    return "" if value is None else number_text(round(float(value), 2))
