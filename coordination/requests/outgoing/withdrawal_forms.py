"""Forms for withdrawing cells, and for recording that the neighbour has."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.cases.forms import text_area
from coordination.formats.exchange import Action
from coordination.requests.forms import CellsForm
from coordination.requests.models import Request, RequestedCell, Status

ACTS = [
    (Action.WITHDRAW.value, _("Take back what this request asks. An earlier agreement stays in place.")),
    (Action.SUPPRESS.value, _("Give up the cells. Every agreement on them ends.")),
]
THEIR_ACTS = [
    (Action.WITHDRAW.value, _("They take back what this request asks. An earlier agreement stays in place.")),
    (Action.SUPPRESS.value, _("They give up the cells. Every agreement on them ends.")),
]


class WithdrawForm(CellsForm):
    """It lists withdrawn cells too, last: one whose change was taken back can still be given up."""

    act = forms.ChoiceField(
        label=_("What this means"),
        choices=ACTS,
        initial=Action.WITHDRAW.value,
        required=False,
        widget=forms.RadioSelect,
    )
    note = text_area(_("Reason (optional)"), required=False, help_text=_("It goes in the letter."))

    def __init__(self, case: Request, *args: Any, **kwargs: Any) -> None:
        cells = sorted(case.cells(), key=lambda c: (c.status == Status.WITHDRAWN, c.status != Status.WAITING))
        super().__init__(case, cells, *args, **kwargs)


class RecordWithdrawalForm(WithdrawForm):
    """`named` are the cells that the notices of the neighbour's message name, each with its action."""

    note = text_area(_("Reason (optional)"), required=False)

    def __init__(self, case: Request, *args: Any, named: Mapping[RequestedCell, Action]) -> None:
        self.named = {cell.pk: action for cell, action in named.items() if cell.round.request_id == case.pk}
        actions = set(self.named.values()) or {Action.WITHDRAW}
        mixed = len(actions) > 1
        initial = {"cells": list(self.named), "act": "" if mixed else actions.pop().value}
        super().__init__(case, *args, initial=initial)
        by_notice = [("", _("For each cell, what its notice says."))] if mixed else []
        self.fields["act"].choices = [*by_notice, *THEIR_ACTS]  # type: ignore[attr-defined]

    def given_up(self) -> list[int]:
        act = self.cleaned_data["act"]
        return [pk for pk in self.cleaned_data["cells"] if (act or self.named.get(pk)) == Action.SUPPRESS]
