"""A registered cell under other terms than those of its stored assessment."""

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.check import Context, assess, rejudge
from coordination.parties.revisions.versions import treaty_version
from coordination.register.assessments import StoredAssessment


def judge_again(stored: StoredAssessment, context: Context) -> Assessment:
    """Keeps the stored fields, unless they were found on other lines or by another prediction."""
    then, now = treaty_version(stored.assessment.basis.treaty_version), context.treaty
    if (then.lines, then.prediction) == (now.lines, now.prediction):
        return rejudge(stored.cell, stored.assessment, context)
    return assess(stored.cell, context)
