"""Whether a registered cell's agreement, or its open round, would cover new parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from coordination.arrangement.cover import Cover, same_radio
from coordination.assessments.models import StoredAssessment
from coordination.register.cover import covers_of
from coordination.register.models import HistoryEntry, Standing
from coordination.register.replay import Asked, State
from coordination.words import say


@dataclass(frozen=True)
class Prospect:
    agreement: Cover | None = None  # whether the agreement that holds covers them, if there is one
    round: Cover | None = None  # whether an agreement on the running round would


def prospects(changes: Sequence[tuple[State, StoredAssessment]], today: date) -> list[Prospect]:
    """As slow as `covers_of`, and remembered in the same way."""
    questions = [
        (state, asked, new) for state, new in changes for asked in (state.agreed, state.running) if asked
    ]
    steps = [
        step for state, asked, _new in questions for step in (asked.outcome, *state.refused_since(asked))
    ]
    entries = HistoryEntry.objects.select_related("assessment").in_bulk({step.pk for step in steps})
    answers = covers_of([(entries[asked.outcome.pk], new) for _state, asked, new in questions], today)
    found: dict[Asked | None, Cover] = {}
    for (state, asked, new), cover in zip(questions, answers, strict=True):
        refusals = [entries[step.pk] for step in state.refused_since(asked)]
        found[asked] = _despite(refusals, cover, entries[asked.outcome.pk], new, today)
    return [Prospect(found.get(state.agreed), found.get(state.running)) for state, _new in changes]


def _despite(
    refusals: Sequence[HistoryEntry], cover: Cover, basis: HistoryEntry, new: StoredAssessment, today: date
) -> Cover:
    """Takes in the refusals that came after the round was sent."""
    if not (cover.covered or cover.needs_word):
        return cover
    silent = basis.standing in (Standing.COORDINATED_BY_SILENCE, Standing.WAITING)
    for refusal in refusals:
        if same_radio(refusal.assessment.cell, new.cell):
            return Cover(say("standing.refused", reference=refusal.reference))
        # The neighbour has since refused less than its silence let pass, so that reaches no other figures.
        changed = not same_radio(basis.assessment.cell, new.cell)
        if silent and changed and covers_of([(basis, refusal.assessment)], today)[0].covered:
            return Cover(say("standing.refused_since", refusal=refusal.reference, request=basis.reference))
    return cover
