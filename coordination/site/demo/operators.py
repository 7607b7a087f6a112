"""One operators' arrangement in force, and one that lapsed when a right of use expired."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from django.utils import timezone

from coordination.formats.exchange import Entry, Submission
from coordination.formats.mime import Attachment
from coordination.formats.pdf.document import Pdf
from coordination.operators import arrangements, rights
from coordination.operators.arrangements import Share, Terms
from coordination.register.lapses import reassessment
from coordination.requests.outgoing import submission
from coordination.site.demo.cast import cells, user

LATVIAN, ESTONIAN = "lva-officer", "est-officer"


def populate(now: datetime) -> None:
    today, then = timezone.localdate(now), now - timedelta(200)
    distant = today + timedelta(3000)

    twin_towns = [
        _share(LATVIAN, "Example Wireless LV", (3500, 3600), distant, then),
        _share(ESTONIAN, "Example Wireless EE", (3670, 3800), today + timedelta(80), then),
    ]
    _agree("Valka–Valga twin town", twin_towns, 95, 68, then)
    _register(LATVIAN, twin_towns[0], then, {"LV-0101": "LV-0921", "LV-0103": "LV-0922"})
    _register(ESTONIAN, twin_towns[1], then, {"EE-0101": "EE-0921"})

    coast = [
        _share(LATVIAN, "Example Coast LV", (3650, 3700), today - timedelta(3), then),
        _share(ESTONIAN, "Example Coast EE", (3540, 3640), distant, then),
    ]
    _agree("Ainaži–Ikla coast road", coast, 97, 72, then)
    _register(LATVIAN, coast[0], then, {"LV-0201": "LV-0911", "LV-0202": "LV-0912", "LV-0803": "LV-0913"})
    _register(ESTONIAN, coast[1], then, {"EE-0201": "EE-0911"})

    for days in (200, 2, 0):
        reassessment.review(now - timedelta(days))


def _share(login: str, name: str, mhz: tuple[float, float], until: date, when: datetime) -> Share:
    officer = user(login)
    operator = rights.add_operator(officer.party, name, by=officer, now=when)
    rights.save_right(
        operator,
        low_mhz=mhz[0],
        high_mhz=mhz[1],
        starts_on=date(when.year - 3, 1, 1),
        ends_on=until,
        licence=f"{officer.party_id}-{when.year - 3}/{operator.pk:03}",
        by=officer,
        now=when,
    )
    return Share(operator, *mhz)


def _agree(name: str, shares: list[Share], border: float, inner: float, when: datetime) -> None:
    paper = Pdf(f"Operators' arrangement: {name}")
    paper.title()
    paper.paragraph(f"The operators accept {border} dB(µV/m) at the border and {inner} on the inner line.")
    paper.key_values((share.operator.name, f"{share.low_mhz}–{share.high_mhz} MHz") for share in shares)
    paper.note("Invented for the demonstration.")
    terms = Terms(
        name=name, starts_on=timezone.localdate(when), border_dbuv_m=border, inner_dbuv_m=inner, shares=shares
    )
    arrangement = arrangements.enter(
        terms, Attachment("arrangement.pdf", "application/pdf", paper.render()), by=user(LATVIAN), now=when
    )
    for officer in map(user, (LATVIAN, ESTONIAN)):
        arrangements.consent(arrangement, officer.party, edition=arrangement.edition, by=officer, now=when)


def _register(login: str, share: Share, when: datetime, copies: dict[str, str]) -> None:
    """Puts the operator's own cells on masts that the demonstration already has."""
    name, width = share.operator.name, share.high_mhz - share.low_mhz
    centre = share.low_mhz + width / 2
    entries = tuple(
        Entry(ref=ref, cell=replace(cell, ref=ref, operator=name, frequency_mhz=centre, bandwidth_mhz=width))
        for model, ref in zip(cells(*copies), copies.values(), strict=True)
        if (cell := model.cell)
    )
    officer = user(login)
    listed = Submission(entries=entries)
    submission.submit_cells(officer.party, listed, name=f"{share.operator}.xlsx", by=officer, now=when)
