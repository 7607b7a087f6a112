"""Messages as a kind and facts, which become words in the reader's language. No Django."""

from coordination.words.language import figure, gettext, in_english, mark, ngettext
from coordination.words.statements import NOTHING, Country, Refusal, Statement, Term, say, some_of, verbatim

__all__ = [
    "NOTHING",
    "Country",
    "Refusal",
    "Statement",
    "Term",
    "figure",
    "gettext",
    "in_english",
    "mark",
    "ngettext",
    "say",
    "some_of",
    "verbatim",
]
