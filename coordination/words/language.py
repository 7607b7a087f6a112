"""The reader's language, for code that cannot ask Django. It is English until `use` names another."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import date, datetime
from typing import TypeVar

Text = TypeVar("Text", bound=str)


class Language:
    """English. A subclass translates, and writes numbers and dates in its own way."""

    def gettext(self, text: str) -> str:
        return text

    def ngettext(self, one: str, several: str, count: int) -> str:
        return one if count == 1 else several

    def inflect(self, name: str, case: str) -> str:
        """A country's name in a grammatical case, such as "genitive". No case is the nominative."""
        return name

    def number(self, digits: str) -> str:
        return digits

    def day(self, day: date) -> str:
        return f"{day.day} {day:%b %Y}"

    def moment(self, moment: datetime) -> str:
        return f"{self.day(moment)}, {moment:%H:%M}"

    def english(self) -> AbstractContextManager[object]:
        return nullcontext()


_current = Language()


def use(language: Language) -> None:
    global _current
    _current = language


def current() -> Language:
    return _current


@contextmanager
def in_english() -> Iterator[None]:
    """For what goes to the other Party, whatever the language of the officer who sends it."""
    with _current.english():
        yield


def gettext(text: str) -> str:
    return current().gettext(text) if text else ""


def ngettext(one: str, several: str, count: int) -> str:
    return current().ngettext(one, several, count)


def figure(number: float, spec: str = ".10g") -> str:
    """A number with the reader's decimal sign."""
    return current().number(format(number, spec))


def mark(text: Text) -> Text:
    """Marks a constant for translation. Whoever shows it passes it to `gettext`."""
    return text
