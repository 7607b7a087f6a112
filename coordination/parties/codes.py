"""One-time codes from an authenticator app (TOTP)."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from coordination.parties import audit
from coordination.parties.models import Party, User
from coordination.words import say


def in_use(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user, confirmed=True).exists()


def users_with_codes() -> set[int]:
    return set(TOTPDevice.objects.filter(confirmed=True).values_list("user", flat=True))


@transaction.atomic
def begin(user: User) -> TOTPDevice:
    """The key that the user is about to enter in an app. It counts only once a code confirms it."""
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    return TOTPDevice.objects.get_or_create(user=user, defaults={"confirmed": False})[0]


def verify(user: User, code: str, now: datetime) -> None:
    """Accepts each code once. Every wrong one doubles the wait before the next try."""
    with transaction.atomic():
        device = TOTPDevice.objects.select_for_update().filter(user=user).first()
        if device is None:
            raise ValidationError(_("Your codes have just been turned off. Start again."))
        allowed, why = device.verify_is_allowed()
        if not allowed:
            until = timezone.localtime(why["locked_until"]).strftime("%H:%M:%S")
            raise ValidationError(
                {"code": _("Too many wrong codes. Try again after {time}.").format(time=until)}
            )
        if device.verify_token("".join(code.split())):
            if not device.confirmed:
                device.confirmed = True
                device.save()
                audit.record(user, say("one_time_codes.turned_on"), now)
            return
        audit.record(user, say("one_time_codes.wrong"), now)
    # Raised outside the transaction, so that the failure is counted.
    raise ValidationError({"code": _("That code is wrong or was already used. Try the next one.")})


@transaction.atomic
def remove(user: User, *, by: User, now: datetime) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    audit.record(by, say("one_time_codes.removed", name=user.username), now)


@transaction.atomic
def require(party: Party, required: bool, *, by: User, now: datetime) -> None:
    if Party.objects.filter(pk=party.pk, codes_required=not required).update(codes_required=required):
        audit.record(
            by, say("one_time_codes.made_compulsory" if required else "one_time_codes.made_optional"), now
        )
