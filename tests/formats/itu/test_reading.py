import re
from dataclasses import replace
from datetime import date

import pytest

from coordination.formats import itu
from coordination.formats.exchange import Action
from tests.formats.files import FOREIGN, PATTERN, VALKA_CELL, cells, problems, read, request

TEXT = FOREIGN.decode("iso-8859-1").replace("\r\n", "\n")
OURS = itu.write_text(request(VALKA_CELL))
XML = itu.write_xml(request(VALKA_CELL))


def changed(old, new):
    assert old in TEXT
    return TEXT.replace(old, new, 1).encode("iso-8859-1")


def short_notice(*keys):
    return "\n".join(["<NOTICE>", *keys, "</NOTICE>", "<TAIL>", "t_num_notices=1", "</TAIL>"]).encode()


def test_foreign_notice_opens_as_three_cells():
    submission = read(FOREIGN)
    assert (submission.form, submission.sender, submission.sent_on) == ("itu", "EST", date(2027, 1, 8))
    first, second, third = (entry.cell for entry in submission.entries)
    assert (first.ref, second.ref, third.ref) == ("EE-0412/1", "EE-0412/2", "EE-0413")
    assert (first.site, first.frequency_mhz, first.bandwidth_mhz) == ("MÕISAKÜLA", 3605, 100)
    assert (first.latitude, first.longitude) == pytest.approx((58.092222, 25.186389), abs=1e-6)
    assert (first.eirp_dbw, first.gain_dbi, first.azimuth_deg, first.electrical_tilt_deg) == (46, 24, 180, 4)
    assert (second.eirp_dbw, second.azimuth_deg, second.electrical_tilt_deg) == (46, 300, None)
    assert (third.eirp_dbw, third.azimuth_deg, third.height_m, third.bandwidth_mhz) == (30, None, 60, 20)


@pytest.mark.parametrize("remark", ["PCI 170, 171", "PCI=170,171"])
def test_free_remarks_are_shown_and_not_guessed_at(remark):
    entry = read(changed("PCI 170, 171", remark)).entries[0]
    assert entry.remarks == ("NR TDD, frame A", remark)
    assert (entry.cell.technology, entry.cell.synchronised, entry.cell.pci) == ("other", False, ())
    assert "taken as “other”" in str(entry.warnings[0].message)


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8"),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r").encode(),
        re.sub(r"(?m)^t_\w+", lambda key: f"  {key[0].upper()}", TEXT).encode(),
        re.sub(r"<.*>", lambda tag: tag[0].lower(), TEXT).encode(),
        changed("<HEAD>", "Please find our notices below.\n<HEAD>"),
        changed("<ANTENNA>", "<COORD>\nt_adm = FIN\n</COORD>\n<ANTENNA>"),
    ],
)
def test_notice_is_read_with_other_writers_habits(data):
    assert cells(data) == cells(FOREIGN)


def test_missing_key_that_the_check_does_not_need_earns_a_warning():
    entry = read(changed("t_adm_ref_id=EE-0413", "")).entries[2]
    assert entry.ref == "NOTICE-2"
    assert any("t_adm_ref_id" in str(warning.message) for warning in entry.warnings)


def test_unreadable_key_that_the_check_does_not_need_earns_a_warning():
    entry = read(changed("2027-06-01", "soon")).entries[0]
    assert (entry.cell.in_service, entry.warnings[0].column) == (None, "t_d_inuse")


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("t_hgt_agl=60", "", "t_hgt_agl"),
        ("t_hgt_agl=60", "t_hgt_agl=60\nt_hgt_agl=6", "t_hgt_agl"),
        ("t_pwr_eiv=I", "", "t_pwr_eiv"),
        ("+30.0", "80", "t_pwr_dbw"),
        ("+580444", "+580464", "t_lat"),
        ("20M0", "20", "t_bdwdth_cde"),
        ("=3735", "=3795", "t_freq_assgn"),
        ("=3735", "=3.735", "t_freq_assgn"),
        ("t_action=ADD", "t_action=KEEP", "t_action"),
        ("t_notice_type=T12", "t_notice_type=T15", "t_notice_type"),
    ],
)
def test_error_names_its_notice_and_key(old, new, key):
    (problem,) = problems(changed(old, new))
    assert (str(problem.place), problem.column) == ("notice 2 at line 58", key)


@pytest.mark.parametrize(
    "data",
    [
        changed("t_num_notices = 2", "t_num_notices = 3"),
        changed("</NOTICE>", ""),
        FOREIGN[: FOREIGN.index(b"<TAIL>")],
        FOREIGN[:700],
        XML[:900],
    ],
)
def test_cut_file_is_refused(data):
    assert "cut short" in str(problems(data)[0].message)


@pytest.mark.parametrize("action", [Action.SUPPRESS, Action.WITHDRAW])
def test_notice_that_ends_a_cell_needs_only_its_target(action):
    (entry,) = read(short_notice(f"t_action={action.lower()}", "t_trg_adm_ref_id=EE-0413")).entries
    assert (entry.action, entry.target_ref, entry.ref, entry.cell) == (action, "EE-0413", "EE-0413", None)


def test_notice_that_acts_on_no_cell_is_refused():
    assert problems(short_notice("t_action=SUPPRESS"))[0].column == "t_trg_adm_ref_id"


def test_each_antenna_of_a_modification_acts_on_its_own_cell():
    entries = read(changed("t_action = ADD", "t_action = MODIFY\nt_trg_adm_ref_id = EE-0001")).entries
    assert [entry.target_ref for entry in entries] == ["EE-0001/1", "EE-0001/2", ""]


@pytest.mark.parametrize(
    ("old", "new", "column", "value"),
    [
        (b"t_lat=+574631", b"t_lat=+574500", "latitude", 57.75),
        (b"t_elev=-3", b"t_elev=-8", "electrical_tilt_deg", 8),
    ],
)
def test_key_that_was_edited_outranks_its_stale_remark(old, new, column, value):
    (entry,) = read(OURS.replace(old, new)).entries
    assert getattr(entry.cell, column) == value
    assert "remark" in str(entry.warnings[0].message)


def test_path_in_a_received_file_is_never_opened():
    asked = []
    data = OURS.replace(b"<ANTENNA>", b"t_remarks=pattern=../sector.msi\r\n<ANTENNA>")
    assert (problems(data, patterns=asked.append)[0].column, asked) == ("pattern", [])


def test_damaged_pattern_is_refused():
    data = itu.write_text(request(replace(VALKA_CELL, pattern=PATTERN)))
    assert "damaged" in str(problems(data.replace(b"90:30", b"90:3"))[0].message)


def test_xml_may_have_a_namespace_and_another_encoding():
    text = itu.write_xml(request(replace(VALKA_CELL, site="Rūjiena"))).decode()
    text = text.replace("<ENOTICE>", '<ENOTICE xmlns="urn:example">')
    for encoding in ("utf-16", "windows-1257"):
        assert cells(text.replace("UTF-8", encoding).encode(encoding))[0].site == "Rūjiena"


def test_xml_with_a_dtd_is_refused(tmp_path):
    (tmp_path / "private").write_text("private")
    doctype = f'<!DOCTYPE ENOTICE [<!ENTITY e SYSTEM "{(tmp_path / "private").as_uri()}">]><ENOTICE>'
    data = XML.replace(b"<ENOTICE>", doctype.encode()).replace(b">Valka<", b">&e;<")
    assert "DOCTYPE" in str(problems(data)[0].message)


def test_a_remark_may_give_the_power_in_another_unit_and_with_more_decimals():
    data = OURS.replace(b"t_remarks=technology", b"t_remarks=eirp_dbm=75.04\r\nt_remarks=technology")
    (entry,) = read(re.sub(rb"t_pwr_dbw=\S+", b"t_pwr_dbw=45.0", data)).entries
    assert (entry.cell.eirp_dbw, entry.warnings) == (45.04, ())


def test_prose_that_starts_like_a_column_is_a_free_remark():
    entry = read(changed("PCI 170, 171", "pci=to be decided")).entries[0]
    assert (entry.cell.pci, entry.remarks[-1]) == ((), "pci=to be decided")
