"""The answer that the Arrangement suggests for a requested cell. Only an officer chooses it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from coordination.arrangement.assessment import Assessment, Coordination, PciUse
from coordination.arrangement.cell import Cell, Technology
from coordination.arrangement.check import Context
from coordination.arrangement.conditions import Limits
from coordination.arrangement.effects import Effects
from coordination.arrangement.remedies import Remedy, remedies, with_levels
from coordination.formats.text import one_line, shortened
from coordination.requests.decisions import Decision
from coordination.requests.incoming import completing
from coordination.requests.models import RequestedCell, Status
from coordination.words import NOTHING, Statement, in_english, say

_CAUSE_LENGTH = 500
_ONLY_FOR_THE_SHEET = "cell_value.missing_for_sheet"  # a remark that has no bearing on the check
_TO_READ = ("suggestion.remarks", "suggestion.outlasts_arrangement")
_ROUNDING_DB = 0.05  # of a figure in a notice


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    outcome: str
    reasons: tuple[Statement, ...]  # for our officer alone
    reply: Statement = NOTHING  # for the letter, so it says nothing of our network
    remedies: tuple[Remedy, ...] = ()  # the first is suggested, and any other would do instead

    @property
    def reason(self) -> Statement:
        return say("suggestion.whole", reasons=self.reasons)

    @property
    def needs_reading(self) -> bool:
        """Whether it agrees in spite of something that only an officer can weigh."""
        return self.outcome != Status.QUESTION and any(each.kind in _TO_READ for each in self.reasons)

    @in_english()
    def decision(self, remedy: int = 0) -> Decision:
        if not self.remedies:
            return Decision(self.outcome, str(self.reply))
        return Decision(self.outcome, str(self.reply), self.remedies[remedy].limits)


def for_unchecked(requested: RequestedCell) -> Suggestion:
    cause = shortened(one_line(requested.problem), _CAUSE_LENGTH)
    return Suggestion(
        outcome=Status.QUESTION.value,
        reasons=(say("suggestion.unchecked", cause=cause),),
        reply=say("suggested_reply.unchecked", cause=cause),
    )


def suggest(
    requested: RequestedCell, cell: Cell, assessment: Assessment, effects: Effects, context: Context
) -> Suggestion:
    verdict, cautions = assessment.coordination, list(_cautions(requested, assessment, effects))
    if _lacks_parameters(requested, cell):
        return Suggestion(
            outcome=Status.QUESTION.value,
            reasons=(say("suggestion.incomplete"), *cautions),
            reply=say("suggested_reply.incomplete"),
        )
    if verdict.outcome == Coordination.NO_ALLOWANCE:
        return Suggestion(
            outcome=Status.QUESTION.value,
            reasons=(
                say("suggestion.verdict", verdict=verdict.sentence),
                say("suggestion.no_level"),
                *cautions,
            ),
            reply=say("suggested_reply.no_level"),
        )
    reasons = [say("suggestion.verdict", verdict=verdict.sentence)]
    if assessment.pci.outcome in (PciUse.VIOLATION, PciUse.UNKNOWN):
        reasons.append(say("suggestion.verdict", verdict=assessment.pci.sentence))
    found = remedies(cell, assessment, context)
    first = found[0] if found else Remedy(Limits(), say("remedy.levels"))
    highest = cell.eirp_dbw if first.limits.max_eirp_dbw is None else first.limits.max_eirp_dbw
    if disputed := list(_over_by_their_figures(requested, assessment, cell.eirp_dbw - highest)):
        # They may know more, such as the terrain. The levels as limits cost them nothing if we are right.
        found[:1] = [replace(first, limits=with_levels(first.limits, assessment))]
        reasons += disputed
    if not found:
        return Suggestion(outcome=Status.AGREED.value, reasons=(*reasons, *cautions))
    deciding = verdict if disputed or verdict.outcome == Coordination.REQUIRED else assessment.pci
    return Suggestion(
        outcome=Status.AGREED_WITH_CONDITIONS.value,
        reasons=(*reasons, found[0].sentence, *cautions),
        reply=say("suggested_reply.conditions", item=deciding.item),
        remedies=tuple(found),
    )


def _lacks_parameters(requested: RequestedCell, cell: Cell) -> bool:
    """A notice has no keys for technology, synchronisation or PCIs, and its cell is then read as “other”."""
    unstated = cell.technology == Technology.OTHER and requested.remarks
    if unstated and requested.suggested.get("technology") != Technology.OTHER:
        return True  # even once it is completed: “other” escapes the rules on PCIs
    return bool(completing.suggestions(requested))


def _over_by_their_figures(
    requested: RequestedCell, assessment: Assessment, less_db: float
) -> Iterator[Statement]:
    """For each line on which, with so much less power, our figure is within the level and theirs is not."""
    figures = requested.figures
    for line, stated in (
        (assessment.border, figures.border_dbuv_m),
        (assessment.inner, figures.inner_dbuv_m),
    ):
        ours, limit = line.worst.field_dbuv_m, line.limit_dbuv_m
        if stated is not None and limit is not None and ours <= limit + less_db < stated - _ROUNDING_DB:
            yield say("suggestion.their_figure", stated=stated, ours=ours)


def _cautions(requested: RequestedCell, assessment: Assessment, effects: Effects) -> Iterator[Statement]:
    if not effects.affected:
        yield say("suggestion.none_affected")
    if any(each.colliding_pcis for each in effects.affected):
        yield say("suggestion.collides")
    if assessment.without_deviation and assessment.without_deviation.outcome == Coordination.REQUIRED:
        yield say("suggestion.outlasts_arrangement")
    if not requested.is_completed and any(each.kind != _ONLY_FOR_THE_SHEET for each in requested.remarks):
        yield say("suggestion.remarks")
