"""Adding and changing logins."""

from datetime import datetime

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Sum
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.parties import audit
from coordination.parties.models import Party, Role, User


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


@transaction.atomic
def change_user(user: User, *, by: User, now: datetime, **details: str | bool) -> None:
    """Changes any of the name, email, role and is_active."""
    # Locking the Party stops two admins from each demoting the other.
    party = Party.objects.select_for_update(no_key=True).get(pk=user.party_id)
    user = party.users.get(pk=user.pk)
    before, was_admin = _facts(user), user.is_active and user.is_admin
    for field, value in details.items():
        setattr(user, field, value)
    user.save(update_fields=list(details))
    if was_admin and not party.users.filter(role=Role.ADMIN, is_active=True).exists():
        raise ValidationError(_("This is the only admin. Make another user an admin first."))
    if changes := audit.changes(before, _facts(user)):
        audit.record(by, f"Changed the user {user.username}: {changes}.", now)


@transaction.atomic
def set_password(user: User, password: str, now: datetime) -> None:
    """This ends the user's sessions, and spends any link to choose a password."""
    user.set_password(password)
    user.save(update_fields=["password"])
    AccessAttempt.objects.filter(username=user.username).delete()
    audit.record(user, "Chose a new password.", now)


def password_link(user: User) -> str:
    """The path at which a user chooses a password. It works once, and is stored nowhere."""
    return reverse("parties:choose-password", args=[user.pk, default_token_generator.make_token(user)])


def link_is_good(user: User, token: str) -> bool:
    return user.is_active and default_token_generator.check_token(user, token)


def locked_names(now: datetime) -> set[str | None]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=now - settings.AXES_COOLOFF_TIME)
    counted = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return {row["username"] for row in counted.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


@transaction.atomic
def unlock(user: User, *, by: User, now: datetime) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()
    audit.record(by, f"Unlocked the user {user.username}.", now)


def _facts(user: User) -> dict[str, str]:
    return {
        "full name": user.name,
        "e-mail address": user.email,
        "role": user.role,
        "may sign in": "yes" if user.is_active else "no",
    }
