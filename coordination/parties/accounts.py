"""Adding and changing logins."""

from datetime import datetime

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.parties import audit
from coordination.parties.models import Party, User


@transaction.atomic
def add_user(
    username: str,
    *,
    party: Party,
    role: str,
    password: str | None = None,
    name: str = "",
    email: str = "",
    by: User | None,
    now: datetime,
) -> User:
    """Without a password, the user cannot sign in before following a link to choose one."""
    if not party.hosted:
        raise ValidationError(_("%(party)s is not hosted here, so it has no logins.") % {"party": party})
    user = User(username=User.normalize_username(username), party=party, role=role, name=name, email=email)
    if User.objects.filter(username__iexact=user.username).exists():
        raise ValidationError({"username": _("The user name %(name)s is taken.") % {"name": username}})
    user.full_clean(exclude=["password"])
    if password is not None:
        validate_password(password, user)
    user.set_password(password)
    user.save()
    audit.record(by, f"Added the user {user.username} as {role}.", now, party=party)
    return user
