"""Seeded random histories of our requests, held against a model that shares no code with the product."""

import random
from contextlib import nullcontext
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta

import pytest
from django.core.exceptions import ValidationError

from coordination.cases import receipt, triage, withdrawal
from coordination.cases.models import Filing, Request
from tests.cases.office import DAY_0, RIGA, events, failure_report, keys, letter, shown

STEPS = 120


def riga(day, hour=0):
    return datetime.combine(day, time(hour), RIGA)


@dataclass
class Model:
    cells: list[str]
    left_on: date | None = None
    day_0: date | None = None
    bounced: bool = False
    replies: dict[str, date] = field(default_factory=dict)
    withdrawn: set[str] = field(default_factory=set)
    marked: set[str] = field(default_factory=set)
    unread: list[datetime] = field(default_factory=list)
    reminders: int = 0
    marks: int = 0

    @property
    def deadline(self):
        return riga(self.day_0 + timedelta(66))

    def status(self, ref):
        if ref in self.withdrawn:
            return "withdrawn"
        if ref in self.replies and (not self.day_0 or (self.replies[ref] - self.day_0).days <= 65):
            return "refused"
        return "coordinated_by_silence" if ref in self.marked else "waiting"

    def revise(self, now):
        expired = self.day_0 and now >= self.deadline
        self.marked = {ref for ref in self.marked if expired and self.status(ref) == "coordinated_by_silence"}

    def sweep(self, now, server_up):
        waiting = {ref for ref in self.cells if self.status(ref) == "waiting"}
        if server_up and not self.left_on:
            self.left_on = self.day_0 = now.date()
        if not (waiting and self.day_0):
            return
        if now >= self.deadline and not any(arrived < self.deadline for arrived in self.unread):
            self.marked |= waiting
            self.marks += 1
        elif server_up and riga(self.day_0 + timedelta(45), 9) <= now < self.deadline:
            self.reminders = 1


class History:
    def __init__(self, office, seed):
        self.office, self.random, self.now = office, random.Random(seed), DAY_0
        self.models = {}

    def step(self):
        delivered = [pk for pk, model in self.models.items() if model.left_on]
        self.jump()
        roll = self.random.random()
        if roll < 0.06 or not self.models:
            self.submit()
        elif roll < 0.14:
            self.office.server_up = not self.office.server_up
        elif roll < 0.6 or not delivered:
            self.office.sweep()
            for model in self.models.values():
                model.sweep(self.now, self.office.server_up)
        else:
            pk = self.random.choice(delivered[-3:])
            acts = {
                self.reply: 4,
                self.correct: 5,
                self.write: 2,
                self.classify: 4,
                self.withdraw: 1,
                self.bounce: 1,
            }
            [act] = self.random.choices(list(acts), list(acts.values()))
            act(Request.objects.get(pk=pk), self.models[pk])
            self.models[pk].revise(self.now)

    def jump(self):
        """By hours or days, or to a minute on either side of what is due next."""
        later = self.now.astimezone(UTC) + timedelta(hours=self.random.choice([1, 7, 30, 100, 300]))
        edges = [
            edge + timedelta(minutes=minutes)
            for model in self.models.values()
            if model.day_0
            for edge in (riga(model.day_0 + timedelta(45), 9), model.deadline)
            for minutes in (-1, 0)
        ]
        near = [edge for edge in edges if self.now + timedelta(hours=1) <= edge <= later]
        self.now = self.random.choice([later, *near]).astimezone(RIGA)
        self.office.clock.move_to(self.now, tick=False)

    def any_day_since(self, first):
        return first + timedelta(self.random.randint(0, (self.now.date() - first).days))

    def submit(self):
        refs = [f"{len(self.models)}{name}" for name in "ABC"]
        self.models[self.office.submit(*refs).pk] = Model(refs)

    def reply(self, case, model):
        ref = self.random.choice(model.cells)
        if ref not in model.withdrawn and ref not in model.replies:
            model.replies[ref] = self.any_day_since(model.left_on)
            self.office.record(case, model.replies[ref], **{ref: "refused"})

    def correct(self, case, model):
        before, model.day_0 = model.day_0, self.any_day_since(model.left_on)
        with pytest.raises(ValidationError, match="already") if model.day_0 == before else nullcontext():
            receipt.correct(case.rounds.get(), model.day_0, reason="So they say.", **self.office.acting)

    def write(self, case, model):
        model.unread.append(self.now)
        self.office.receive(letter(answering=case.rounds.get().letter))

    def classify(self, case, model):
        model.unread.clear()
        for filed in Filing.objects.filter(case=case, meaning="unclassified"):
            triage.classify(filed, "other", **self.office.acting)

    def withdraw(self, case, model):
        ref = self.random.choice(model.cells)
        if ref not in model.withdrawn:
            model.withdrawn.add(ref)
            withdrawal.withdraw(case, keys(case, ref), **self.office.acting)

    def bounce(self, case, model):
        if not model.bounced:
            model.bounced, model.day_0 = True, None
            self.office.receive(failure_report(case.rounds.get().letter))

    def compare(self):
        for case in Request.objects.all():
            model, found = self.models[case.pk], shown(case)
            assert {c["ref"]: c["status"] for c in found["cells"]} == {
                r: model.status(r) for r in model.cells
            }
            assert found["received_on"] == (model.day_0 and model.day_0.isoformat())
            silent = {c["decided_at"] for c in found["cells"] if c["status"] == "coordinated_by_silence"}
            assert silent == ({model.deadline.isoformat()} if model.marked else set())
            assert len(events(case, "silence")) == model.marks
            assert (
                sum(case.reference in m["Subject"] for m in self.office.sent("reminder")) == model.reminders
            )


@pytest.mark.parametrize("seed", range(3))
def test_the_product_agrees_with_a_model_of_the_clock(office, seed):
    history = History(office, seed)
    for _ in range(STEPS):
        history.step()
        history.compare()
    assert any(model.marks for model in history.models.values())
