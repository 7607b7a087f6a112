"""Entering an operators' arrangement, consenting to it and ending it (4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from coordination.arrangement.treaty import signed
from coordination.arrangement.verdicts import name_key
from coordination.formats.mime import Attachment
from coordination.formats.text import one_line, printable
from coordination.operators import expiry
from coordination.operators.models import Operator, OperatorArrangement, megahertz
from coordination.operators.rights import range_fault, require_order
from coordination.parties import audit
from coordination.parties.models import Party, User
from coordination.treaty.consent import DatedPaper, lock_treaty, require_authority, store_paper
from coordination.words import Statement, say


@dataclass(frozen=True)
class Share:
    """An operator and its range."""

    operator: Operator
    low_mhz: float
    high_mhz: float


@dataclass(frozen=True, kw_only=True)
class Terms:
    name: str
    starts_on: date
    ends_on: date | None = None
    border_dbuv_m: float
    inner_dbuv_m: float
    shares: Sequence[Share]


@transaction.atomic
def enter(terms: Terms, document: Attachment, *, by: User | None, now: datetime) -> OperatorArrangement:
    lock_treaty()
    arrangement = OperatorArrangement(document=store_paper(document))
    _set_terms(arrangement, terms)
    arrangement.events.create(text=say("operator_arrangement.entered"), by=by, at=now)
    return arrangement


@transaction.atomic
def correct(
    arrangement: OperatorArrangement,
    terms: Terms,
    document: Attachment | None = None,
    *,
    edition: int,
    by: User | None,
    now: datetime,
) -> OperatorArrangement:
    arrangement = _locked(arrangement, edition)
    _require_no_consent(arrangement)
    replaced = arrangement.document if document else None
    arrangement.document = store_paper(document) if document else arrangement.document
    arrangement.edition += 1
    _set_terms(arrangement, terms)
    text = (
        say("operator_arrangement.document_replaced") if replaced else say("operator_arrangement.corrected")
    )
    arrangement.events.create(text=text, paper=replaced, by=by, at=now)
    return arrangement


@transaction.atomic
def remove(arrangement: OperatorArrangement, *, by: User | None, now: datetime) -> None:
    arrangement = _locked(arrangement)
    _require_no_consent(arrangement)
    audit.record(by, say("operator_arrangement.removed", name=arrangement), now)
    arrangement.delete()


@transaction.atomic
def consent(
    arrangement: OperatorArrangement,
    party: Party,
    *,
    edition: int,
    paper: DatedPaper | None = None,
    by: User | None,
    now: datetime,
) -> None:
    """`edition` is that of the terms which the officer had before them."""
    today = timezone.localdate(now)
    require_authority(party, by=by, paper=paper, today=today)
    arrangement = _locked(arrangement, edition)
    if arrangement.consents.filter(party=party).exists():
        raise ValidationError(str(say("operator_arrangement.already_consented", country=party)))
    if arrangement.is_over(today):
        raise ValidationError(_("This arrangement has ended."))
    given_on = paper.dated if paper else today
    arrangement.consents.create(party=party, given_on=given_on)
    text = say("operator_arrangement.consented", party=party, day=given_on)
    _changed(arrangement, text, paper.file if paper else None, by, now)


@transaction.atomic
def end(
    arrangement: OperatorArrangement,
    *,
    day: date,
    reason: str,
    paper: Attachment | None = None,
    by: User | None,
    now: datetime,
) -> None:
    """From `day` it is not in force: its operators have ended it, or a Party does not consent."""
    arrangement = _locked(arrangement)
    if (last := arrangement.last_day) and day > last:
        raise ValidationError({"day": _("Its last day is already %s.") % date_format(last)})
    arrangement.terminated_on = day
    arrangement.warn_on = expiry.first_warning(arrangement.last_day)
    text = say("operator_arrangement.ended", day=day, reason=printable(reason))
    _changed(arrangement, text, paper, by, now)


def _locked(arrangement: OperatorArrangement, edition: int | None = None) -> OperatorArrangement:
    lock_treaty()
    stored = OperatorArrangement.objects.select_for_update(no_key=True).filter(pk=arrangement.pk).first()
    if stored is None:
        raise ValidationError(_("Someone else has just removed this arrangement."))
    if edition not in (None, stored.edition):
        raise ValidationError(_("Someone else has just corrected the terms. Open the arrangement again."))
    return stored


def _require_no_consent(arrangement: OperatorArrangement) -> None:
    if arrangement.consents.exists():
        raise ValidationError(
            _("A Party has consented to these terms. End the arrangement, and enter a new one.")
        )


def _set_terms(arrangement: OperatorArrangement, terms: Terms) -> None:
    arrangement.name = one_line(terms.name)
    others = OperatorArrangement.objects.exclude(pk=arrangement.pk).values_list("name", flat=True)
    if name_key(arrangement.name) in {"", *map(name_key, others)}:
        raise ValidationError({"name": _("Give it a name that no other has: verdicts cite it by name.")})
    require_order(terms.starts_on, terms.ends_on)
    if terms.inner_dbuv_m > terms.border_dbuv_m:
        raise ValidationError({"inner_dbuv_m": _("This is above the level at the border.")})
    _check_shares(terms.shares)
    for name in ("starts_on", "ends_on", "border_dbuv_m", "inner_dbuv_m"):
        setattr(arrangement, name, getattr(terms, name))
    arrangement.warn_on = expiry.first_warning(arrangement.last_day)
    arrangement.save()
    arrangement.participants.all().delete()
    for share in terms.shares:
        arrangement.participants.create(**vars(share))


def _check_shares(shares: Sequence[Share]) -> None:
    countries = {share.operator.party_id for share in shares}
    faults: list[Statement | str] = [
        say("operator_page.needs_operator", country=signed().country(code))
        for code, party in signed().parties.items()
        if code not in countries
    ]
    for position, share in enumerate(shares):
        named = f"{share.operator}, {megahertz(share.low_mhz, share.high_mhz)}"
        if fault := range_fault(share.low_mhz, share.high_mhz):
            faults.append(f"{named}: {fault}")
        # A cell's whole block must lie in one range, so a range in two pieces would miss cells.
        elif any(
            other.operator == share.operator
            and other.low_mhz <= share.high_mhz
            and share.low_mhz <= other.high_mhz
            for other in shares[:position]
        ):
            faults.append(_("%s: this meets another of its ranges. Give the two as one.") % named)
    if faults:
        raise ValidationError(list(faults))


def _changed(
    arrangement: OperatorArrangement,
    text: Statement,
    paper: Attachment | None,
    by: User | None,
    now: datetime,
) -> None:
    arrangement.review_on = timezone.localdate(now)
    arrangement.save()
    arrangement.events.create(text=text, paper=store_paper(paper) if paper else None, by=by, at=now)
