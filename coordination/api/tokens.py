from datetime import datetime

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from coordination.api.models import Token
from coordination.parties import audit
from coordination.parties.link_secrets import digest_of, new_secret
from coordination.parties.models import User
from coordination.words import say


@transaction.atomic
def issue(user: User, name: str, now: datetime) -> str:
    secret = new_secret()
    Token.objects.create(
        user=user, generation=user.generation, name=name, digest=digest_of(secret), created_at=now
    )
    audit.record(user, say("token.made", name=name), now)
    return secret


@transaction.atomic
def revoke(token: Token, *, by: User, now: datetime) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=now):
        audit.record(by, say("token.revoked", name=token.name, user=token.user.username), now)


def live() -> QuerySet[Token]:
    return Token.objects.filter(revoked_at=None, generation=F("user__generation"))


def user_of(secret: str, now: datetime) -> User | None:
    usable = live().filter(user__is_active=True, user__party__hosted=True)
    token = usable.filter(digest=digest_of(secret)).select_related("user__party").first()
    if token and token.used_on != timezone.localdate(now):
        Token.objects.filter(pk=token.pk).update(used_on=timezone.localdate(now))
    return token.user if token else None
