"""Which notices are outside the Arrangement's scope."""

from contextlib import suppress

from coordination.arrangement.treaty import Treaty
from coordination.formats.itu import keys
from coordination.formats.itu.syntax import Section
from coordination.formats.problems import Problem
from coordination.formats.values import number
from coordination.words import Statement, say

_OTHER_UNITS = (1e3, 1e-3, 1e-6)  # from GHz, kHz and Hz to MHz


def why_passed_over(notice: Section, treaty: Treaty, place: Statement) -> Problem | None:
    """The warning for a notice that is certainly for a mobile or receiving station, or for another band."""
    name = notice.get("t_adm_ref_id") or notice.get("t_trg_adm_ref_id") or notice.get("t_site_name")
    kind = _only(notice, "t_notice_type").upper()
    station = (_only(notice, "t_stn_cls") or _only(notice, "t_trg_stn_cls")).upper()
    if kind in keys.RECEIVING_TYPES or station in keys.MOBILE_CLASSES:
        code = kind if kind in keys.RECEIVING_TYPES else station
        message = say("itu.mobile_station", code=code)
    elif mhz := _other_band_mhz(notice, treaty):
        low, high = treaty.band_mhz
        message = say("itu.other_band", mhz=mhz, low=low, high=high)
    else:
        return None
    return Problem(message, place, value=name[:60])


def _only(notice: Section, key: str) -> str:
    """A key that is given in two ways proves nothing."""
    return notice.get(key) if len(set(notice.all(key))) == 1 else ""


def _other_band_mhz(notice: Section, treaty: Treaty) -> float | None:
    low, high = treaty.band_mhz
    try:
        mhz = number(_only(notice, "t_freq_assgn" if notice.get("t_freq_assgn") else "t_trg_freq_assgn"))
    except ValueError:
        return None
    width_mhz = high - low  # the widest block, unless the notice states its own
    with suppress(ValueError):
        width_mhz = keys.read_bandwidth_code(_only(notice, "t_bdwdth_cde"))
    if mhz <= 0 or any(low <= mhz * factor <= high for factor in _OTHER_UNITS):
        return None
    return mhz if mhz + width_mhz / 2 <= low or mhz - width_mhz / 2 >= high else None
