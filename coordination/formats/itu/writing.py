"""A submission as T12 notices."""

from collections.abc import Callable
from urllib.parse import quote

from coordination.formats import carried
from coordination.formats.antennas.cuts import CUTS
from coordination.formats.exchange import Entry, Submission
from coordination.formats.itu import keys, syntax
from coordination.formats.itu.syntax import Section
from coordination.formats.text import one_line

Pairs = list[tuple[str, str]]


def write_text(submission: Submission) -> bytes:
    root = _tree(submission, syntax.latin)
    root.sections[0].pairs.insert(0, ("t_char_set", syntax.CHARSET))
    return syntax.to_text(root)


def write_xml(submission: Submission) -> bytes:
    return syntax.to_xml(_tree(submission, str))


def _tree(submission: Submission, spell: Callable[[str], str]) -> Section:
    """`spell` gives a text as the form can hold it."""
    sent_on = submission.sent_on.isoformat() if submission.sent_on else ""
    head = _section(
        "HEAD", [("t_adm", submission.sender), ("t_d_sent", sent_on), ("t_email_addr", submission.email)]
    )
    unsent = carried.patterns_in(submission)
    notices = []
    for entry in submission.entries:
        values = carried.entry_values(entry)
        notice = _notice(submission, entry, values, spell)
        if pattern := unsent.pop(values.get("pattern_id", ""), None):
            for which in CUTS:
                lines = carried.cut_lines(getattr(pattern, which))
                notice.pairs += [("t_remarks", f"pattern_{which}={line}") for line in lines]
        notices.append(notice)
    return Section(
        syntax.ROOT, sections=[head, *notices, _section("TAIL", [("t_num_notices", str(len(notices)))])]
    )


def _notice(
    submission: Submission, entry: Entry, values: dict[str, str], spell: Callable[[str], str]
) -> Section:
    values = {
        "reference": one_line(submission.reference),
        "round": str(submission.round or ""),
        "target_ref": carried.target_of(entry),
        **values,
    }
    spelled = {name: spell(text) for name, text in values.items() if text}
    omnidirectional = "azimuth_deg" not in values
    keyed = {
        key.column: key.write(spelled[key.column])
        for key in keys.KEYS
        if key.column in spelled and not (omnidirectional and key.column in keys.DIRECTIONAL)
    }
    target = keys.BY_COLUMN["ref"].write(spelled.get("target_ref", ""))
    held = {column: keys.BY_COLUMN[column].read(text) for column, text in keyed.items()} | {
        "target_ref": target
    }
    remarks = [f"{name}={text}" for name, text in spelled.items() if held.get(name) != text]
    remarks += [
        f"{name}{keys.EXACT}={quote(values[name])}" for name in spelled if spelled[name] != values[name]
    ]
    remarks += [f"note={text}" if "=" in spell(text) else text for text in entry.remarks]
    pairs = [
        *keys.FIXED.items(),
        ("t_action", entry.action.value),
        ("t_trg_adm_ref_id", target),
        *_pairs("NOTICE", keyed),
        ("t_addr_code", submission.itu_address_code),
        ("t_op_agcy", submission.itu_operating_agency),
        *(("t_remarks", remark) for remark in remarks),
    ]
    return _section("NOTICE", pairs, [_antenna(entry, values, keyed)] if entry.cell else [])


def _antenna(entry: Entry, values: dict[str, str], keyed: dict[str, str]) -> Section:
    pairs = [
        ("t_pwr_xyz", "Y"),
        ("t_pwr_eiv", "I"),
        ("t_ant_dir", "D" if "azimuth_deg" in keyed else "ND"),
        *_pairs("ANTENNA", keyed),
        ("t_elev", keys.elevation(values)),
    ]
    if entry.cell and entry.cell.gain_dbi is not None:
        pairs += [
            ("t_gain_type", "I"),
            ("t_pwr_ant", keys.decimal(entry.cell.eirp_dbw - entry.cell.gain_dbi, 2)),
        ]
    circle = [("t_geo_type", "CIRCLE"), ("t_long", keyed["longitude"]), ("t_lat", keyed["latitude"])]
    radius = _pairs("RX_STATION", keyed)
    return _section("ANTENNA", pairs, [_section("RX_STATION", circle + radius)] if radius else [])


def _pairs(section: str, keyed: dict[str, str]) -> Pairs:
    return [
        (key.name, keyed[key.column]) for key in keys.KEYS if key.section == section and key.column in keyed
    ]


def _section(name: str, pairs: Pairs, sections: list[Section] | None = None) -> Section:
    return Section(name, [(key, value) for key, value in pairs if value], sections or [])
