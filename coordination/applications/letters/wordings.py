"""The subjects and openings that admins may reword. They cannot reword what a letter says of the cells."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from coordination.mail import wording
from coordination.mail.templating import Text
from coordination.mail.wording import Wording
from coordination.operators.models import Language
from coordination.parties.models import Party
from coordination.words import Term

_TITLES = {
    "acknowledgement": _("Acknowledging an operator's list"),
    "errors": _("Opening of a letter about the errors in a list"),
    "findings": _("Opening of a findings letter"),
    "decision": _("Opening of a decision letter"),
    "correction": _("Opening of a correction"),
}
_PLACEHOLDERS = {
    "reference": _("The application's reference"),
    "operator": _("The operator's name"),
    "sender": _("Your administration's name"),
}
_FILES = {"files": _("The line that names the files that we received")}

ALL = {
    (kind, language.value): Wording(
        key=f"application-{kind}-{language.value}",
        title=format_lazy("{} ({})", title, language.label),
        template=f"applications/letters/{kind}.txt",
        placeholders=_PLACEHOLDERS | _FILES if kind == "acknowledgement" else _PLACEHOLDERS,
        language=language.value,
    )
    for language in Language
    for kind, title in _TITLES.items()
}


def write(party: Party, kind: str, language: str, **values: object) -> Text:
    return wording.render(party, ALL[kind, language], sender=Term(party.administration), **values)
