"""The letters about a revision or a cancellation. Their text is in templates/revisions/letters/."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from coordination.cases.letters import letter_without_case
from coordination.mail.wording import Label, Wording

_MEANINGS = {
    "proposal": _("The proposal or the notice, with its Party and its date"),
    "day": _("A revision's first day in force, or the Arrangement's last"),
    "changes": _("The terms that change, one a line"),
    "version": _("The number of the version that is revised"),
    "note": _("The officer's own text"),
}


def _letter(name: str, title: Label, placeholders: Sequence[str]) -> Wording:
    template = f"revisions/letters/{name}.txt"
    return letter_without_case(f"proposal-{name}", title, template, placeholders, meanings=_MEANINGS)


REVISION = _letter("revision", _("Proposal to revise the Arrangement"), ["day", "changes", "version", "note"])
CANCELLATION = _letter("cancellation", _("Proposal to cancel the Arrangement"), ["day", "note"])
NOTICE = _letter("notice", _("Notice of cancellation"), ["day", "note"])
CONSENT = _letter("consent", _("Consent to a proposal"), ["proposal", "changes", "note"])
REFUSAL = _letter("refusal", _("Declining a proposal"), ["proposal", "note"])
WITHDRAWAL = _letter("withdrawal", _("Withdrawing a proposal or a notice"), ["proposal", "note"])

ALL = (REVISION, CANCELLATION, NOTICE, CONSENT, REFUSAL, WITHDRAWAL)
