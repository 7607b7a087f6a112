"""A cell's present state as a function of its history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from coordination.register.models import COORDINATED, UNDER_WAY, Standing
from coordination.words import Statement

_OF_A_ROUND = COORDINATED | UNDER_WAY | {Standing.REFUSED, Standing.WITHDRAWN}


class HistoryStep(NamedTuple):
    """What the rules need of a history entry."""

    pk: int
    standing: str
    reference: str
    note: Statement
    limits: dict[str, Any]
    assessment_id: int
    within_agreed: bool
    bounced: bool
    digest: str

    @property
    def terms(self) -> tuple[object, ...]:
        return self.standing, self.note, self.limits


SameRadio = Callable[[HistoryStep, HistoryStep], bool]


@dataclass(eq=False)
class Asked:
    """Parameters that one round carried, or one import entered, and what became of them."""

    began: int  # the key of its first entry
    outcome: HistoryStep
    refusal: HistoryStep | None = None  # a withdrawal does not unsay it
    ended: bool = False  # the cell has been out of service since


@dataclass(frozen=True)
class State:
    outcome: HistoryStep  # gives the standing
    parameters: HistoryStep
    agreed: Asked | None = None  # the agreement that holds
    running: Asked | None = None  # the round in which it waits
    refusals: Sequence[HistoryStep] = ()
    unsupported: bool = False  # its parameters have changed, and the outcome is not for these

    def refused_since(self, asked: Asked) -> list[HistoryStep]:
        return [refusal for refusal in self.refusals if refusal.pk > asked.began]


def replay(history: Sequence[HistoryStep], same_radio: SameRadio) -> State:
    """`history` has the oldest entry first. `same_radio` is asked only after a refusal or a change."""
    story = _Story(same_radio, history[0])
    for step in history:
        story.add(step)
    return story.state()


@dataclass
class _Story:
    same_radio: SameRadio
    latest: Asked | HistoryStep  # a step is an entry that no round made
    change: HistoryStep | None = None  # new parameters that rest on the latest round
    rounds: dict[tuple[str, int], Asked] = field(default_factory=dict)

    def add(self, step: HistoryStep) -> None:
        if step.within_agreed:
            waits = step.standing == Standing.WAITING and isinstance(self.latest, Asked)
            self.latest, self.change = self.latest if waits else self._agreement() or step, step
        elif step.standing in _OF_A_ROUND:
            self._add_outcome(step)
        else:
            self.latest, self.change = step, None
            if step.standing == Standing.OUT_OF_SERVICE:
                for asked in self.rounds.values():
                    asked.ended = True

    def _add_outcome(self, step: HistoryStep) -> None:
        """An earlier round that runs on does not put its parameters back over newer ones."""
        key = step.reference, step.assessment_id
        if key not in self.rounds:
            self.latest = self.rounds[key] = Asked(step.pk, step)
            self.change = None
        asked = self.rounds[key]
        asked.outcome = step
        if asked is self.latest and step.standing not in {*COORDINATED, Standing.WAITING}:
            self.change = None  # it was never asked for, so no refusal or question is about it
        if step.standing != Standing.WITHDRAWN:
            asked.refusal = step if step.standing == Standing.REFUSED else None

    def _refusals(self) -> list[HistoryStep]:
        return [asked.refusal for asked in self.rounds.values() if asked.refusal]

    def _agreement(self) -> Asked | None:
        """That of the latest round, whichever was answered first."""
        agreed = (a for a in reversed(self.rounds.values()) if a.outcome.standing in COORDINATED)
        return next((a for a in agreed if not a.ended and not self._refusal_of(a, a.outcome)), None)

    def _refusal_of(self, asked: Asked, parameters: HistoryStep) -> HistoryStep | None:
        """A refusal of these parameters that overrules the round's outcome."""
        outcome = asked.outcome
        for refusal in (each for each in self._refusals() if each.pk > asked.began):
            if outcome.standing == Standing.COORDINATED_BY_SILENCE:
                overrules = self.same_radio(refusal, parameters)
            else:  # a later round of the same request asked for the same
                repeated = (refusal.reference, refusal.digest) == (outcome.reference, parameters.digest)
                overrules = repeated and outcome.standing in COORDINATED and refusal.pk > outcome.pk
            if overrules:
                return refusal
        return None

    def state(self) -> State:
        agreed, latest, change = self._agreement(), self.latest, self.change
        facts: dict[str, Any] = {"agreed": agreed, "refusals": self._refusals()}
        if isinstance(latest, HistoryStep):
            return State(latest, latest, unsupported=latest.within_agreed, **facts)
        if latest.outcome.standing == Standing.WITHDRAWN and agreed:
            latest = agreed  # the change is taken back
        outcome = latest.outcome
        if outcome.standing == Standing.WAITING and not outcome.bounced:
            facts["running"] = latest
        if change is None:
            outcome = self._refusal_of(latest, outcome) or outcome
            return State(outcome, outcome, **facts)
        if self._refusal_of(latest, change) or self._refusal_of(latest, outcome):
            return State(outcome, change, unsupported=True, **facts)
        if change.terms == outcome.terms:
            return State(max(change, outcome), change, **facts)
        in_text = outcome.standing == Standing.AGREED_WITH_CONDITIONS and not outcome.limits
        return State(outcome, change, unsupported=in_text and not self.same_radio(outcome, change), **facts)
