"""Proposing, consenting to, declining and withdrawing a revision or a cancellation (5.1, 5.2)."""

import calendar
from dataclasses import replace
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from coordination.arrangement.storage import dump
from coordination.arrangement.treaty import Treaty
from coordination.formats.text import printable
from coordination.parties import audit
from coordination.parties.models import Party, User
from coordination.revisions import notifying, terms
from coordination.treaty import versions
from coordination.treaty.consent import DatedPaper, lock_treaty, require_authority, store_paper
from coordination.treaty.models import Proposal, ProposalEvent
from coordination.words import say

Kind = Proposal.Kind
State = Proposal.State
Act = ProposalEvent.Act


def check_revision(treaty: Treaty, day: date, today: date) -> None:
    """Refuses terms that cannot be proposed. Their `version` is the one that they revise."""
    versions.require_in_force(today)
    base = versions.latest()
    if treaty.version != base.version:
        message = _("Version %s has been agreed since you began. Start again from it, so as not to undo it.")
        raise ValidationError(message % base.version)
    _require_not_past(day, today)
    if day < base.in_force_from:
        message = _("Version %(version)s takes effect on %(day)s. Choose that day or a later one.")
        raise ValidationError(
            {"day": message % {"version": base.version, "day": date_format(base.in_force_from)}}
        )
    _require_within_life(day)
    if faults := terms.faults(treaty):
        raise ValidationError(list(faults))
    if not terms.differences(base, treaty):
        raise ValidationError(_("These are the terms of version %s. Change at least one.") % base.version)


@transaction.atomic
def propose_revision(
    party: Party,
    treaty: Treaty,
    *,
    day: date,
    reason: str,
    paper: DatedPaper | None = None,
    by: User | None,
    now: datetime,
) -> Proposal:
    today = _begin(party, paper, by, now)
    _require_none_open(Kind.REVISION)
    check_revision(treaty, day, today)
    proposal = _new(Kind.REVISION, State.OPEN, party, day, reason)
    proposal.base_version = treaty.version
    proposal.terms = dump(replace(treaty, version=treaty.version + 1, in_force_from=day))
    return _record(proposal, Act.PROPOSED, party, paper, by, now)


@transaction.atomic
def propose_cancellation(
    party: Party, *, day: date, reason: str, paper: DatedPaper | None = None, by: User | None, now: datetime
) -> Proposal:
    """By both Parties, with `day` as the last in force. `reason` holds the terms that they adopt."""
    _require_admin(by)
    _require_not_past(day, _begin(party, paper, by, now))
    _require_none_open(Kind.CANCELLATION)
    _require_within_life(day)
    proposal = _new(Kind.CANCELLATION, State.OPEN, party, day, reason)
    return _record(proposal, Act.PROPOSED, party, paper, by, now)


@transaction.atomic
def give_notice(
    party: Party, *, day: date, reason: str, paper: DatedPaper | None = None, by: User | None, now: datetime
) -> Proposal:
    """By one Party, with `day` as the last in force. The months run from when the other received it."""
    _require_admin(by)
    today = _begin(party, paper, by, now)
    other = party.neighbour()
    if not other.hosted and paper is None:
        raise ValidationError({"paper": say("proposal.needs_paper_of_notice", country=other)})
    received = paper.dated if paper and not (party.hosted and other.hosted) else today
    if day < (earliest := earliest_last_day(received)):
        message = _("Item 5.2 needs at least %(months)s months' notice. Choose %(day)s or a later day.")
        months = versions.latest().cancellation_notice_months
        raise ValidationError({"day": message % {"months": months, "day": date_format(earliest)}})
    _require_not_past(day, today)
    _require_within_life(day)
    if Proposal.objects.filter(kind=Kind.NOTICE, state=State.BINDING, party=party).exists():
        raise ValidationError(str(say("proposal.notice_already_given", country=party)))
    return _record(_new(Kind.NOTICE, State.BINDING, party, day, reason), Act.NOTIFIED, party, paper, by, now)


def earliest_last_day(received: date) -> date:
    """The same day of the month when the months of notice have run, or that month's last."""
    year, month = divmod(
        received.year * 12 + received.month - 1 + versions.latest().cancellation_notice_months, 12
    )
    return date(year, month + 1, min(received.day, calendar.monthrange(year, month + 1)[1]))


@transaction.atomic
def consent(
    proposal: Proposal, *, note: str = "", paper: DatedPaper | None = None, by: User | None, now: datetime
) -> Proposal:
    party = proposal.party.neighbour()
    today = _begin(party, paper, by, now)
    proposal = _still_open(proposal)
    proposal.state = State.BINDING
    proposal.day = max(proposal.day, today)  # what was done before the consent stays as it was
    _require_within_life(proposal.day)
    if proposal.base_version:
        proposal.version = proposal.base_version + 1
    return _record(proposal, Act.CONSENTED, party, paper, by, now, note)


@transaction.atomic
def decline(
    proposal: Proposal, *, note: str = "", paper: DatedPaper | None = None, by: User | None, now: datetime
) -> Proposal:
    party = proposal.party.neighbour()
    _begin(party, paper, by, now)
    proposal = _still_open(proposal)
    proposal.state = State.DECLINED
    return _record(proposal, Act.DECLINED, party, paper, by, now, note)


@transaction.atomic
def withdraw(
    proposal: Proposal, *, note: str = "", paper: DatedPaper | None = None, by: User | None, now: datetime
) -> Proposal:
    _begin(proposal.party, paper, by, now)
    proposal = Proposal.objects.get(pk=proposal.pk)
    if not can_withdraw(proposal):
        raise _settled(proposal)
    proposal.state = State.WITHDRAWN
    return _record(proposal, Act.WITHDRAWN, proposal.party, paper, by, now, note)


def can_withdraw(proposal: Proposal) -> bool:
    """A Party can take back only what it did alone."""
    return proposal.state == (State.BINDING if proposal.kind == Kind.NOTICE else State.OPEN)


def _begin(party: Party, paper: DatedPaper | None, by: User | None, now: datetime) -> date:
    lock_treaty()
    today = timezone.localdate(now)
    require_authority(party, by=by, paper=paper, today=today)
    versions.require_in_force(today)
    return today


def _require_admin(by: User | None) -> None:
    if by and not by.is_admin:
        raise ValidationError(_("Only an admin can enter a cancellation of the Arrangement."))


def _new(kind: Kind, state: State, party: Party, day: date, reason: str) -> Proposal:
    return Proposal(kind=kind, state=state, party=party, day=day, proposed_day=day, reason=printable(reason))


def _require_not_past(day: date, today: date) -> None:
    if day < today:
        raise ValidationError({"day": _("Nothing takes effect retroactively. Choose today or a later day.")})


def _require_within_life(day: date) -> None:
    if (last := versions.last_day()) and day > last:
        raise ValidationError({"day": _("The Arrangement already ends on %s.") % date_format(last)})


def _require_none_open(kind: Kind) -> None:
    """With one at a time, no revision can undo another unseen."""
    if waiting := Proposal.objects.filter(kind=kind, state=State.OPEN).first():
        message = _("%s awaits consent. It must be agreed, declined or withdrawn first.")
        raise ValidationError(message % notifying.summary(waiting))


def _still_open(proposal: Proposal) -> Proposal:
    proposal = Proposal.objects.get(pk=proposal.pk)
    if proposal.state != State.OPEN:
        raise _settled(proposal)
    return proposal


def _settled(proposal: Proposal) -> ValidationError:
    last = proposal.events.latest("pk")
    step = say(f"proposal_step.{last.act}", country=last.party, day=last.dated)
    return ValidationError(str(say("proposal_page.settled", step=step)))


def _record(
    proposal: Proposal,
    act: Act,
    party: Party,
    paper: DatedPaper | None,
    by: User | None,
    now: datetime,
    note: str = "",
) -> Proposal:
    proposal.save()
    event = proposal.events.create(
        act=act,
        party=party,
        dated=paper.dated if paper else timezone.localdate(now),
        paper=store_paper(paper.file) if paper else None,
        note=printable(note),
        by=by,
        at=now,
    )
    audit.record(by, notifying.headline(event), now)
    notifying.tell(event, now)
    return proposal
