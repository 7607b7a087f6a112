"""Forms that every kind of case uses."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.cases import references, timeline
from coordination.cases.models import Case, Filing
from coordination.mail.models import Incoming
from coordination.pages.forms import DocumentField
from coordination.parties.models import Party, Role, User
from coordination.parties.visibility import readable


def text_area(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=4000, widget=forms.Textarea({"rows": 3}), **options)


class CaseForm(forms.Form):
    """Remembers the edition that the officer saw, and says so if somebody has changed the case since."""

    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, case: Case, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.case = case
        self.fields["seen"].initial = case.edition

    def clean_seen(self) -> int:
        if self.cleaned_data["seen"] != self.case.edition:
            self.add_error(None, timeline.out_of_date(self.case))
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["seen"] = self.case.edition  # the officer has been told, and may go on
        return self.cleaned_data["seen"]


class ReasonForm(CaseForm):
    reason = text_area(_("Reason"), help_text=_("It goes on the timeline."))


class NoteForm(forms.Form):
    text = text_area(_("Private note"), help_text=_("Only your own Party sees it."))
    document = DocumentField(label=_("File (optional)"), required=False)


class AssignForm(forms.Form):
    officer = forms.ModelChoiceField(
        User.objects.none(), label=_("Responsible officer"), empty_label=_("Nobody yet")
    )

    def __init__(self, party: Party, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        officers = party.users.filter(is_active=True).exclude(role=Role.VIEWER).order_by("username")
        self.fields["officer"].queryset = officers  # type: ignore[attr-defined]


class FileUnderForm(forms.Form):
    case = forms.CharField(
        label=_("Reference of the case"), max_length=100, widget=forms.TextInput({"list": "open-cases"})
    )

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_case(self) -> Case:
        case = references.find(self.cleaned_data["case"])
        if case and readable(self.user, Case).contains(case):
            return case
        raise forms.ValidationError(_("No case has this reference."))


class ClassifyForm(forms.Form):
    meaning = forms.ChoiceField(
        choices=[
            (meaning.value, meaning.label)
            for meaning in (Filing.Meaning.ACKNOWLEDGEMENT, Filing.Meaning.AUTOMATIC, Filing.Meaning.OTHER)
        ]
    )


class ClearForm(forms.Form):
    messages = forms.ModelMultipleChoiceField(Incoming.objects.only("pk"))
    everywhere = forms.BooleanField(required=False)
