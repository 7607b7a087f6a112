"""Matching a provider's identity to a user. A token never adds a user, and never gives a Party or a role."""

from datetime import datetime

from django.db import transaction

from coordination.parties import audit, oidc
from coordination.parties.locks import lock_parties
from coordination.parties.models import Binding, Party, User
from coordination.words import Refusal, say


@transaction.atomic
def user_for(identity: oidc.ProviderIdentity, now: datetime) -> User:
    """The address counts only the first time. From then on the issuer and the subject do."""
    lock_parties()
    bound = Binding.objects.filter(issuer=identity.issuer, subject=identity.subject).first()
    user = bound.user if bound else _with_address(identity.address)
    if not user.is_active:
        raise Refusal(say("sso.switched_off", name=user.username))
    if not bound:
        if Binding.objects.filter(user=user).exists():
            raise Refusal(say("sso.bound_to_another", address=identity.address))
        Binding.objects.create(user=user, issuer=identity.issuer, subject=identity.subject, at=now)
        audit.record(user, say("sso.bound", subject=identity.subject, issuer=identity.issuer), now)
    return user


def _with_address(address: str) -> User:
    if not address:
        raise Refusal(say("sso.no_address"))
    # Only ASCII is folded, or the Kelvin sign would pass for somebody's k.
    found = [user for user in User.objects.all() if user.email.encode().lower() == address.encode().lower()]
    match [user for user in found if user.is_active] or found[:1]:
        case [user]:
            return user
        case []:
            raise Refusal(say("sso.unknown", address=address))
    raise Refusal(say("sso.several", address=address))


@transaction.atomic
def unbind(user: User, *, by: User, now: datetime) -> None:
    if Binding.objects.filter(user=user).delete()[0]:
        audit.record(by, say("sso.unbound", name=user.username), now)


def is_compulsory(party: Party) -> bool:
    """Never without a provider, so that taking its settings away shuts nobody out."""
    return party.sso_required and oidc.configured()


@transaction.atomic
def require(party: Party, required: bool, *, by: User | None, now: datetime) -> None:
    if Party.objects.filter(pk=party.pk, sso_required=not required).update(sso_required=required):
        audit.record(by, say("sso.made_compulsory" if required else "sso.made_optional"), now, party=party)
