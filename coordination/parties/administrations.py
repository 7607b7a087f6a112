"""Which Parties are hosted, and how each is reached and recognised."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.core.validators import validate_domain_name, validate_email
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.arrangement.treaty import signed
from coordination.parties import audit
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, Role, User
from coordination.words import say


@transaction.atomic
def set_up(hosted: Collection[str], addresses: Mapping[str, Sequence[str]], now: datetime) -> list[Party]:
    """Creates both Parties. Whatever is not given stays as it was."""
    for code in signed().parties:
        Party.objects.get_or_create(code=code)
    parties = lock_parties()
    for party in parties:
        before = _facts(party)
        if hosted:
            party.hosted = party.code in hosted
        if party.code in addresses:
            party.addresses = clean_addresses(addresses[party.code])
        if not party.hosted and party.users.filter(is_active=True).exists():
            raise ValidationError(str(say("administration.must_stay_hosted", country=party)))
        _save(party, before, None, now)
    _require_distinct(*parties)
    return parties


@transaction.atomic
def change(
    party: Party,
    *,
    addresses: Sequence[str],
    domains: Sequence[str],
    itu_address_code: str,
    itu_operating_agency: str,
    largest_message_mb: float | None = None,
    by: User | None,
    now: datetime,
) -> None:
    party, other = sorted(lock_parties(), key=lambda each: each != party)
    before = _facts(party)
    party.addresses = clean_addresses(addresses)
    party.domains = _clean_domains(domains)
    party.itu_address_code = itu_address_code
    party.itu_operating_agency = itu_operating_agency
    party.largest_message_mb = largest_message_mb or party.largest_message_mb
    _require_distinct(party, other)
    _save(party, before, by, now)


@transaction.atomic
def require_approval(required: bool, *, by: User, now: datetime) -> None:
    """Of each request and reply of the admin's own Party, by a second person."""
    officers = by.party.users.filter(is_active=True).exclude(role=Role.VIEWER)
    if required and officers.count() < 2:
        raise ValidationError(_("Add a second officer or admin first, or nobody could approve."))
    if (
        Party.objects.filter(pk=by.party_id)
        .exclude(approval_required=required)
        .update(approval_required=required)
    ):
        audit.record(by, say("approval_setting.on" if required else "approval_setting.off"), now)


def clean_addresses(addresses: Iterable[str]) -> list[str]:
    """Valid addresses in their order, each once whatever its letter case."""
    unique: dict[str, str] = {}
    for address in map(str.strip, addresses):
        if not _is_address(address):
            message = _("“{address}” is not an e-mail address.").format(address=address)
            raise ValidationError({"addresses": message})
        unique.setdefault(address.lower(), address)
    return list(unique.values())


def _is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return text.isascii() and not set(text) & set('"[')  # valid, but not every mail server carries them


def _clean_domains(domains: Iterable[str]) -> list[str]:
    names = list(dict.fromkeys(domain.strip().removeprefix("@").lower() for domain in domains))
    for name in names:
        try:
            validate_domain_name(name)
        except ValidationError:
            message = _("“{name}” is not a domain. Give only the part after the @.").format(name=name)
            raise ValidationError({"domains": message}) from None
    return names


def _require_distinct(party: Party, other: Party) -> None:
    for field in ("addresses", "domains"):
        taken = {value.lower() for value in getattr(other, field)}
        for value in getattr(party, field):
            if value.lower() in taken:
                message = _("{value} cannot belong to both Parties.").format(value=value)
                raise ValidationError({field: message})


def _facts(party: Party) -> dict[str, object]:
    return {
        "hosted": party.hosted,
        "addresses": tuple(party.addresses),
        "domains": tuple(party.domains),
        "itu_address_code": party.itu_address_code,
        "itu_operating_agency": party.itu_operating_agency,
        "largest_message_mb": f"{party.largest_message_mb:g}",
    }


def _save(party: Party, before: dict[str, object], by: User | None, now: datetime) -> None:
    party.save()
    if changes := audit.changes(before, _facts(party)):
        audit.record(by, say("administration.changed", country=party, changes=changes), now)
