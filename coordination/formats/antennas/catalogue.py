"""The patterns of one file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from coordination.formats.problems import BadInput
from coordination.formats.text import one_line, shortened
from coordination.formats.values import number
from coordination.radio.pattern import Pattern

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
            raise BadInput(f"The file has more than {MAX_PATTERNS:,} patterns. Export only those in use.")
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
            raise BadInput(f"{len(others) + 1} patterns of the file share this name. Give each its own.")
        return pattern

    def _choice(self, name: str) -> str:
        names = ", ".join(f"“{shortened(each)}”" for each in self.names[:_NAMES_SHOWN])
        names += ", …" if len(self.names) > _NAMES_SHOWN else ""
        if name:
            return f"The file has no pattern “{shortened(name)}”. It has {names}."
        return f"The file has {len(self.names)} patterns. Add # and the name of one to its path: {names}."


def figure(text: str | None) -> float | None:
    """A gain or a frequency, which is only shown and so is not worth refusing a pattern for."""
    with suppress(ValueError):
        return number(one_line(text or ""))
    return None
