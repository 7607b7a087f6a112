"""What the letters about any case share. They go between the Parties, so they are always in English."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from coordination.cases.models import Case
from coordination.mail.templating import Text
from coordination.mail.wording import Label, Wording, render
from coordination.parties.models import Party

_REFERENCE = {"reference": _("The case's reference, and the other Party's where it differs")}
_PARTIES = {
    "sender": _("Your administration's name"),
    "addressee": _("The other administration's name"),
}


def letter(
    key: str, title: Label, template: str, placeholders: Sequence[str], *, meanings: Mapping[str, Label]
) -> Wording:
    """A letter with the common placeholders and its own. `site.letters` lists them all for the admins."""
    wording = letter_without_case(key, title, template, placeholders, meanings=meanings)
    return replace(wording, placeholders={**_REFERENCE, **wording.placeholders})


def letter_without_case(
    key: str, title: Label, template: str, placeholders: Sequence[str], *, meanings: Mapping[str, Label]
) -> Wording:
    own = {name: meanings[name] for name in placeholders}
    return Wording(key=key, title=title, template=template, placeholders={**_PARTIES, **own})


def compose(wording: Wording, case: Case, party: Party, **values: object) -> Text:
    """A letter from a Party. Give dates and statements as they are, so that they are worded in English."""
    reference = case.reference
    if case.their_reference not in ("", reference):
        reference += f" (your {case.their_reference})"
    return compose_without_case(wording, party, reference=reference, **values)


def compose_without_case(wording: Wording, party: Party, **values: object) -> Text:
    common = {"sender": party.administration, "addressee": party.neighbour().administration}
    return render(party, wording, **(common | values))
