"""What a new check means for one registered cell. Nothing here writes."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.check import Context
from coordination.arrangement.conditions import Limits, breaches
from coordination.arrangement.cover import covers
from coordination.assessments.models import StoredAssessment
from coordination.register.cover import agreement_of
from coordination.register.models import COORDINATED, RegisteredCell, Standing
from coordination.register.rejudging import is_vouched, round_covers
from coordination.register.standing import Change, freed, under_agreement, under_round
from coordination.words import NOTHING, Statement, say


@dataclass(frozen=True)
class RecheckFinding:
    cell: RegisteredCell
    result: Assessment
    cause: Statement
    uncovered: bool  # it needs coordination, and nothing that was agreed or asked for covers it
    conditions: Statement  # how its limits on the field are now met or missed, if that has changed

    @property
    def is_news(self) -> bool:
        own = self.cell.country == self.cell.party_id
        differs = _verdicts(self.result) != _verdicts(self.cell.assessment.assessment)
        return self.uncovered or bool(self.conditions) or (own and differs)

    @property
    def is_kept(self) -> bool:
        """The register's result must be today's wherever later work reads it.

        A limit on a field is held against it, and a lapse finds its cells by the arrangement that it cites.
        """
        cites_another = self.result.deviation not in (None, self.cell.assessment.assessment.deviation)
        return self.is_news or _limits_a_field(self.cell) or cites_another

    @property
    def consequence(self) -> Statement:
        return say("recheck.uncovered") if self.uncovered else self.conditions

    def change(self, new: StoredAssessment, now: datetime) -> Change | None:
        """None for a cell whose standing does not rest on its result. Only an officer's list frees one."""
        cell, agreed = self.cell, self.cell.agreed
        if self.uncovered:
            note = say("recheck.needs_coordination", cause=self.cause)
            return Change(assessment=new, standing=Standing.NEEDS_COORDINATION, note=note, at=now)
        if cell.standing == Standing.NOT_REQUIRED and self.result.is_free:
            return freed(new, now)
        if agreed and cell.standing in (*COORDINATED, Standing.NOT_REQUIRED):
            return replace(under_agreement(agreed, new, agreed.at), vouched=is_vouched(cell))
        if _changed_within_round(cell):
            return under_round(cell, new, now, None)
        return None


def judge(cell: RegisteredCell, result: Assessment, context: Context, today: date) -> RecheckFinding:
    uncovered = cell.country == cell.party_id and not result.is_free and _lacks_cover(cell, context, today)
    return RecheckFinding(cell, result, _cause(cell, result), uncovered, _conditions(cell, result, today))


def _verdicts(result: Assessment) -> tuple[str, str]:
    return result.coordination.outcome, result.pci.outcome


def _changed_within_round(cell: RegisteredCell) -> bool:
    changes = cell.history().filter(assessment=cell.assessment_id, within_agreed=True)
    return cell.standing == Standing.WAITING and changes.exists()


def _limits_a_field(cell: RegisteredCell) -> bool:
    limits = Limits.from_json(cell.limits)
    return limits.max_border_dbuv_m is not None or limits.max_inner_dbuv_m is not None


def _lacks_cover(cell: RegisteredCell, context: Context, today: date) -> bool:
    """Whether a cell that counts as cleared, or as asked for, is so no longer."""
    parameters, agreed = cell.assessment.cell, cell.agreed
    if cell.standing == Standing.NOT_REQUIRED:
        return not (agreed and covers(agreement_of(agreed), parameters, context, today))
    if cell.standing in COORDINATED and agreed:
        # Without its conditions: a cell that misses them keeps its standing, and says so.
        return not covers(agreement_of(agreed.assessment), parameters, context, today)
    return cell.standing == Standing.WAITING and not round_covers(cell, context, today)


def _conditions(cell: RegisteredCell, result: Assessment, today: date) -> Statement:
    if not _limits_a_field(cell):
        return NOTHING
    stored, limits = cell.assessment, Limits.from_json(cell.limits)
    before, after = (breaches(limits, stored.cell, each, today) for each in (stored.assessment, result))
    if [each.kind for each in before] == [each.kind for each in after]:
        return NOTHING
    return say("recheck.conditions_unmet", breaches=after) if after else say("recheck.conditions_met")


def _cause(cell: RegisteredCell, result: Assessment) -> Statement:
    before, after = cell.assessment.assessment.basis, result.basis
    if before.terrain != after.terrain:
        return say("recheck.terrain")
    return say("recheck.border") if before.geography != after.geography else say("recheck.method")
