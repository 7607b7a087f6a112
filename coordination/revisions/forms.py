from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.parties.models import Party
from coordination.treaty.forms import DayField, PaperForm
from coordination.treaty.models import Proposal
from coordination.words import say


def _text(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=5000, widget=forms.Textarea({"rows": 3}), **options)


class PciForm(forms.Form):
    pci = forms.IntegerField(label=_("Look up a PCI"), min_value=0)


class ProposalForm(PaperForm):
    """Who proposes, and why. With both Parties hosted that is the officer's own, and needs no letter."""

    party = forms.ModelChoiceField(
        Party.objects.order_by("-hosted"), label=_("On the initiative of"), widget=forms.RadioSelect
    )
    reason = _text(_("Reason"), help_text=_("Both Parties can read this."))

    field_order = ["party", "reason"]

    def __init__(self, data: Any, files: Any, *, own: Party) -> None:
        super().__init__(data, files, initial={"party": own})
        self.own = own
        if (other := own.neighbour()).hosted:
            del self.fields["party"]
            self.without_paper()
        else:
            self.fields["paper"].help_text = str(say("proposal_page.paper_needed", country=other))
            self.fields["reason"].help_text = str(say("proposal_page.is_mailed", country=other))

    def arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "party": data.get("party", self.own),
            "reason": data["reason"],
            "paper": self.cleaned_paper(),
        }


class CancellationForm(ProposalForm):
    kind = forms.ChoiceField(
        label=_("How"),
        widget=forms.RadioSelect,
        choices=[
            (Proposal.Kind.CANCELLATION, _("By both Parties: it binds once the other consents")),
            (Proposal.Kind.NOTICE, _("By one Party's notice: it binds at once")),
        ],
    )
    day = DayField(label=_("Last day in force"))
    reason = _text(_("Reason, terms and conditions"), help_text=_("Both Parties can read this."))

    field_order = ["party", "kind", "day", "reason"]


class AnswerForm(PaperForm):
    note = _text(_("Remarks"), required=False, help_text=_("Both Parties can read this."))

    def __init__(self, data: Any, files: Any, *, party: Party) -> None:
        super().__init__(data, files)
        if party.hosted:
            self.without_paper()
        if not (other := party.neighbour()).hosted:
            self.fields["note"].help_text = str(say("proposal_page.answer_is_mailed", country=other))
