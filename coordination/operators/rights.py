"""Keeping operators and their rights of use. Each is kept by its own Party, if that is hosted."""

from collections.abc import Sequence
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.treaty import signed
from coordination.arrangement.verdicts import name_key
from coordination.formats.text import one_line
from coordination.operators import expiry
from coordination.operators.models import Operator, OperatorArrangement, Right, megahertz
from coordination.parties import audit
from coordination.parties.models import Party, User
from coordination.treaty.consent import lock_treaty, require_speaks_for
from coordination.words import Statement, in_english, say


@transaction.atomic
def add_operator(party: Party, name: str, *, by: User | None, now: datetime) -> Operator:
    _begin(party, by)
    operator = Operator.objects.create(party=party, name=_free_name(party, name))
    operator.events.create(text=say("operator.entered"), by=by, at=now)
    return operator


@transaction.atomic
def rename_operator(operator: Operator, name: str, *, by: User | None, now: datetime) -> None:
    _begin(operator.party, by)
    _require_unbound(operator)
    old, operator.name = operator.name, _free_name(operator.party, name, but=operator)
    operator.other_names = _other_names(operator, [old, *operator.other_names.splitlines()])
    operator.save()
    operator.events.create(text=say("operator.renamed", name=old), by=by, at=now)


@transaction.atomic
def set_other_names(operator: Operator, names: Sequence[str], *, by: User | None, now: datetime) -> None:
    """They tell the register whose cell a row is. An operators' arrangement goes by the main name alone."""
    _begin(operator.party, by)
    for name in filter(None, map(one_line, names)):
        if other := _bearer(operator.party, name, but=operator):
            message = _("“{name}” is a name of {operator}.").format(name=name, operator=other)
            raise ValidationError({"other_names": message})
    operator.other_names = _other_names(operator, names)
    operator.save(update_fields=["other_names"])
    text = say("operator.known_as", names=operator.names)
    operator.events.create(text=text, by=by, at=now)


def _other_names(operator: Operator, names: Sequence[str]) -> str:
    distinct = {name_key(name): name for name in map(one_line, names)}
    return "\n".join(name for key, name in distinct.items() if key not in ("", name_key(operator.name)))


@transaction.atomic
def remove_operator(operator: Operator, *, by: User | None, now: datetime) -> None:
    _begin(operator.party, by)
    _require_unbound(operator)
    audit.record(by, say("operator.removed", name=operator), now)
    try:
        operator.delete()
    except ProtectedError:
        raise ValidationError(_("An operator that has made an application stays on record.")) from None


@transaction.atomic
def save_right(
    operator: Operator,
    *,
    low_mhz: float,
    high_mhz: float,
    starts_on: date,
    ends_on: date | None = None,
    exclusive: bool = True,
    licence: str = "",
    replaces: Right | None = None,
    seen: str = "",
    by: User | None,
    now: datetime,
) -> Right:
    """Adds a right, or corrects the one that it `replaces`, which the officer has `seen` as described."""
    _begin(operator.party, by)
    old = replaces and _unchanged(replaces, seen or as_seen(replaces))
    if fault := range_fault(low_mhz, high_mhz):
        raise ValidationError({"high_mhz": fault})
    require_order(starts_on, ends_on)
    right = Right(
        pk=old.pk if old else None,
        operator=operator,
        low_mhz=low_mhz,
        high_mhz=high_mhz,
        starts_on=starts_on,
        ends_on=ends_on,
        exclusive=exclusive,
        licence=one_line(licence),
        warn_on=old.warn_on if old and old.ends_on == ends_on else expiry.first_warning(ends_on),
    )
    _require_no_rival(right)
    right.save()
    text = say("right.added", right=describe(right))
    if old:
        text = say("right.changed", new=describe(right), old=describe(old))
    _changed(operator, text, by, now)
    return right


@transaction.atomic
def remove_right(right: Right, *, by: User | None, now: datetime) -> None:
    _begin(right.operator.party, by)
    Right.objects.filter(pk=right.pk).delete()
    _changed(right.operator, say("right.removed", right=describe(right)), by, now)


@in_english()
def as_seen(right: Right) -> str:
    """What a form keeps of a right, to notice that somebody else has changed it."""
    return str(describe(right))


def describe(right: Right) -> Statement:
    kind = "right.exclusive" if right.exclusive else "right.shared"
    terms = say(
        kind if right.ends_on else f"{kind}_with_no_end",
        range=right.range,
        first=right.starts_on,
        last=right.ends_on,
    )
    return say("right.licensed", terms=terms, licence=right.licence) if right.licence else terms


def range_fault(low_mhz: float, high_mhz: float) -> str:
    low, high = signed().band_mhz
    if not (low <= low_mhz <= high and low <= high_mhz <= high):
        return _("The range must lie in %s.") % megahertz(low, high)
    return "" if low_mhz < high_mhz else _("The upper edge must be above the lower.")


def require_order(starts_on: date, ends_on: date | None) -> None:
    if ends_on and ends_on < starts_on:
        raise ValidationError({"ends_on": _("The last day is before the first.")})


def _begin(party: Party, by: User | None) -> None:
    require_speaks_for(by, party)
    lock_treaty()


def _free_name(party: Party, name: str, but: Operator | None = None) -> str:
    name = one_line(name)
    if not name:
        raise ValidationError({"name": _("Give the operator's name.")})
    if other := _bearer(party, name, but=but):
        raise ValidationError({"name": _("“%s” is already entered.") % other})
    return name


def _bearer(party: Party, name: str, *, but: Operator | None) -> Operator | None:
    others = (other for other in Operator.objects.filter(party=party) if other != but)
    return next((other for other in others if name_key(name) in map(name_key, other.names)), None)


def _require_unbound(operator: Operator) -> None:
    if bound := operator.participations.first():
        raise ValidationError(_("“%s” names this operator, so it must stay as it is.") % bound.arrangement)


def _unchanged(right: Right, seen: str) -> Right:
    stored = Right.objects.filter(pk=right.pk).first()
    if stored is None or as_seen(stored) != seen:
        raise ValidationError(_("Someone else has just changed this right. Open it again."))
    return stored


def _require_no_rival(right: Right) -> None:
    """A right that another operator shares is not exclusive, whatever it is called."""
    others = Right.objects.filter(operator__party=right.operator.party).exclude(operator=right.operator)
    rivals = others.filter(
        low_mhz__lt=right.high_mhz, high_mhz__gt=right.low_mhz, starts_on__lte=right.ends_on or date.max
    ).exclude(ends_on__lt=right.starts_on)
    if rival := (rivals if right.exclusive else rivals.filter(exclusive=True)).first():
        message = _("%(operator)s holds %(right)s. An exclusive right cannot overlap another operator's.")
        raise ValidationError(message % {"operator": rival.operator, "right": describe(rival)})


def _changed(operator: Operator, text: Statement, by: User | None, now: datetime) -> None:
    operator.events.create(text=text, by=by, at=now)
    OperatorArrangement.objects.filter(participants__operator=operator).update(
        review_on=timezone.localdate(now)
    )
