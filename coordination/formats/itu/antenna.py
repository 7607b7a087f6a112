"""The columns of the cell that one ANTENNA section of a notice describes."""

from contextlib import suppress
from decimal import Decimal

from coordination.arrangement.cell import DIPOLE_GAIN_DB, Technology
from coordination.formats.cells import TO_EIRP_DBW
from coordination.formats.columns import BY_NAME
from coordination.formats.itu import keys
from coordination.formats.itu.remarks import Remarks
from coordination.formats.itu.syntax import Section, latin
from coordination.formats.problems import Problem
from coordination.formats.text import shortened
from coordination.formats.values import number, number_text

_ONLY_SHOWN = ("in_service", "gain_dbi", "coverage_radius_km")
_PLAIN_NUMBERS = ("eirp_dbw", "azimuth_deg", "h_beamwidth_deg", "gain_dbi", "height_m")
_NO_TECHNOLOGY = (
    "The notice has no key for technology, synchronisation or PCIs, so the cell is taken as “other” and"
    " unsynchronised. Complete it from the remarks or the letter."
)


class AntennaValues:
    """Reads the keys first. A remark then adds a column, or gives the exact value of what a key rounds."""

    def __init__(self, notice: Section, antenna: Section, remarks: Remarks, place: str) -> None:
        self.values: dict[str, str] = {}
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self._place = place
        self._antenna = antenna
        area = next(iter(antenna.named("RX_STATION")), Section(""))
        self._sections = {"NOTICE": notice, "ANTENNA": antenna, "RX_STATION": area}
        for key in keys.KEYS:
            self._read_key(key)
        self.values["action"] = self._one(notice, "t_action")
        self.values["target_ref"] = self._one(notice, "t_trg_adm_ref_id")
        self._read_power()
        self._read_direction()
        self._read_tilts(remarks.values)
        self._add(remarks)
        if "technology" not in self.values:
            self.values["technology"] = Technology.OTHER
            self._warn("", "", _NO_TECHNOLOGY)

    def _refuse(self, key: str, text: str, message: str) -> None:
        self.errors.append(Problem(message, self._place, key, shortened(text)))

    def _warn(self, key: str, text: str, message: str) -> None:
        self.warnings.append(Problem(message, self._place, key, shortened(text)))

    def _one(self, section: Section, key: str) -> str:
        texts = section.all(key)
        if len(set(texts)) > 1:
            self._refuse(key, texts[-1], f"The key is also given as “{shortened(texts[0])}”. Keep one.")
        return texts[0] if texts else ""

    def _read_key(self, key: keys.Key) -> None:
        text = self._one(self._sections[key.section], key.name)
        if not text:
            if key.needed:
                self._refuse(key.name, "", f"The check needs this key of <{key.section}>, which is missing.")
            return
        try:
            value = key.read(text)
            if key.column in _ONLY_SHOWN:
                BY_NAME[key.column].parse(value)
        except ValueError as error:
            (self._warn if key.column in _ONLY_SHOWN else self._refuse)(key.name, text, str(error))
        else:
            self.values[key.column] = value

    def _read_power(self) -> None:
        kind = self._one(self._antenna, "t_pwr_eiv").upper()
        if "eirp_dbw" in self.values and kind not in ("E", "I"):
            self._refuse("t_pwr_eiv", kind, "Say which power t_pwr_dbw is: E for e.r.p. or I for e.i.r.p.")
        elif kind == "E":
            self._add_dipole_gain("eirp_dbw")
        if self._one(self._antenna, "t_gain_type").upper() == "D":
            self._add_dipole_gain("gain_dbi")

    def _add_dipole_gain(self, column: str) -> None:
        if column in self.values:
            self.values[column] = keys.decimal(number(self.values[column]) + DIPOLE_GAIN_DB, 10)

    def _read_direction(self) -> None:
        direction = self._one(self._antenna, "t_ant_dir").upper()
        if direction == "ND":
            for column in keys.DIRECTIONAL:
                self.values.pop(column, None)
        elif "azimuth_deg" not in self.values:
            self._warn("t_azm_max_e", "", "There is no azimuth, so the antenna is taken as omnidirectional.")

    def _read_tilts(self, remarks: dict[str, str]) -> None:
        text = self._one(self._antenna, "t_elev")
        split = {name: remarks[name] for name in keys.TILTS if name in remarks}
        try:
            total = text and number_text(number(text))
            if not text or (split and keys.elevation(split) == total):
                self.values.update(split)
                return
        except ValueError as error:
            self._refuse("t_elev", text, str(error))
            return
        if split:
            self._warn("t_elev", text, "The tilts in the remarks do not add up to this key, which was used.")
        self.values["electrical_tilt_deg"] = number_text(-number(text))

    def _add(self, remarks: Remarks) -> None:
        for name, text in map(_as_eirp, remarks.values.items()):
            key = keys.BY_COLUMN.get("ref" if name == "target_ref" else name)
            if name in keys.TILTS:
                continue
            if key and self.values.get(name) and not self._rounds_to(key, text, self.values[name]):
                message = f"The remark {name}={shortened(text)} contradicts this key, which was used."
                self._warn(key.name, self.values[name], message)
            else:
                self.values[name] = text
        for name, text in remarks.exact.items():
            if latin(text).casefold() == self.values.get(name, "").casefold():
                self.values[name] = text

    def _rounds_to(self, key: keys.Key, remark: str, value: str) -> bool:
        """Whether a key is a remark's value, rounded as we do it or to another writer's decimals."""
        with suppress(ValueError, ArithmeticError):
            if value in (remark, key.read(key.write(remark))):
                return True
            if key.column in _PLAIN_NUMBERS:
                written = Decimal(self._sections[key.section].get(key.name))
                last_digit = 10.0 ** min(int(written.as_tuple().exponent), 0)
                return abs(number(remark) - number(value)) <= last_digit / 2 + 1e-9
        return False


def _as_eirp(remark: tuple[str, str]) -> tuple[str, str]:
    """A remark may repeat the power in the unit of its writer's own table."""
    name, text = remark
    with suppress(KeyError, ValueError):
        if offset := TO_EIRP_DBW[name]:
            return "eirp_dbw", keys.decimal(number(text) + offset, 10)
    return remark
