"""Operators' arrangements, revisions and registered cells for tests to start from."""

from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

from coordination.arrangement.check import assess
from coordination.arrangement.treaty import signed
from coordination.assessments.context import context_on
from coordination.assessments.storing import store
from coordination.formats.mime import Attachment
from coordination.mail.models import Outgoing
from coordination.operators import arrangements, rights
from coordination.operators.arrangements import Share, Terms
from coordination.register.models import RegisteredCell, Standing
from coordination.register.standing import Change, record
from coordination.revisions import services
from coordination.revisions.terms_form import TermsForm
from coordination.treaty import versions
from coordination.treaty.consent import DatedPaper

DOCUMENT = Attachment("signed.pdf", "application/pdf", b"%PDF signed")


def at(day, time="12:00"):
    return datetime.fromisoformat(f"{day}T{time}").replace(tzinfo=ZoneInfo("Europe/Riga"))


def on(day):
    return date.fromisoformat(day)


NOW = at("2027-01-11")


def paper(dated="2027-01-11"):
    return DatedPaper(Attachment("vastus.pdf", "application/pdf", b"%PDF letter"), on(dated))


def warnings(party=None):
    sent = Outgoing.objects.filter(kind="warning").order_by("pk")
    return [message.subject for message in sent if party in (None, message.party)]


def give_right(operator, low=3400, high=3500, starts="2025-01-01", ends=None, now=NOW, **more):
    dates = {"starts_on": on(starts), "ends_on": ends and on(ends)}
    return rights.save_right(operator, low_mhz=low, high_mhz=high, **dates, **more, by=None, now=now)


def terms(operators, **changes):
    """Frees the sample cell, which is 9.19 dB over 79 dB(µV/m) at the border."""
    shares = [Share(operator, 3400, 3500) for operator in operators]
    usual = Terms(
        name="Valka–Valga", starts_on=on("2027-01-11"), border_dbuv_m=90, inner_dbuv_m=65, shares=shares
    )
    return replace(usual, **changes)


def enter(operators, **changes):
    return arrangements.enter(terms(operators, **changes), DOCUMENT, by=None, now=NOW)


def agree(operators, now=NOW, **changes):
    arrangement = enter(operators, **changes)
    for party in {operator.party for operator in operators}:
        written = None if party.hosted else paper(now.date().isoformat())
        arrangements.consent(arrangement, party, edition=1, paper=written, by=None, now=now)
    return arrangement


def register(party, *cells, standing=Standing.NOT_REQUIRED, now=NOW, reference=""):
    context = context_on(now.date())
    stored = store(party, [(each, assess(each, context)) for each in cells], now)
    record(
        party,
        [Change(assessment=each, standing=standing, at=now, reference=reference) for each in stored],
        now,
    )
    return stored


def standings(party):
    return dict(RegisteredCell.objects.filter(party=party).values_list("ref", "standing"))


def with_border_level(dbuv_m):
    """The newest version, with another level at the border for synchronised cells."""
    treaty = versions.latest()
    changed = (
        replace(x, dbuv_m=dbuv_m) if x.synchronised and x.line == "border" else x for x in treaty.levels
    )
    return replace(treaty, levels=tuple(changed))


def propose(party, treaty=None, day="2027-03-01", now=NOW, by=None, **more):
    treaty = treaty or with_border_level(70)
    return services.propose_revision(
        party, treaty, day=on(day), reason="Denser networks", **more, by=by, now=now
    )


def revise(party, treaty=None, day="2027-03-01", now=NOW):
    return services.consent(propose(party, treaty, day, now), paper=paper(), by=None, now=now)


def typed_terms(**changes):
    """What a browser sends for the signed terms, with changes."""
    shown = {field.name: field.value() for field in TermsForm(None, base=signed())}
    return {name: value for name, value in shown.items() if value} | {"day": "2027-03-01"} | changes
