"""Where a complaint stands, for the record in its evidence."""

from coordination.cases.models import Case
from coordination.cases.phrases import day
from coordination.formats.pdf import document as pdf
from coordination.interference import steps
from coordination.interference.models import Complaint


def write(document: pdf.Pdf, case: Case) -> None:
    complaint = Complaint.objects.get(pk=case.pk)
    median = complaint.median_dbuv_m
    said = complaint.events.exclude(reason="").order_by("pk")
    measures, closing = (said.filter(kind=step.name).last() for step in (steps.MEASURES, steps.CLOSE))
    rows = [
        ("Stage", str(complaint.get_stage_display())),
        ("Reported on", day(complaint.reported_on)),
        ("Median field", "No reading counts" if median is None else f"{median:.1f} dB(µV/m)"),
        (
            "Admissible",
            " ".join(["Yes." if complaint.admissible else "No.", *map(str, complaint.judgement.reasons)]),
        ),
        ("Latest measures", measures.reason if measures else "None reported"),
    ]
    document.heading("Outcome")
    document.key_values([*rows, ("On closing", closing.reason)] if closing else rows)
