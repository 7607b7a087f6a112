"""Lets the plain Python packages write in the language that Django has made active."""

from contextlib import AbstractContextManager
from datetime import date, datetime

from django.utils import formats, timezone, translation

from coordination.words import Term
from coordination.words.language import Language

# The grammatical cases in which a translation may ask for a country's name, as in `{country:genitive}`.
CASES = {
    "lv": ("genitive", "dative", "accusative", "locative"),
    "et": (
        *("genitive", "partitive", "illative", "inessive", "elative"),
        *("allative", "adessive", "ablative", "comitative"),
    ),
}


class ActiveLanguage(Language):
    def gettext(self, text: str) -> str:
        return translation.gettext(text)

    def ngettext(self, one: str, several: str, count: int) -> str:
        return translation.ngettext(one, several, count)

    def inflect(self, name: str, case: str) -> str:
        return translation.pgettext(case, name) if case else translation.gettext(name)

    def number(self, digits: str) -> str:
        return digits.translate(
            {
                ord("."): formats.get_format("DECIMAL_SEPARATOR"),
                ord(","): formats.get_format("THOUSAND_SEPARATOR"),
            }
        )

    def day(self, day: date) -> str:
        return formats.date_format(day)

    def moment(self, moment: datetime) -> str:
        return formats.date_format(timezone.localtime(moment), "DATETIME_FORMAT")

    def english(self) -> AbstractContextManager[object]:
        return translation.override("en")


def term(label: object) -> Term:
    """A lazily translated label, such as a choice's, as a fact that each reader sees in their language."""
    with translation.override(None):
        return Term(str(label))
