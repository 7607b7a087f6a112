import re
from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from coordination.pages.forms import NumberField
from coordination.parties import single_sign_on
from coordination.parties.models import Role, User


def _password(label: Any, autocomplete: str, help_text: Any = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, help_text=help_text)


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong. Capital letters count in both."),
    }

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if single_sign_on.is_compulsory(user.party):
            raise ValidationError(_("Your administration signs in by single sign-on, not by password."))


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("One-time code"),
        help_text=_("The six digits that your authenticator app shows now."),
        max_length=12,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}),
    )


class UserBoundForm(forms.Form):
    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user


class CurrentPasswordForm(UserBoundForm):
    current = _password(_("Your present password"), "current-password")

    def clean_current(self) -> None:
        if not self.user.check_password(self.cleaned_data["current"]):
            raise ValidationError(_("That is not your present password."))


class NewPasswordForm(UserBoundForm):
    password = _password(
        _("New password"), "new-password", _("At least 8 characters. A few unrelated words make a good one.")
    )
    again = _password(_("The same again"), "new-password")

    def clean_password(self) -> str:
        validate_password(self.cleaned_data["password"], self.user)
        return self.cleaned_data["password"]

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.data.get("password"):
            raise ValidationError(_("The two passwords differ."))


class ChangePasswordForm(NewPasswordForm, CurrentPasswordForm):
    pass


class DetailsForm(forms.Form):
    name = forms.CharField(label=_("Full name"), max_length=150, required=False)
    email = forms.EmailField(
        label=_("E-mail address"),
        max_length=254,
        required=False,
        help_text=_("Warnings about deadlines go here."),
    )


class OwnDetailsForm(CurrentPasswordForm, DetailsForm):
    """Whoever holds the address can reset the password, so changing it takes the password."""


class RoleForm(DetailsForm):
    role = forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices,
        initial=Role.OFFICER,
        help_text=_("A viewer reads. An officer also sends and answers. An admin also changes the settings."),
    )


class NewUserForm(RoleForm):
    username = forms.CharField(label=_("User name"), max_length=150)
    field_order = ["username"]


class UserForm(RoleForm):
    is_active = forms.BooleanField(
        label=_("May sign in"),
        required=False,
        help_text=_("Untick this when someone leaves. What they did stays on record under their name."),
    )


class ListField(forms.CharField):
    """One value a line. Commas, semicolons and Outlook's `Name <address>` are understood too."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": 4}), max_length=10_000, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        values = []
        for part in re.split(r"[;\r\n]", super().clean(value)):
            bare = re.sub(r"[^<>@]*<([^<>]+)>", r" \1 ", part)
            values += bare.replace(",", " ").split()
        self.validate(values)
        return values


class PartyForm(forms.Form):
    addresses = ListField(label=_("E-mail addresses"))
    domains = ListField(
        label=_("Domains"),
        required=False,
        help_text=_("Optional, one a line. Mail from any address in them counts as this Party's."),
    )
    itu_address_code = forms.CharField(
        label=_("ITU address code"),
        required=False,
        validators=[RegexValidator(r"^[A-Za-z0-9]{1,2}\Z", _("Give one or two letters or digits."))],
        help_text=_("Optional. Names the administration's address in ITU notices, such as A."),
    )
    itu_operating_agency = forms.CharField(
        label=_("ITU operating agency"),
        required=False,
        validators=[RegexValidator(r"^[0-9]{3}\Z", _("Give three digits."))],
        help_text=_("Optional. Three digits, such as 001."),
    )
    largest_message_mb = NumberField(
        label=_("Largest message, in MB"),
        required=False,
        min_value=0.1,
        max_value=1000,
        help_text=_("What this Party's mail server takes. A larger list goes to it as several requests."),
    )

    def __init__(self, *args: Any, hosted: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["addresses"].help_text = (
            _("One a line. Our messages are sent from the first.")
            if hosted
            else _("One a line. Our messages go to these, and mail from them counts as this Party's.")
        )

    def clean_itu_address_code(self) -> str:
        return self.cleaned_data["itu_address_code"].upper()


class ApprovalForm(forms.Form):
    required = forms.BooleanField(
        label=_("A second person must approve each request and reply"),
        required=False,
        help_text=_("Any other officer or admin can approve. Deadlines and their warnings go on meanwhile."),
    )


class LogFilter(forms.Form):
    q = forms.CharField(label=_("Name or words"), required=False)
