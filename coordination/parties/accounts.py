"""Adding and changing logins."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Sum
from django.http import HttpRequest
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from coordination.parties import audit
from coordination.parties.models import Party, Role, User
from coordination.words import say


def named(username: str) -> list[User]:
    """The users of that name in any letter case. Compared here, since SQLite folds only ASCII letters."""
    wanted = User.normalize_username(username).casefold()
    return [user for user in User.objects.all() if user.username.casefold() == wanted]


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
        raise ValidationError(str(say("account.party_not_hosted", country=party)))
    user = User(username=User.normalize_username(username), party=party, role=role, name=name, email=email)
    if named(user.username):
        raise ValidationError({"username": _("The user name {name} is taken.").format(name=username)})
    user.full_clean(exclude=["password"])
    if password is not None:
        validate_password(password, user)
    user.set_password(password)
    user.save()
    audit.record(by, say(f"account.added_{role}", name=user.username), now, party=party)
    return user


@transaction.atomic
def change_user(user: User, *, by: User, now: datetime, **details: str | bool) -> None:
    """Changes any of the name, email, role and is_active."""
    # Locking the Party stops two admins from each demoting the other.
    party = Party.objects.select_for_update(no_key=True).get(pk=user.party_id)
    user = party.users.get(pk=user.pk)
    before, was_admin = _facts(user), user.is_active and user.is_admin
    if details.get("is_active", user.is_active) != user.is_active:
        user.generation += 1
    for field, value in details.items():
        setattr(user, field, value)
    user.save(update_fields=[*details, "generation"])
    if was_admin and not party.users.filter(role=Role.ADMIN, is_active=True).exists():
        raise ValidationError(_("This is the only admin. Make another user an admin first."))
    if changes := audit.changes(before, _facts(user)):
        audit.record(by, say("account.changed", name=user.username, changes=changes), now)


@transaction.atomic
def set_password(user: User, password: str, now: datetime) -> None:
    """This ends the user's sessions, and spends any link to choose a password."""
    user.set_password(password)
    user.save(update_fields=["password"])
    AccessAttempt.objects.filter(username=user.username).delete()
    audit.record(user, say("account.password_chosen"), now)


class _PasswordTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return super()._make_hash_value(user, timestamp) + str(user.generation or "")


def password_link(user: User) -> str:
    """The path at which a user chooses a password. It works once, and is stored nowhere."""
    return reverse("parties:choose-password", args=[user.pk, _PasswordTokens().make_token(user)])


def link_is_good(user: User, token: str) -> bool:
    return user.is_active and _PasswordTokens().check_token(user, token)


def lockout_name(request: HttpRequest, credentials: Mapping[str, Any] | None) -> str:
    """What django-axes stores for a failed login. An unknown name is often a password, so it is hashed."""
    name = str((credentials or request.POST).get("username", ""))
    if name.isprintable() and User.objects.filter(username=name).exists():
        return name
    return salted_hmac("unknown user name", name, algorithm="sha256").hexdigest()


def locked_names(now: datetime) -> set[str | None]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=now - settings.AXES_COOLOFF_TIME)
    counted = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return {row["username"] for row in counted.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


@transaction.atomic
def unlock(user: User, *, by: User, now: datetime) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()
    audit.record(by, say("account.unlocked", name=user.username), now)


def _facts(user: User) -> dict[str, object]:
    role = say(f"field_value.{user.role}")
    return {"name": user.name, "email": user.email, "role": role, "is_active": user.is_active}
