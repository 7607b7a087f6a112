"""The patterns of one file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from coordination.formats.problems import BadInput
from coordination.formats.text import one_line, shortened
from coordination.formats.values import number
from coordination.radio.pattern import Pattern
from coordination.words import Statement, say

MAX_PATTERNS = 2_000
_NAMES_SHOWN = 8


@dataclass
class Catalogue:
    """Each pattern is read when it is asked for, so a bad one spoils no other."""

    form: str  # the format's name
    _readers: dict[str, list[Callable[[], Pattern]]] = field(default_factory=dict)
    _names: dict[str, str] = field(default_factory=dict)
    _count: int = 0

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def add(self, name: str, read: Callable[[], Pattern]) -> None:
        self._count += 1
        if self._count > MAX_PATTERNS:
            raise BadInput(say("pattern_file.too_many_patterns", most=MAX_PATTERNS))
        self._names.setdefault(name.casefold(), name)
        self._readers.setdefault(name.casefold(), []).append(read)

    def pattern(self, name: str = "") -> Pattern:
        """The pattern of this name in any letter case, or without a name the only one."""
        key = one_line(name).casefold()
        if not key and len(self._names) == 1:
            (key,) = self._names
        if key not in self._readers:
            raise BadInput(self._choice(name))
        first, *others = self._readers[key]
        pattern = first()
        if any(read().digest != pattern.digest for read in others):
            raise BadInput(say("pattern_file.shared_name", count=len(others) + 1))
        return pattern

    def _choice(self, name: str) -> Statement:
        names = ", ".join(f"“{shortened(each)}”" for each in self.names[:_NAMES_SHOWN])
        names += ", …" if len(self.names) > _NAMES_SHOWN else ""
        if name:
            return say("pattern_file.no_such_pattern", name=shortened(name), names=names)
        return say("pattern_file.name_one", count=len(self.names), names=names)


def figure(text: str | None) -> float | None:
    """A gain or a frequency, which is only shown and so is not worth refusing a pattern for."""
    with suppress(ValueError):
        return number(one_line(text or ""))
    return None
