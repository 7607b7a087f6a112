"""Judging a registered cell again, under other terms than those of its stored assessment."""

from dataclasses import replace
from datetime import date

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.check import Context, assess, basis, rejudge
from coordination.arrangement.cover import Cover, covers
from coordination.assessments.models import StoredAssessment
from coordination.register.cover import agreement_of
from coordination.register.models import COORDINATED, RegisteredCell, Standing
from coordination.treaty.versions import treaty_version


def judge_again(stored: StoredAssessment, context: Context) -> Assessment:
    """Keeps the stored fields, unless they were found on other lines or ground, or by another method."""
    found_on = stored.assessment.basis
    then, now = treaty_version(found_on.treaty_version), context.treaty
    same_basis = replace(found_on, treaty_version=now.version) == basis(stored.cell, context)
    if same_basis and (then.lines, then.prediction) == (now.lines, now.prediction):
        return rejudge(stored.cell, stored.assessment, context)
    return assess(stored.cell, context)


def cover_again(cell: RegisteredCell, context: Context, today: date) -> Cover | None:
    """Whether its agreement covers its present parameters in this context. None if it has no agreement."""
    if not cell.agreed:
        return None
    cover = covers(agreement_of(cell.agreed), cell.assessment.cell, context, today)
    # Other levels do not bear on conditions in text, under which these parameters stand already.
    return Cover() if cover.needs_word and cell.standing in COORDINATED else cover


def round_covers(cell: RegisteredCell, context: Context, today: date) -> bool:
    """Whether it waits, and an agreement on that round would cover its present parameters in this context."""
    if cell.standing != Standing.WAITING:
        return False
    rounds = cell.history().filter(standing=Standing.WAITING, reference=cell.reference, within_agreed=False)
    asked = rounds.latest("assessment_id").assessment
    return covers(agreement_of(asked), cell.assessment.cell, context, today).covered


def is_vouched(cell: RegisteredCell) -> bool:
    """Whether an officer has said that its present parameters meet conditions that are only text."""
    return cell.history().filter(assessment=cell.assessment_id, vouched=True).exists()
