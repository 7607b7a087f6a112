"""Seeded random histories of our requests, held against a model that shares no code with the product.

Mail comes through a real IMAP server, whose clock is always right and which no restore sets back.
"""

import random
from collections import Counter
from contextlib import nullcontext
from copy import deepcopy
from datetime import UTC, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from coordination.cases import triage
from coordination.cases.models import Event, Filing
from coordination.requests.clock import gaps, receipt, setbacks
from coordination.requests.models import Request
from coordination.requests.outgoing import withdrawal
from coordination.requests.summary import summary
from coordination.site import sweep
from tests.mailservers import MailServers
from tests.requests.clock_model import Mail, Model, Records, riga
from tests.requests.office import DAY_0, OURS, RIGA, failure_report, keys, letter, shown

STEPS = 100
FOLDERS = ["INBOX", "INBOX", "Junk", "Deleted Items", "Archive/2027", "Drafts"]
STRANGER = "someone@elsewhere.example"
AUTOMATIC = {"Auto-Submitted": "auto-replied"}


def messages(case, ref):
    """Each kind of message about a request, with what the rules say that it does."""
    ours = case.rounds.get().letter
    return [
        ("holds", letter(answering=ours)),
        ("holds", letter("Keeldumine", answering=ours, headers=AUTOMATIC)),
        ("holds", letter(answering=ours, sender=STRANGER)),
        ("holds", letter(f"On {case.reference}", sender="engineer@radio.est.example")),
        ("holds", letter("Our answer", f"We refuse {ref}.")),
        ("holds all", letter("Our answer", "We refuse.")),
        ("bounces", failure_report(ours)),
        ("nothing", letter("Automatic reply: your request", answering=ours, headers=AUTOMATIC)),
        ("nothing", letter(f"On {case.reference}", sender=STRANGER)),
        ("nothing", bytes(ours.raw)),
    ]


class History:
    def __init__(self, office, imap, seed):
        self.office, self.imap, self.random, self.now = office, imap, random.Random(seed), DAY_0
        self.records, self.mailbox, self.backup = Records(), [], None
        self.chosen, self.done = None, set()

    @property
    def models(self):
        return self.records.requests

    def step(self):
        self.pass_time()
        acts = {self.submit: 5, self.switch_server: 4, self.sweep: 36, self.confirm: 10}
        if delivered := [pk for pk, model in self.models.items() if model.left_on]:
            self.chosen = self.random.choice(delivered[-3:])
            acts |= {self.reply: 5, self.correct: 6, self.write: 12, self.classify: 8, self.withdraw: 1}
            acts |= {self.sweep_ahead: 2, self.sweep_behind: 2}
            acts |= {self.restore: 12} if self.backup else {self.back_up: 6}
        [act] = self.random.choices(list(acts), list(acts.values())) if self.models else [self.submit]
        act()
        self.done.add(act.__name__)
        for model in self.models.values():
            model.revise()

    def pass_time(self):
        """By hours or days, or to a minute on either side of what is due next."""
        later = self.now.astimezone(UTC) + timedelta(hours=self.random.choice([2, 7, 30, 100, 300]))
        edges = [
            edge + timedelta(minutes=minutes)
            for model in self.models.values()
            if model.day_0
            for edge in (riga(model.day_0 + timedelta(45), 9), model.deadline)
            for minutes in (-1, 0)
        ]
        near = [edge for edge in edges if self.now + timedelta(hours=2) <= edge <= later]
        self.now = self.random.choice([later, *near]).astimezone(RIGA)
        self.office.clock.move_to(self.now, tick=False)

    def pick(self):
        model = self.models[self.chosen]
        return Request.objects.get(pk=self.chosen), model, self.random.choice(model.cells)

    def any_day_since(self, first):
        return first + timedelta(self.random.randint(0, (self.now.date() - first).days))

    def submit(self):
        refs = [f"LV-{len(self.models)}-{name}" for name in "ABC"]
        self.models[self.office.submit(*refs).pk] = Model(refs, self.now)

    def switch_server(self):
        self.office.server_up = not self.office.server_up

    def sweep(self, clock_says=None):
        now = clock_says or self.now
        self.office.clock.move_to(now, tick=False)
        setbacks.check(timezone.now())
        sweep.read_mailbox(timezone.now())
        self.office.sweep()
        self.records.sweep(now, self.mailbox, self.office.server_up)

    def sweep_ahead(self):
        self.sweep_wrongly(timedelta(2000))

    def sweep_behind(self):
        self.sweep_wrongly(timedelta(-2000))

    def sweep_wrongly(self, error):
        """No letter leaves meanwhile. test_wrong_clock.py has the day 0 that such a clock would give."""
        self.sweep()
        was_up, self.office.server_up = self.office.server_up, False
        self.sweep(self.now + error)
        self.compare()
        self.office.server_up = was_up
        self.now += timedelta(hours=2)
        self.sweep()

    def back_up(self):
        self.backup = transaction.savepoint(), self.now, deepcopy(self.records), len(self.office.left)

    def restore(self):
        (savepoint, made_at, self.records, sent), self.backup = self.backup, None
        transaction.savepoint_rollback(savepoint)
        del self.office.left[sent:]
        gaps.open_after_restore(made_at, self.now)
        self.records.restored()
        self.sweep()

    def confirm(self):
        """The officer answers whatever the first page asks."""
        if self.records.date_in_doubt:
            setbacks.confirm_date(self.now.date(), **self.office.acting)
        if self.records.gap:
            gaps.confirm(note="", **self.office.acting)
        rounds = Request.objects.values_list("rounds", flat=True)
        receipt.confirm_day_0(list(rounds), **self.office.acting)
        self.records.confirm()

    def reply(self):
        case, model, ref = self.pick()
        if ref not in model.withdrawn and ref not in model.replies:
            model.replies[ref] = self.any_day_since(model.left_on)
            self.office.record(case, model.replies[ref], **{ref: "refused"})

    def correct(self):
        case, model, _ = self.pick()
        day = self.any_day_since(model.left_on)
        with pytest.raises(ValidationError, match="already") if day == model.day_0 else nullcontext():
            receipt.correct(case.rounds.get(), day, reason="So they say.", **self.office.acting)
            model.correct(day, self.now, self.records.stands_behind(self.now))

    def write(self):
        case, model, ref = self.pick()
        if self.backup and self.chosen not in self.backup[2].requests:
            return  # after the restore it would be about no request
        effect, raw = self.random.choice(messages(case, ref))
        if "waiting" not in map(model.status, model.cells) and ref.encode() in raw and effect == "holds":
            return  # the model does not say what a decided cell's name concerns
        folder = self.random.choice(FOLDERS)
        self.imap.append(OURS, raw, arrived=self.now, folder=folder)
        if folder != "Drafts":
            self.mailbox.append(Mail(self.chosen, effect, self.now))

    def classify(self):
        case, model, _ = self.pick()
        model.unread.clear()
        for filed in Filing.objects.filter(case=case, meaning="unclassified"):
            triage.classify(filed, "other", **self.office.acting)

    def withdraw(self):
        case, model, ref = self.pick()
        if ref not in model.withdrawn:
            model.withdrawn.add(ref)
            withdrawal.withdraw(case, keys(case, ref), **self.office.acting)

    def compare(self):
        assert set(Request.objects.values_list("pk", flat=True)) == set(self.models)
        marks = Counter(Event.objects.filter(kind="silence").values_list("case", flat=True))
        reminders = [str(message["Subject"]) for message in self.office.sent("reminder")]
        for case in Request.objects.select_related("sender").prefetch_related("rounds__cells"):
            model, found = self.models[case.pk], summary(case)
            assert {c["ref"]: c["status"] for c in found["cells"]} == {
                r: model.status(r) for r in model.cells
            }
            assert found["received_on"] == (model.day_0 and model.day_0.isoformat())
            silent = {c["decided_at"] for c in found["cells"] if c["status"] == "coordinated_by_silence"}
            assert silent == ({model.deadline.isoformat()} if model.marked else set())
            assert marks[case.pk] == model.marks
            assert sum(case.reference in subject for subject in reminders) == model.reminders


@pytest.fixture
def imap(tmp_path, settings):
    with MailServers(tmp_path, imap="imap") as servers:
        settings.IMAP_URL = servers.imap.url(OURS)
        yield servers.imap


@pytest.mark.parametrize("seed", [1, 2, 3])  # histories that reach a mark, a wrong clock and a restore
def test_the_product_agrees_with_a_model_of_the_clock(office, imap, seed):
    history = History(office, imap, seed)
    for _ in range(STEPS):
        history.step()
        history.compare()
    assert any(model.marks for model in history.models.values())
    assert {"write", "restore"} <= history.done
    assert {"sweep_ahead", "sweep_behind"} & history.done


def test_request_with_no_mail_about_it_is_marked_by_the_first_whole_sweep_of_day_66(office, imap, case):
    imap.append(OURS, letter("Newsletter", sender=STRANGER), arrived=DAY_0 + timedelta(3), folder="Junk")
    for day, at, status in ((65, "23:59", "waiting"), (66, "00:00", "coordinated_by_silence")):
        office.go_to(day, at)
        assert sweep.run() == []
        assert {cell["status"] for cell in shown(case)["cells"]} == {status}
