"""Complaints and registers for tests."""

from django.utils import timezone

from coordination.arrangement.check import Context, assess
from coordination.arrangement.sources import Emission
from coordination.assessments.storing import store
from coordination.interference import editing, reporting, todo
from coordination.interference.models import Complaint
from coordination.register import standing
from coordination.register.models import Standing
from tests.readings import in_town

SIGNAL = Emission(frequency_mhz=3450, bandwidth_mhz=100, pci=(170,))


def draft(officer, readings=None, nature="Noise in the uplink."):
    readings = in_town() if readings is None else readings
    return editing.start(SIGNAL, {"nature": nature}, readings, by=officer, now=timezone.now())


def report(officer, **more):
    prepared = draft(officer, **more)
    reporting.send(prepared, by=officer, now=timezone.now())
    return prepared.sent_as


def register(party, *cells, as_=Standing.AGREED):
    now = timezone.now()
    stored = store(party, [(cell, assess(cell, Context())) for cell in cells], now)
    standing.record(party, [standing.Change(assessment=each, standing=as_, at=now) for each in stored], now)


def stage(case):
    return Complaint.objects.get(pk=case.pk).stage


def titles(party):
    return [task.title for task in todo.tasks(party, timezone.now())]
