"""Complaints at each stage and in both directions, and a draft whose readings fall short."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from coordination.arrangement.measurement import Reading
from coordination.arrangement.sources import Emission
from coordination.formats.appendix10.report import USUAL_ACTION
from coordination.interference import editing, reporting, steps, suspects
from coordination.interference.models import Complaint, Draft
from coordination.register.models import RegisteredCell
from coordination.site.demo.cast import user

LATVIAN, ESTONIAN = "lva-officer", "est-officer"

# A latitude, a longitude, a height and a field. The figures are invented.
VALKA = (
    (57.77706, 26.02570, 3, 84.6),
    (57.77536, 26.02620, 3, 86.1),
    (57.77394, 26.02560, 3, 83.5),
    (57.77272, 26.02335, 3, 81.2),
    (57.77460, 26.02670, 1.5, 78.4),
)
VALGA = ((57.77660, 26.02610, 3, 88.9), (57.77480, 26.02720, 3, 86.4), (57.77320, 26.02490, 3, 87.3))
AINAZI = ((57.87570, 24.36790, 3, 68.2), (57.87540, 24.37120, 3, 70.9), (57.87505, 24.37450, 3, 72.4))
APE = ((57.56615, 26.68900, 3, 47.5), (57.56612, 26.69000, 3, 49.0))


def populate(now: datetime) -> None:
    def ago(days: int) -> datetime:
        return now - timedelta(days)

    latvian, estonian = user(LATVIAN), user(ESTONIAN)
    ikla = Emission(frequency_mhz=3605, bandwidth_mhz=100, pci=(940,))
    closed = _report(
        _draft(LATVIAN, ago(27), ikla, AINAZI, "LV-0201", "Calls drop near the old customs house.")
    )
    steps.take(closed, steps.ACKNOWLEDGE, by=estonian, now=ago(26))
    measures = "EE-0201 had lost its time reference. The operator has replaced the receiver."
    steps.take(closed, steps.MEASURES, text=measures, by=estonian, now=ago(19))
    steps.take(closed, steps.CLOSE, text="The interference has ceased.", by=latvian, now=ago(16))

    valga = Emission(frequency_mhz=3475, bandwidth_mhz=130, pci=(180,))
    nature = "The uplink in the east of Valka has had 12 dB more noise since last week, at all hours."
    running = _report(_draft(LATVIAN, ago(12), valga, VALKA, "LV-0101", nature))
    steps.take(running, steps.ACKNOWLEDGE, by=estonian, now=ago(11))
    measures = "The source is EE-0101. The operator has tilted it down by 3° and lowered its power by 4 dB."
    steps.take(running, steps.MEASURES, text=measures, by=estonian, now=ago(2))

    valka = Emission(frequency_mhz=3450, bandwidth_mhz=100, pci=(21,))
    _report(
        _draft(ESTONIAN, ago(1), valka, VALGA, "EE-0101", "Terminals in the centre of Valga lose throughput.")
    )

    _draft(LATVIAN, ago(1), Emission(frequency_mhz=3425), APE, "LV-0301", "Bursts of noise in the evenings.")


def _draft(
    login: str, when: datetime, emission: Emission, rows: Sequence[Sequence[float]], victim: str, nature: str
) -> Draft:
    officer, first = user(login), when.replace(second=0, microsecond=0) - timedelta(hours=1)
    readings = [
        Reading(
            latitude=latitude,
            longitude=longitude,
            height_m=height_m,
            field_dbuv_m=field_dbuv_m,
            measured_at=first + timedelta(minutes=10 * index),
            bandwidth_mhz=20,
        )
        for index, (latitude, longitude, height_m, field_dbuv_m) in enumerate(rows)
    ]
    ours = RegisteredCell.objects.get(party=officer.party, ref=victim)
    stated = {"nature": nature, "action": USUAL_ACTION}
    return editing.start(emission, stated, readings, victim=ours, by=officer, now=when)


def _report(draft: Draft) -> Complaint:
    likeliest, *_ = suspects.rank(draft.report(), draft.sender, draft.created_at)
    editing.name_source(draft, likeliest.registered)
    reporting.send(draft, by=draft.created_by, now=draft.created_at)
    assert draft.sent_as
    return draft.sent_as
