"""The columns that have been read from one antenna of a notice, with what is wrong with them."""

from dataclasses import dataclass, field

from coordination.formats.itu import keys
from coordination.formats.itu.syntax import Section
from coordination.formats.problems import Problem
from coordination.formats.text import shortened
from coordination.radio.pattern import Pattern
from coordination.words import Statement, say


@dataclass
class NoticeValues:
    notice: Section
    antenna: Section
    place: Statement
    values: dict[str, str] = field(default_factory=dict)  # text by column
    pattern: Pattern | None = None  # from a diagram
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def refuse(self, key: str, text: str, message: Statement) -> None:
        self.errors.append(Problem(message, self.place, key, shortened(text)))

    def warn(self, key: str, text: str, message: Statement) -> None:
        self.warnings.append(Problem(message, self.place, key, shortened(text)))

    def one(self, section: Section, key: str) -> str:
        texts = section.all(key)
        if len(set(texts)) > 1:
            self.refuse(key, texts[-1], say("itu.key_twice", other=shortened(texts[0])))
        return texts[0] if texts else ""

    def section_of(self, key: keys.Key) -> Section:
        if key.section == "RX_STATION":
            return next((area for area in self.antenna.named(key.section) if area.get(key.name)), Section(""))
        for_all_antennas = key in keys.ALSO_READ and not self.antenna.get(key.name)
        return self.notice if key.section == "NOTICE" or for_all_antennas else self.antenna

    def sections(self, name: str) -> list[Section]:
        """The antenna's sections of a name that hold anything, or else the notice's."""
        own, shared = ([s for s in each.named(name) if s.pairs] for each in (self.antenna, self.notice))
        return own or shared
